// Localisation on a known map: accuracy, finding itself, kidnaps, wrong maps, and speed against map-free scan matching.
// Usage: node bench/localise.js [runs] [first seed] [folder]
// The folder holds laser/csail* and grids/ros/{depot,warehouse}.yaml. Without it, the buildings are simulated.
import { join } from 'node:path';
import { toRadians } from '../dist/modules/algorithms/geometry/angles.js';
import { compose } from '../dist/modules/algorithms/geometry/pose.js';
import { MapMatcher } from '../dist/modules/algorithms/localisation/map-matcher.js';
import { trackLog } from '../dist/modules/algorithms/scan-matching/matchers.js';
import { createRandom } from '../dist/modules/core/kernel/random.js';
import { readRosMapFile } from '../dist/modules/language/maps/ros-map.js';
import * as logs from './support/laser-logs.js';
import { accuracy, kidnapped, localise, mapOf, part, quantile, scanOf, travelToFind } from './support/localisation.js';
import { machine, percent } from './support/measure.js';

const [runs = 10, seed = 1] = process.argv.slice(2, 4).map(Number);
const data = process.argv[4];
const random = createRandom(seed);
/** Reference poses, about a metre apart, that are driven before a kidnap and after it, and on a wrong map. */
const [BEFORE, AFTER, ON_WRONG_MAP] = [4, 16, 100];
const ROUGHLY = { x: 0.3, y: -0.25, heading: toRadians(10) };

function scansASecond(log, work) {
  const began = process.cpuUsage();
  const result = work();
  return [result, Math.round((log.scans.length * 1e6) / process.cpuUsage(began).user)];
}

const anyPart = (log, length) => {
  const first = Math.floor(random.uniform(0, log.reference.length - length - 1));
  return part(log, first, first + length);
};
const medianAndWorst = (values) => [0.5, 1].map((share) => quantile(values, share).toFixed(1)).join(', ');

function score(whole, map) {
  const log = part(whole, 0);
  const [results, rate] = scansASecond(log, () => localise(log, map, compose(log.reference[0], ROUGHLY)));
  const { median, p95, turn95, lost, wrong } = accuracy(log, results);
  const trials = Array.from({ length: runs }, () => {
    const [before, after] = [anyPart(log, BEFORE), anyPart(log, AFTER)];
    const carried = localise(kidnapped(before, after), map, before.reference[0]).slice(before.scans.length);
    const [fromNone, noticed] = [localise(after, map), carried.findIndex((result) => result.lost)];
    const refound = travelToFind(after, carried);
    return {
      found: travelToFind(after, fromNone),
      refound,
      isNoticed: refound === 0 || (noticed >= 0 && noticed < 3),
      isMisled: accuracy(after, fromNone).wrong > 0,
    };
  });
  const count = (key) => `${trials.filter((trial) => trial[key]).length}/${runs}`;
  return {
    'median, 95%': `${(median * 100).toFixed(1)}, ${(p95 * 100).toFixed(1)} cm, ${turn95.toFixed(1)} deg`,
    lost: percent(lost),
    '1 m wrong': percent(wrong),
    'no start, m': medianAndWorst(trials.map(({ found }) => found)),
    misled: count('isMisled'),
    'kidnap, m': medianAndWorst(trials.map(({ refound }) => refound)),
    'lost in 3': count('isNoticed'),
    'scans/s': rate,
  };
}

function onWrongMap(whole, map) {
  const log = anyPart(whole, Math.min(ON_WRONG_MAP, whole.reference.length - 2));
  const [results, rate] = scansASecond(log, () => localise(log, map));
  return { trusted: percent(results.filter(({ lost }) => !lost).length / results.length), 'scans/s': rate };
}

const LIDARS = {
  '180 deg, 30 m': {},
  '270 deg, 8 m, off centre': { sweep: toRadians(270), beams: 271, range: 8, at: { x: 0.3, y: -0.1 } },
  '240 deg, 4 m': { sweep: toRadians(240), beams: 241, range: 4, noise: 0.02 },
};
const GRIDS = [{}, { resolution: 0.1, turn: 0.5 }, { resolution: 0.025, turn: -2 }];

function simulated() {
  const rows = {};
  Object.keys(logs.BUILDINGS).forEach((building, first) => {
    Object.entries(LIDARS).forEach(([name, lidar], index) => {
      const log = logs.simulateLog(building, { ...lidar, seed });
      // A third of the furniture is not on the map.
      const mapped = [...log.walls, ...log.clutter.filter((_, thing) => thing % 3 > 0)];
      rows[`${building}, ${name}`] = score(log, mapOf(mapped, GRIDS[(first + index) % GRIDS.length]));
    });
  });
  console.table(rows);
}

function real() {
  const mapIn = (file) => new MapMatcher(readRosMapFile(join(data, file)));
  const [csail, map] = [logs.readCsail(join(data, 'laser')), mapIn('laser/csail-map.yaml')];
  const halved = logs.withRanges(csail, (ranges) => ranges.filter((_, beam) => beam % 2 === 0));
  console.table({
    CSAIL: score(csail, map),
    '181 beams, a scan a metre': score(logs.thinned(halved), map),
    '181 beams, 4 m': score(logs.withRange(halved, 4), map),
  });
  console.table({
    'CSAIL mirrored, on its map': onWrongMap(logs.mirrored(csail), map),
    'CSAIL, on the depot': onWrongMap(csail, mapIn('grids/ros/depot.yaml')),
    'CSAIL, on the warehouse': onWrongMap(csail, mapIn('grids/ros/warehouse.yaml')),
  });
  const logged = csail.scans.map(({ ranges, odometry }) => ({ scan: scanOf(csail, ranges), odometry }));
  console.log(`CSAIL without a map: ${scansASecond(csail, () => trackLog(logged, 'surfaces'))[1]} scans a second`);
}

console.log(machine);
if (data) real();
else simulated();
