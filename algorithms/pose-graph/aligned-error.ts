import { compose, distanceBetween, type Point } from '../geometry/pose.ts';
import { meanOf } from '../numbers.ts';

/** The RMS distance of points from the truth after the best rigid alignment, as Tièche and Hügli measure it. */
export function alignedError(points: readonly Point[], truth: readonly Point[]): number {
  const [ours, theirs] = [centred(points), centred(truth)];
  const pairs = ours.map((point, at) => [point, theirs[at] as Point] as const);
  const heading = Math.atan2(
    meanOf(pairs, ([a, b]) => a.x * b.y - a.y * b.x),
    meanOf(pairs, ([a, b]) => a.x * b.x + a.y * b.y),
  );
  return Math.sqrt(meanOf(pairs, ([a, b]) => distanceBetween(compose({ x: 0, y: 0, heading }, a), b) ** 2));
}

function centred(points: readonly Point[]): Point[] {
  const middle = { x: meanOf(points, ({ x }) => x), y: meanOf(points, ({ y }) => y) };
  return points.map(({ x, y }) => ({ x: x - middle.x, y: y - middle.y }));
}
