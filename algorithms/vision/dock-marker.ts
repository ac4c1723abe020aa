import type { Frame, Pixel } from '../../core/values/frame.ts';
import { fitLine } from '../estimation/line-fit.ts';
import { clamp } from '../numbers.ts';
import { isFirm, walkBoundary } from './checker-boundary.ts';
import { findCheckerCentre } from './checker-centre.ts';
import { redness } from './colours.ts';
import { EDGE_REACH, locateEdge } from './sub-pixel-edge.ts';

/** The dock marker in one picture, in pixels. The published names are `u_h` for `u`, `s_u` for `width` and `k_h` for `slope`. */
export interface Sighting extends Pixel {
  /** How many columns its horizontal boundary spans. */
  readonly width: number;
  /** Of that boundary: rows down for each column to the right. */
  readonly slope: number;
  /** Whether it runs off the side of the picture, so that `width` is too small. */
  readonly cut: boolean;
}

export interface DetectorOptions {
  /** Where it was last seen. Looking there first saves most of the scan. */
  readonly near?: Pixel | undefined;
  /** Measure its edges to a fraction of a pixel. The published detector does not. */
  readonly subPixel?: boolean;
}

/** Before a sub-pixel measurement, the walk only has to find the ends, so it probes one column in this many. */
const ROUGH_STRIDE = 6;
/** The slope is measured on at most this many columns. More would not show beside the tracks' slip. */
const MOST_COLUMNS = 128;
/** Columns this near to a vertical edge mix three or four colours. */
const CORNER_COLUMNS = 2;
/** Vertical edges are measured on these rows above and below the boundary, in pairs so that their slant cancels. */
const EDGE_ROWS = [3, 4, 5, 6];

/**
 * Finds the dock marker: four equal rectangles in a checker, with red at top left and green at top right.
 *
 * @example
 * camera.frames$.pipe(map((frame) => findDockMarker(frame, { subPixel: true })));
 */
export function findDockMarker(frame: Frame, { near, subPixel = false }: DetectorOptions = {}): Sighting | undefined {
  const centre = findCheckerCentre(frame, near);
  if (!centre) return undefined;
  const { left, right } = walkBoundary(frame, centre, subPixel ? ROUGH_STRIDE : 1);
  const [first, last] = [left.at(-1), right.at(-1)];
  const line = fitLine([...left, ...right].map(({ u, v }) => [u, v]));
  if (!first || !last || !line) return undefined;
  const cut = first.u < EDGE_REACH + 1 || last.u > frame.width - EDGE_REACH - 2;
  const sighting = { ...centre, width: last.u - first.u, slope: line.slope, cut };
  return subPixel ? refine(frame, sighting, left.filter(isFirm), right.filter(isFirm)) : sighting;
}

/** Gives nothing if the edges are not clean enough to measure, since a rough sighting would pass for a fine one. */
function refine(frame: Frame, rough: Sighting, left: Pixel[], right: Pixel[]): Sighting | undefined {
  const read = (u: number, v: number): number =>
    redness(frame.pixel(clamp(u, 0, frame.width - 1), clamp(v, 0, frame.height - 1)));
  const [first, last] = [left.at(-1), right.at(-1)];
  const guide = fitLine([...left, ...right].map(({ u, v }) => [u, v]));
  if (!first || !last || !guide) return undefined;
  const stride = Math.ceil((last.u - first.u) / MOST_COLUMNS);
  const points: [number, number][] = [];
  for (let u = first.u + CORNER_COLUMNS; u <= last.u - CORNER_COLUMNS; u += stride) {
    if (Math.abs(u - rough.u) < CORNER_COLUMNS) continue;
    const edge = locateEdge((row) => read(u, row), guide.intercept + guide.slope * u);
    if (edge !== undefined) points.push([u, edge]);
  }
  const line = fitLine(points);
  if (!line) return undefined;

  const rowAt = (u: number): number => line.intercept + line.slope * u;
  const verticalEdge = ({ u: near }: Pixel): number | undefined => {
    const row = Math.round(rowAt(near));
    // Positive on the marker's left half, negative on its right, and zero on any plain background.
    return locateEdge((u) => EDGE_ROWS.reduce((sum, rows) => sum + read(u, row - rows) - read(u, row + rows), 0), near);
  };
  const u = verticalEdge(rough);
  const [start, end] = rough.cut ? [first.u, last.u] : [verticalEdge(first), verticalEdge(last)];
  if (u === undefined || start === undefined || end === undefined) return undefined;
  return { u, v: rowAt(u), width: end - start, slope: line.slope, cut: rough.cut };
}
