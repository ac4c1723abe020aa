import type { Pixel } from '../../../core/values/frame.ts';
import { clamp } from '../../numbers.ts';

/** A picture's luma at any place, between its pixels too. */
export type ShadeAt = (u: number, v: number) => number;
type Line = readonly [from: Pixel, to: Pixel];

/** Pixels to either side of an edge that are searched: a cell's width, within these bounds. */
const [LEAST_REACH, MOST_REACH] = [1.5, 6];
const STEPS_A_PIXEL = 4;
const MOST_PROBES = 24;
/** The share of a side that is probed. Nearer to a corner, the next side blurs it. */
const PROBED = 0.8;

/**
 * Finds the corners of a black square to a fraction of a pixel, by fitting a line to each edge, as in Wang and Olson,
 * "AprilTag 2: Efficient and robust fiducial detection". The corners run counter-clockwise as the picture shows them.
 */
export function refineCorners(corners: readonly Pixel[], cellsAcross: number, shadeAt: ShadeAt): Pixel[] {
  const corner = (index: number): Pixel => corners[index % 4] as Pixel;
  const edges = corners.map((from, index) => {
    const to = corner(index + 1);
    const depth = Math.abs(cross(minus(to, from), minus(corner(index + 2), from))) / lengthOf(minus(to, from));
    return fitEdge([from, to], clamp(depth / cellsAcross, LEAST_REACH, MOST_REACH), shadeAt);
  });
  return edges.map((edge, index) => meeting(edges.at(index - 1) as Line, edge));
}

/** Moves a side onto the step from dark to light, by weighted least squares. */
function fitEdge([from, to]: Line, reach: number, shadeAt: ShadeAt): Line {
  const along = minus(to, from);
  const length = lengthOf(along);
  const outward = { u: -along.v / length, v: along.u / length };
  const probes = clamp(Math.round(length), 4, MOST_PROBES);
  const steps = Math.round(reach * STEPS_A_PIXEL);
  // Across the edge, and half a pixel further each way for the gradient.
  const profile = new Float64Array(2 * steps + STEPS_A_PIXEL + 1);
  let [weights, shares, squares, offsets, products] = [0, 0, 0, 0, 0];
  for (let probe = 0; probe < probes; probe++) {
    const share = 0.5 + PROBED * (probe / (probes - 1) - 0.5);
    for (let index = 0; index < profile.length; index++) {
      const offset = (index - steps) / STEPS_A_PIXEL - 0.5;
      profile[index] = shadeAt(
        from.u + share * along.u + offset * outward.u,
        from.v + share * along.v + offset * outward.v,
      );
    }
    for (let index = 0; index <= 2 * steps; index++) {
      const offset = (index - steps) / STEPS_A_PIXEL;
      const weight = Math.max(0, (profile[index + STEPS_A_PIXEL] as number) - (profile[index] as number)) ** 2;
      weights += weight;
      shares += weight * share;
      squares += weight * share * share;
      offsets += weight * offset;
      products += weight * share * offset;
    }
  }
  const slope = (weights * products - shares * offsets) / (weights * squares - shares * shares);
  const first = (offsets - slope * shares) / weights;
  // Where the picture has no such step, the side stays.
  if (!(Math.max(Math.abs(first), Math.abs(first + slope)) <= reach)) return [from, to];
  return [moved(from, outward, first), moved(to, outward, first + slope)];
}

function meeting([from, to]: Line, [otherFrom, otherTo]: Line): Pixel {
  const [along, other] = [minus(to, from), minus(otherTo, otherFrom)];
  return moved(from, along, cross(minus(otherFrom, from), other) / cross(along, other));
}

const moved = ({ u, v }: Pixel, way: Pixel, times: number): Pixel => ({ u: u + times * way.u, v: v + times * way.v });
const minus = (a: Pixel, b: Pixel): Pixel => moved(a, b, -1);
const cross = (a: Pixel, b: Pixel): number => a.u * b.v - a.v * b.u;
const lengthOf = ({ u, v }: Pixel): number => Math.hypot(u, v);
