// Laser logs whose truth is known: simulated buildings, and altered copies of a real log. Tests use them too.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Beams } from '../../dist/modules/algorithms/geometry/beams.js';
import { rectangle } from '../../dist/modules/algorithms/geometry/polygon.js';
import { compose, directionTo, distanceBetween, relativeTo } from '../../dist/modules/algorithms/geometry/pose.js';
import { createRandom } from '../../dist/modules/core/kernel/random.js';

const NO_RETURN = 81.91;

/** A log is `{ scans: [{ ranges, odometry }], reference: [{ index, x, y, heading }] }`. This is it as CARMEN's text. */
export function toCarmen({ scans }) {
  const lines = scans.map(({ ranges, odometry: { x, y, heading } }, index) => {
    const pose = [x, y, heading].map((value) => value.toFixed(6)).join(' ');
    return `FLASER ${ranges.length} ${ranges.join(' ')} ${pose} ${pose} ${index} robot ${index}\n`;
  });
  return lines.join('');
}

/** The mean error, in metres and radians, of the move over each ten reference steps. */
export function relativeError({ reference }, poses) {
  const errors = reference.slice(10).map((to, at) => {
    const from = reference[at];
    return relativeTo(relativeTo(from, to), relativeTo(poses[from.index], poses[to.index]));
  });
  const mean = (size) => errors.reduce((sum, error) => sum + size(error), 0) / errors.length;
  return { position: mean(({ x, y }) => Math.hypot(x, y)), heading: mean(({ heading }) => Math.abs(heading)) };
}

/** The rows of a CSV of `index,x,y,heading`. */
export function posesIn(csv) {
  const rows = csv.trim().split('\n').slice(1);
  return rows.map((row) => row.split(',').map(Number)).map(([index, ...rest]) => poseOf(rest.slice(-3), { index }));
}

const poseOf = ([x, y, heading], more) => ({ ...more, x, y, heading });

/** The MIT CSAIL log and its reference poses, from a folder that holds them. */
export function readCsail(folder) {
  const text = gunzipSync(readFileSync(join(folder, 'csail.raw.log.gz'))).toString();
  const scans = text.match(/^FLASER .*/gm).map((line) => {
    const values = line.split(' ').map(Number);
    return { ranges: values.slice(2, 363), odometry: poseOf(values.slice(366)) };
  });
  return { scans, reference: posesIn(readFileSync(join(folder, 'csail.reference.csv'), 'utf8')) };
}

export const withRanges = (log, change) => ({
  ...log,
  scans: log.scans.map((scan) => ({ ...scan, ranges: change(scan.ranges) })),
});

export const withRange = (log, most) =>
  withRanges(log, (ranges) => ranges.map((range) => (range > most ? NO_RETURN : range)));

/** Only the scans that have a reference pose. */
export const thinned = ({ scans, reference }) => ({
  scans: reference.map(({ index }) => scans[index]),
  reference: reference.map((pose, index) => ({ ...pose, index })),
});

/** Left for right. It needs an odd count of beams. */
export function mirrored({ scans, reference }) {
  const flip = (pose) => ({ ...pose, y: -pose.y, heading: -pose.heading });
  return {
    scans: scans.map(({ ranges, odometry }) => ({ ranges: ranges.toReversed(), odometry: flip(odometry) })),
    reference: reference.map(flip),
  };
}

export const backward = ({ scans, reference }) => ({
  scans: scans.toReversed(),
  reference: reference.map((pose) => ({ ...pose, index: scans.length - 1 - pose.index })).reverse(),
});

const box = (x, y, length, width, heading = 0) => rectangle({ x, y, heading }, length, width);
const wall = (x1, y1, x2, y2) => box((x1 + x2) / 2, (y1 + y2) / 2, Math.abs(x2 - x1) + 0.12, Math.abs(y2 - y1) + 0.12);
const room = (x1, y1, x2, y2) => [
  wall(x1, y1, x2, y1),
  wall(x2, y1, x2, y2),
  wall(x1, y2, x2, y2),
  wall(x1, y1, x1, y2),
];
const points = (...pairs) => pairs.map(([x, y]) => ({ x, y }));

