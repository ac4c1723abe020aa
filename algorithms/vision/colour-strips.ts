import type { Frame, Pixel } from '../../core/values/frame.ts';
import { fitLine, type Line } from '../estimation/line-fit.ts';
import { clamp } from '../numbers.ts';
import { redness } from './colours.ts';
import { primaryOf } from './regions.ts';
import { locateEdge } from './sub-pixel-edge.ts';

/** The boundary between a strip's two colours, in pixels. */
export interface Strip {
  readonly left: Pixel;
  readonly right: Pixel;
  /** Whether it runs off a side or the bottom of the image. */
  readonly cut: boolean;
}

/** The published classes are B for `front`, which is red over green, and A for `side`, which is green over red. */
export interface Strips {
  readonly front: Strip;
  readonly side: Strip | undefined;
}

type Hue = 'red' | 'green';

/** The rows and columns that a pass reads. */
type Grid = Record<'left' | 'right' | 'top' | 'bottom' | 'across' | 'down', number>;

/** The steps of a pass over the whole image. They find a strip 24 pixels long, with bands of 6. */
const WHOLE = { across: 8, down: 6 };
/** Around the last sighting, in lengths of its front strip. */
const NEARBY = { reach: 2.5, height: 0.8, across: 1 / 16, down: 1 / 10 };
/** A segment goes on to a point that is at most this many rows away for each column. */
const STEEPEST = 2;
const FEWEST_POINTS = 3;
/** A side strip is dropped if its gap to the front strip is more than this share of that one's length. */
const WIDEST_GAP = 0.3;
/** The ends are found by the colours this many rows above and below the boundary, or this share of its length, since a lens bends it. */
const [PROBE, PROBE_SHARE] = [3, 0.03];

export const lengthOf = ({ left, right }: Strip): number => right.u - left.u;
export const middleOf = ({ left, right }: Strip): number => (left.u + right.u) / 2;

/**
 * Finds a child's colour strips in one pass from left to right, which grows segments and keeps the longest of each class.
 * With `near`, it looks there first. `accept` passes over front strips that cannot be the child's.
 *
 * @example
 * const strips = findStrips(frame, { near: last?.front });
 */
export function findStrips(
  frame: Frame,
  { near, accept = () => true }: { near?: Strip | undefined; accept?: (front: Strip) => boolean } = {},
): Strips | undefined {
  const whole = { left: 0, right: frame.width, top: 0, bottom: frame.height, ...WHOLE };
  return (near && search(frame, around(near, frame), accept)) ?? search(frame, whole, accept);
}

function around(strip: Strip, { width, height }: Frame): Grid {
  const size = Math.max(lengthOf(strip), FEWEST_POINTS * WHOLE.across);
  const [u, v] = [middleOf(strip), (strip.left.v + strip.right.v) / 2];
  return {
    left: Math.max(0, Math.round(u - NEARBY.reach * size)),
    right: Math.min(width, u + NEARBY.reach * size),
    top: Math.max(0, Math.round(v - NEARBY.height * size)),
    bottom: Math.min(height, v + NEARBY.height * size),
    across: Math.ceil(NEARBY.across * size),
    down: Math.ceil(NEARBY.down * size),
  };
}

function search(frame: Frame, grid: Grid, accept: (front: Strip) => boolean): Strips | undefined {
  const segments: Record<Hue, Pixel[][]> = { red: [], green: [] };
  for (let u = grid.left; u < grid.right; u += grid.across) {
    for (const { upper, v } of boundariesIn(frame, u, grid)) {
      const grown = segments[upper].find((points) => {
        const last = points.at(-1) as Pixel;
        return u > last.u && u - last.u <= 2 * grid.across && Math.abs(v - last.v) <= STEEPEST * (u - last.u);
      });
      if (grown) grown.push({ u, v });
      else segments[upper].push([{ u, v }]);
    }
  }
  const longestFirst = (upper: Hue): Strip[] =>
    segments[upper].flatMap((points) => measure(frame, points, upper) ?? []).sort((a, b) => lengthOf(b) - lengthOf(a));
  const front = longestFirst('red').find(accept);
  return front && { front, side: longestFirst('green').find((side) => adjoins(side, front)) };
}

