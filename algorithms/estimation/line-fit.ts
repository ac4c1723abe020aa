import { meanOf } from '../numbers.ts';

/** `y = intercept + slope * x`. */
export interface Line {
  readonly slope: number;
  readonly intercept: number;
}

/**
 * The least-squares line through points `[x, y]`, or nothing if they do not span two values of x.
 *
 * @example
 * fitLine([[0, 1], [2, 5]]); // { slope: 2, intercept: 1 }
 */
export function fitLine(points: readonly (readonly [number, number])[]): Line | undefined {
  const meanX = meanOf(points, ([x]) => x);
  const meanY = meanOf(points, ([, y]) => y);
  const spread = points.reduce((sum, point) => sum + (point[0] - meanX) ** 2, 0);
  if (!(spread > 0)) return undefined;
  const slope = points.reduce((sum, point) => sum + (point[0] - meanX) * (point[1] - meanY), 0) / spread;
  return { slope, intercept: meanY - slope * meanX };
}