/** Each has walls, a route, and a count of loose things to strew over an area. */
export const BUILDINGS = {
  /** Twelve rooms, all alike, on a corridor. */
  offices() {
    const rooms = [0, 5, 10, 15, 20, 25].flatMap((x) =>
      [-1, 1].flatMap((side) => [
        wall(x, side, x, 6 * side),
        wall(x, side, x + 2, side),
        wall(x + 3, side, x + 5, side),
      ]),
    );
    const visit = (x, side) => points([x, 0], [x, 3.5 * side], [x + 1, 4 * side], [x, 2 * side], [x, 0]);
    const route = [
      ...points([1, 0]),
      ...visit(7.5, 1),
      ...visit(17.5, -1),
      ...visit(27.5, 1),
      ...visit(12.5, -1),
      ...points([1, 0]),
    ];
    return { walls: [...room(0, -6, 30, 6), ...rooms], route, area: [0, -6, 30, 6], things: 260 };
  },
  /** A ring of bare corridors, with a door frame every 7 m. */
  corridors() {
    const frames = [7, 14, 21, 28].flatMap((x) => [box(x, -1, 0.15, 0.4), box(x + 3, 17, 0.15, 0.4)]);
    const route = points([0, 0], [35, 0], [35, 16], [0, 16], [0, 0], [6, 0]);
    return { walls: [...room(-1, -1, 36, 17), ...room(1, 1, 34, 15), ...frames], route, things: 0 };
  },
  /** A hall with a grid of pillars, and furniture. */
  hall() {
    const pillars = [4, 8, 12, 16, 20, 24].flatMap((x) => [4, 8, 12, 16].map((y) => box(x, y, 0.4, 0.4)));
    const route = points([2, 2], [26, 2], [26, 10], [6, 10], [6, 18], [18, 18], [18, 6], [2, 6]);
    return { walls: [...room(0, 0, 28, 20), ...pillars], route, area: [0, 0, 28, 20], things: 120 };
  },
};

/** Poses along a route, each at most `stride` metres, and as many radians up to 0.5, from the last. */
function drive(route, stride, random) {
  const poses = [{ ...route[0], heading: 0 }];
  for (const goal of route.slice(1)) {
    for (let pose = poses.at(-1); distanceBetween(pose, goal) > 0.05; pose = poses.at(-1)) {
      const bearing = relativeTo(pose, { ...goal, heading: directionTo(pose, goal) }).heading;
      const most = Math.min(stride, 0.5);
      const turn = Math.max(-most, Math.min(most, bearing));
      const ahead = turn === bearing ? Math.min(stride * random.uniform(0.8, 1), distanceBetween(pose, goal)) : 0;
      poses.push(
        compose(pose, { x: ahead * Math.cos(turn), y: ahead * Math.sin(turn), heading: turn + random.normal(0.02) }),
      );
    }
  }
  return poses;
}

/** A drive through a building, in which someone often walks past. `slip` scales the odometry's errors. */
export function simulateLog(
  building,
  {
    seed = 1,
    beams = 181,
    range = 30,
    stride = 0.25,
    noise = 0.01,
    slip = 1,
    sweep = Math.PI,
    at = { x: 0, y: 0 },
  } = {},
) {
  const random = createRandom(`${building}/${seed}`);
  const { walls, route, area, things } = BUILDINGS[building]();
  const truth = drive(route, stride, random);
  const clutter = Array.from({ length: things }, (_, index) => {
    const size = () => (index % 4 === 0 ? random.uniform(0.3, 0.9) : random.uniform(0.03, 0.12));
    return box(
      random.uniform(area[0], area[2]),
      random.uniform(area[1], area[3]),
      size(),
      size(),
      random.uniform(0, 3),
    );
  }).filter((outline) => truth.every((pose) => distanceBetween(pose, outline[0]) > 1));
  const laser = new Beams(-sweep / 2, sweep / (beams - (beams % 2)), beams);
  const [scale, veer] = [1 + slip * random.uniform(-0.02, 0.02), slip * random.uniform(-0.02, 0.02)];
  const reference = [];
  let [odometry, walker] = [truth[0]];
  const scans = truth.map((pose, index) => {
    const step = relativeTo(truth[index - 1] ?? pose, pose);
    const spread = slip * Math.sqrt(Math.hypot(step.x, step.y) + Math.abs(step.heading));
    odometry = compose(odometry, {
      x: step.x * scale + random.normal(0.015 * spread),
      y: step.y + random.normal(0.005 * spread),
      heading: step.heading * scale + veer * step.x + random.normal(0.025 * spread),
    });
    const isPassing = walker && distanceBetween(walker, pose) < 6;
    walker = isPassing ? compose(walker, { x: stride, y: 0 }) : compose(pose, { x: 5, y: 0.55, heading: Math.PI });
    const last = reference.at(-1);
    if (!last || distanceBetween(last, pose) > 0.75 || Math.abs(relativeTo(last, pose).heading) > 0.45)
      reference.push({ ...pose, index });
    const ranges = laser
      .cast(compose(pose, at), [...walls, ...clutter, rectangle(walker, 0.25, 0.4)])
      .map((exact) =>
        exact > range || random.uniform() < 0.01 ? NO_RETURN : Number((exact + random.normal(noise)).toFixed(2)),
      );
    return { ranges, odometry };
  });
  return { scans, reference, walls, clutter, lidar: { sweep, at } };
}