function adjoins(side: Strip, front: Strip): boolean {
  const gap = (a: Pixel, b: Pixel): number => Math.hypot(a.u - b.u, a.v - b.v);
  return Math.min(gap(side.right, front.left), gap(front.right, side.left)) <= WIDEST_GAP * lengthOf(front);
}

/** Where one colour lies right over the other in a column. */
function boundariesIn(frame: Frame, u: number, { top, bottom, down }: Grid): { upper: Hue; v: number }[] {
  const found = [];
  let [upper, above]: [Hue | undefined, number] = [undefined, top];
  for (let v = top; v < bottom; v += down) {
    const hue = hueOf(frame.pixel(u, v));
    if (!hue) continue;
    // One sample between the two may be a mixture.
    if (upper && hue !== upper && v - above <= 2 * down) {
      while (hueOf(frame.pixel(u, above + 1)) === upper) above += 1;
      const edge = locateEdge((row) => redness(frame.pixel(u, clamp(row, 0, frame.height - 1))), above + 1);
      if (edge !== undefined) found.push({ upper, v: edge });
    }
    [upper, above] = [hue, v];
  }
  return found;
}

function measure(frame: Frame, grown: readonly Pixel[], upper: Hue): Strip | undefined {
  // A column at a corner mixes two strips, and puts the boundary rows away.
  const points = grown.length >= FEWEST_POINTS + 2 ? grown.slice(1, -1) : grown;
  const [first, last] = [points[0], points.at(-1)];
  const line = points.length >= FEWEST_POINTS && fitLine(points.map(({ u, v }) => [u, v]));
  if (!first || !last || !line) return undefined;
  const probe = Math.max(PROBE, Math.round(PROBE_SHARE * (last.u - first.u)));
  const boundary = { ...line, upper, probe };
  const [left, right] = [endOf(frame, boundary, first.u, -1), endOf(frame, boundary, last.u, 1)];
  const cut = left.u < 0 || right.u > frame.width - 1 || Math.max(left.v, right.v) > frame.height - 2 * probe;
  return { left, right, cut };
}

/** Follows a boundary column by column from one of its points to its end. */
function endOf(frame: Frame, boundary: Line & { upper: Hue; probe: number }, from: number, step: 1 | -1): Pixel {
  const { intercept, slope, upper, probe } = boundary;
  const goesOn = (u: number): boolean => {
    const v = Math.round(intercept + slope * u);
    if (u < 0 || u >= frame.width || v < probe || v + probe >= frame.height) return false;
    return hueOf(frame.pixel(u, v - probe)) === upper && hueOf(frame.pixel(u, v + probe)) === OTHER[upper];
  };
  let u = from;
  while (goesOn(u + step)) u += step;
  return { u: u + step / 2, v: intercept + slope * (u + step / 2) };
}

const OTHER = { red: 'green', green: 'red' } as const;

/** The published test: one channel is over 1.5 times each of the others. */
function hueOf(colour: number): Hue | undefined {
  const primary = primaryOf(colour);
  return primary === 'blue' ? undefined : primary;
}

/**
 * The published features. `U` is how far the child is to the image's right, in half strips. `R` is positive when it
 * heads to the image's right of the camera, and grows as it turns counter-clockwise.
 */
export function stripFeatures({ front, side }: Strips, width: number): Record<'U' | 'R', number> {
  if (!side) return { U: (2 * middleOf(front) - width) / lengthOf(front), R: 0 };
  const both = lengthOf(side) + lengthOf(front);
  return {
    U: (middleOf(side) + middleOf(front) - width) / both,
    R: (Math.sign(middleOf(front) - middleOf(side)) * lengthOf(side)) / both,
  };
}

/** Whether green lies over a front strip's red, as it does in the middle of a leader's tail marker. */
export function isFramed(frame: Frame, strip: Strip): boolean {
  const hueAt = (v: number) => (v >= 0 ? hueOf(frame.pixel(Math.round(middleOf(strip)), v)) : undefined);
  let v = Math.round((strip.left.v + strip.right.v) / 2) - PROBE;
  while (hueAt(v) === 'red') v -= 1;
  return hueAt(v - PROBE) === 'green';
}
