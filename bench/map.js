// `marsupial map` against raw odometry on laser logs, and on pose graphs. Times are the whole command's, by the wall.
// Usage: node bench/map.js [runs] [first seed] [folder]
// The folder holds laser/csail.raw.log.gz, laser/csail.reference.csv and posegraph/*.g2o. Without it, all is simulated.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toDegrees } from '../dist/modules/algorithms/geometry/angles.js';
import { METHODS } from '../dist/modules/algorithms/pose-graph/methods.js';
import * as logs from './support/laser-logs.js';
import { machine, marsupial, mean } from './support/measure.js';
import { alignedError, siteGraph } from './support/site-graphs.js';

const [runs = 3, firstSeed = 1] = process.argv.slice(2, 4).map(Number);
const data = process.argv[4];
const seeds = (count) => Array.from({ length: count }, (_, index) => firstSeed + index);
const scratch = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
const [input, out] = [join(scratch, 'scans.log'), join(scratch, 'poses.csv')];

function timedMap(file, ...flags) {
  const began = performance.now();
  return { ...marsupial('map', file, '--out', out, ...flags), seconds: (performance.now() - began) / 1000 };
}

/** The mean errors over some logs, and the worst of their ratios to odometry's. */
function score(some, method = 'surfaces', asWritten = (log) => log, flags = ['--no-loops']) {
  const results = some.map((log) => {
    writeFileSync(input, logs.toCarmen(asWritten(log)));
    const { scans, seconds } = timedMap(input, '--method', method, ...flags);
    const poses = logs.posesIn(readFileSync(out, 'utf8'));
    const ours = logs.relativeError(log, poses);
    const raw = logs.relativeError(
      log,
      log.scans.map(({ odometry }) => odometry),
    );
    return {
      ...ours,
      whole: alignedError(
        log.reference.map(({ index }) => poses[index]),
        log.reference,
      ),
      positionRatio: ours.position / raw.position,
      headingRatio: ours.heading / raw.heading,
      rate: scans / seconds,
    };
  });
  const all = (key) => results.map((result) => result[key]);
  return {
    error: `${mean(all('position')).toFixed(3)} m, ${toDegrees(mean(all('heading'))).toFixed(2)} deg`,
    'RMS of the whole path': `${mean(all('whole')).toFixed(2)} m`,
    "of odometry's": ['positionRatio', 'headingRatio'].map((key) => Math.max(...all(key)).toFixed(2)).join(', '),
    'scans a second': Math.round(mean(all('rate'))),
  };
}

console.log(machine);
const rows = {};
if (data) {
  const csail = logs.readCsail(join(data, 'laser'));
  const [thin, halved] = [logs.thinned(csail), (ranges) => ranges.filter((_, beam) => beam % 2 === 0)];
  for (const method of ['odometry', 'published', 'surfaces']) rows[`CSAIL, ${method}`] = score([csail], method);
  rows['CSAIL, loops closed'] = score([csail], 'surfaces', undefined, []);
  rows['CSAIL, 180 beams'] = score([logs.withRanges(csail, (ranges) => halved(ranges).slice(0, -1))]);
  rows['CSAIL, scans 1 m apart'] = score([thin]);
  rows['  and mirrored, 360 beams'] = score([logs.withRanges(logs.mirrored(thin), (ranges) => ranges.slice(0, -1))]);
  rows['  and backward'] = score([logs.backward(thin)]);
  rows['  and 181 beams, 4 m'] = score([logs.withRange(logs.withRanges(thin, halved), 4)]);
}
const CONDITIONS = {
  'every 25 cm': {},
  'every 1 m, 8 m range': { stride: 1, beams: 180, range: 8, noise: 0.02 },
  'every 1 m, poor odometry': { stride: 1, beams: 360, slip: 3 },
  '5 m range, fine odometry': { stride: 0.5, beams: 361, range: 5, slip: 0.3 },
};
for (const building of Object.keys(logs.BUILDINGS))
  for (const [name, options] of Object.entries(CONDITIONS))
    rows[`${building}, ${name}`] = score(seeds(runs).map((seed) => logs.simulateLog(building, { ...options, seed })));
const withoutOdometry = ({ scans }) => ({ scans: scans.map((scan) => ({ ...scan, odometry: scans[0].odometry })) });
const corridors = seeds(runs).map((seed) => logs.simulateLog('corridors', { seed, range: 4 }));
rows['corridors, 4 m range'] = score(corridors);
rows['  by the laser alone'] = score(corridors, 'surfaces', withoutOdometry);
console.table(rows);

for (const name of data ? readdirSync(join(data, 'posegraph')) : []) {
  const { chi2, vertices, seconds } = timedMap(join(data, 'posegraph', name));
  console.log(`${name}: ${vertices} poses, chi2 ${chi2.toFixed(3)}, ${seconds.toFixed(1)} s`);
}

const errors = seeds(200)
  .map(siteGraph)
  .map(({ graph, truth }) => Object.values(METHODS).map((place) => alignedError(place(graph), truth)));
const count = (pick, method) => errors.filter((all) => all[method] === pick(...all)).length;
console.log(`${errors.length} graphs of 28 sites and 72 edges:`);
console.table(
  Object.keys(METHODS).map((name, method) => ({
    name,
    'RMS error': `${(mean(errors.map((all) => all[method])) * 100).toFixed(1)} cm`,
    worst: count(Math.max, method),
    best: count(Math.min, method),
  })),
);
