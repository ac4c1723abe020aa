// Model-based edge tracking: each edge is looked for only where it is expected.
import type { Frame, Pixel } from '../../core/values/frame.ts';
import { isGreen, isRed, redness } from './colours.ts';
import type { MarkerDetection } from './dock-marker.ts';
import { EDGE_REACH, locateEdge } from './sub-pixel-edge.ts';

/** A place on an edge in an image. Redness rises or falls there, by `sign`, along `axis`. */
export interface Edge extends Pixel {
  readonly axis: 'u' | 'v';
  readonly sign: number;
}

/** A place on an edge of the dock marker, whose corners have `right` and `down` of -1 and 1. */
export interface ControlPoint extends Pick<Edge, 'axis' | 'sign'> {
  readonly right: number;
  readonly down: number;
  /** The colours that meet there: 1 if one lies after the edge along `axis`, -1 if before it, and else 0. */
  readonly red: number;
  readonly green: number;
}

function controlPoint(right: number, down: number, axis: Edge['axis']): ControlPoint {
  const colourAt = (step: number): number => {
    const [across, below] = axis === 'u' ? [right + step, down] : [right, down + step];
    return Math.max(Math.abs(across), Math.abs(below)) > 1 ? 0 : Math.sign(across * below);
  };
  const [before, after] = [colourAt(-0.1), colourAt(0.1)];
  const sideOf = (colour: number): number => Number(after === colour) - Number(before === colour);
  return { right, down, axis, sign: Math.sign(after - before), red: sideOf(1), green: sideOf(-1) };
}

/** Most are on the lower half, which stays in the image longest. None is on the top edge, whose background is unknown. */
export const controlPoints = (): ControlPoint[] => [
  ...[0, 1].flatMap((down) => [-0.85, -0.3, 0.3, 0.85].map((right) => controlPoint(right, down, 'v'))),
  ...[-1, 0, 1].flatMap((right) => [-0.75, 0.3, 0.8].map((down) => controlPoint(right, down, 'u'))),
];

/** An edge is measured on this many lines of pixels to each side of its own. */
const BAND = 1;
/** The least change of redness that counts as an edge, out of 255. */
const LEAST_CONTRAST = 20;

/** Whether there is room in the image to measure an edge at this place. */
export const hasRoom = ({ width, height }: Frame, { u, v }: Pixel): boolean =>
  Math.min(u, v, width - 1 - u, height - 1 - v) > EDGE_REACH + 2;

/** The strongest such edge within `reach` pixels of an expected one, on its row or column, to a fraction of a pixel. */
export function findEdge(frame: Frame, expected: Edge, reach: number): Edge | undefined {
  const { axis, sign } = expected;
  const line = Math.round(axis === 'u' ? expected.v : expected.u);
  const read = (along: number, aside = 0): number =>
    redness(axis === 'u' ? frame.pixel(along, line + aside) : frame.pixel(line + aside, along));

  const first = Math.max(Math.round(expected[axis] - reach), EDGE_REACH - 1);
  const last = Math.min(Math.round(expected[axis] + reach), (axis === 'u' ? frame.width : frame.height) - EDGE_REACH);
  let [strongest, contrast] = [Number.NaN, LEAST_CONTRAST];
  for (let along = first + 1, before = read(first), here = read(along); along < last; along++) {
    const after = read(along + 1);
    if (sign * (after - before) > contrast) [strongest, contrast] = [along, sign * (after - before)];
    before = here;
    here = after;
  }
  if (Number.isNaN(strongest)) return undefined;

  const found = locateEdge((along) => {
    let sum = 0;
    for (let aside = -BAND; aside <= BAND; aside++) sum += read(along, aside);
    return sum;
  }, strongest);
  if (found === undefined) return undefined;
  return axis === 'u' ? { u: found, v: line, axis, sign } : { u: line, v: found, axis, sign };
}

/** How many rows the marker reaches below its centre, to within one or two. */
export function rowsBelow(frame: Frame, { u, v, width, slope }: MarkerDetection): number {
  const runOf = (isColour: typeof isRed, aside: number): number => {
    const boundary = v + slope * aside;
    let row = Math.round(boundary) + EDGE_REACH;
    while (row < frame.height && isColour(frame.pixel(Math.round(u + aside), row))) row++;
    return row - 0.5 - boundary;
  };
  // The background may have one of the two colours.
  return Math.min(runOf(isGreen, -width / 8), runOf(isRed, width / 8));
}
