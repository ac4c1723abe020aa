// Scores the localiser on a log whose truth is known. Tests use it too.
import { toDegrees, wrapAngle } from '../../dist/modules/algorithms/geometry/angles.js';
import { compose, distanceBetween, relativeTo } from '../../dist/modules/algorithms/geometry/pose.js';
import { atOnce } from '../../dist/modules/algorithms/in-steps.js';
import { Localiser } from '../../dist/modules/algorithms/localisation/localiser.js';
import { MapMatcher } from '../../dist/modules/algorithms/localisation/map-matcher.js';
import { gridAround, rasterise } from '../../dist/modules/algorithms/planning/occupancy.js';
import { sorted } from './measure.js';

/** Metres within which a pose is right. */
const RIGHT = 0.3;

/** A log's `lidar` has its `sweep` and where it is `at`, unless it is CARMEN's usual one. */
export function scanOf({ lidar: { sweep = Math.PI, at } = {} }, ranges) {
  const angleStep = sweep / (ranges.length - (ranges.length % 2));
  return { ranges, firstAngle: -sweep / 2, angleStep, minRange: 0, maxRange: 80, at };
}

/** A map of these outlines, whose grid may be turned against the world's axes. */
export function mapOf(outlines, { resolution = 0.05, turn = 0 } = {}) {
  const frame = { x: 0, y: 0, heading: turn };
  const turned = outlines.map((outline) => outline.map((corner) => relativeTo(frame, corner)));
  const grid = rasterise(gridAround(turned.flat(), 0, resolution), turned);
  return new MapMatcher({ ...grid, origin: compose(frame, grid.origin) });
}

export function localise(log, matcher, start) {
  const localiser = new Localiser(matcher, start && { pose: start });
  return log.scans.map(({ ranges, odometry }) => atOnce(localiser.update(scanOf(log, ranges), odometry)));
}

/** The part of a log from one reference pose up to another. */
export function part(log, first, last = log.reference.length - 1) {
  const reference = log.reference.slice(first, last + 1);
  const [from, to] = [reference[0].index, reference.at(-1).index];
  const moved = reference.map((pose) => ({ ...pose, index: pose.index - from }));
  return { ...log, scans: log.scans.slice(from, to + 1), reference: moved };
}

/** One log after another, with odometry that shows nothing of the carry between them. */
export function kidnapped(before, after) {
  const [from, to] = [after.scans[0].odometry, before.scans.at(-1).odometry];
  const carried = after.scans.map((scan) => ({ ...scan, odometry: compose(to, relativeTo(from, scan.odometry)) }));
  return { ...before, scans: [...before.scans, ...carried] };
}

export const quantile = (values, share) => sorted(values)[Math.ceil(share * values.length) - 1] ?? Number.NaN;

/** Errors are of the trusted poses, in metres and degrees. */
export function accuracy({ reference }, results) {
  const trusted = reference.filter(({ index }) => !results[index].lost);
  const errors = trusted.map((truth) => distanceBetween(truth, results[truth.index].pose));
  const turns = trusted.map(({ heading, index }) => Math.abs(wrapAngle(heading - results[index].pose.heading)));
  return {
    median: quantile(errors, 0.5),
    p95: quantile(errors, 0.95),
    turn95: toDegrees(quantile(turns, 0.95)),
    lost: results.filter(({ lost }) => lost).length / results.length,
    wrong: errors.filter((error) => error > 1).length / reference.length,
  };
}

/** Metres of travel up to the first reference pose at which it is right and trusted. */
export function travelToFind({ reference }, results) {
  let travel = 0;
  for (const [at, truth] of reference.entries()) {
    travel += distanceBetween(reference[at - 1] ?? truth, truth);
    const { pose, lost } = results[truth.index];
    if (!lost && distanceBetween(pose, truth) < RIGHT) return travel;
  }
  return Number.POSITIVE_INFINITY;
}
