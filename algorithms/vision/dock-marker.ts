import type { Frame, Pixel } from '../../core/values/frame.ts';
import { fitLine } from '../estimation/line-fit.ts';
import { clamp } from '../numbers.ts';
import { isGreen, isRed, redness } from './colours.ts';
import { centroidOf } from './regions.ts';
import { EDGE_REACH, locateEdge } from './sub-pixel-edge.ts';

/** The test's four pixels span this box. Its diagonals stay inside the four rectangles from any pose that sees them. */
const SPAN = { u: 6, v: 12 };
/** The sparse scan's steps: half of the span, so that it cannot miss a group. */
const STRIDE = { u: 3, v: 6 };
/** A marker's group is larger than this. A perfect one has 6 x 12 hits. */
const MOST_CHANCE_HITS = 36;
/** How far from its last place the centre is looked for first, in pixels. */
const REACH = { u: 60, v: 24 };

/**
 * Finds where the four rectangles of a checker meet: red at top left and bottom right, green in the other two.
 * With `near`, it looks there first, and scans the whole image only if that fails.
 */
function findCheckerCentre(frame: Frame, near?: Pixel): Pixel | undefined {
  const whole = { left: 0, right: frame.width, top: 0, bottom: frame.height };
  const nearby = near && {
    left: Math.ceil(near.u - REACH.u),
    right: Math.round(near.u + REACH.u),
    top: Math.ceil(near.v - REACH.v),
    bottom: Math.round(near.v + REACH.v),
  };
  return (nearby && scan(frame, nearby)) ?? scan(frame, whole);
}

function scan(frame: Frame, window: Record<'left' | 'right' | 'top' | 'bottom', number>): Pixel | undefined {
  const [left, right] = [Math.max(window.left, 0), Math.min(window.right, frame.width - 1 - SPAN.u)];
  const [top, bottom] = [Math.max(window.top, SPAN.v), Math.min(window.bottom, frame.height - 1)];
  const tested = new Set<number>();
  let largest: Pixel[] = [];
  for (let v = bottom; v >= top; v -= STRIDE.v) {
    for (const u of hitsInRow(frame, v, left, right)) {
      const group = growGroup(frame, { u, v }, tested);
      if (group.length > largest.length) largest = group;
    }
  }
  if (largest.length <= MOST_CHANCE_HITS) return undefined;
  const middle = centroidOf(largest);
  // A hit is the bottom left corner of its box.
  return { u: middle.u + SPAN.u / 2, v: middle.v - SPAN.v / 2 };
}

/** A function of its own, because V8 compiles this busiest loop long before `scan` has met its first hit. */
function hitsInRow(frame: Frame, v: number, left: number, right: number): number[] {
  const hits: number[] = [];
  for (let u = right; u >= left; u -= STRIDE.u) if (isHit(frame, u, v)) hits.push(u);
  return hits;
}

function isHit(frame: Frame, u: number, v: number): boolean {
  return (
    isGreen(frame.pixel(u, v)) &&
    isRed(frame.pixel(u, v - SPAN.v)) &&
    isGreen(frame.pixel(u + SPAN.u, v - SPAN.v)) &&
    isRed(frame.pixel(u + SPAN.u, v))
  );
}

/** The hits connected to `seed` that no earlier group holds. */
function growGroup(frame: Frame, seed: Pixel, tested: Set<number>): Pixel[] {
  const group: Pixel[] = [];
  const visit = (u: number, v: number): void => {
    const fits = u >= 0 && u + SPAN.u < frame.width && v >= SPAN.v && v < frame.height;
    const index = v * frame.width + u;
    if (!fits || tested.has(index)) return;
    tested.add(index);
    if (isHit(frame, u, v)) group.push({ u, v });
  };
  visit(seed.u, seed.v);
  for (const { u, v } of group) {
    for (let down = -1; down <= 1; down++) for (let across = -1; across <= 1; across++) visit(u + across, v + down);
  }
  return group;
}

/** Where one column crosses the boundary. */
interface BoundaryPoint extends Pixel {
  /** How many placings of the probe straddled the boundary: about 10 on a marker, and 1 or 2 by chance. */
  readonly support: number;
}

/** The probe is 11 pixels tall. */
const PROBE_REACH = 5;
const EMPTY_COLUMNS_AT_END = 4;
const FIRM_SUPPORT = 6;

/** A boundary point with less support may be noise beyond the marker's end. */
const isFirm = ({ support }: BoundaryPoint): boolean => support >= FIRM_SUPPORT;

/**
 * Follows a checker's horizontal boundary from its centre outward, to the left (-1) or the right (1).
 * It takes every `stride`-th column for as long as those are firm, and every column from there to the end.
 */
function walkBoundary(frame: Frame, centre: Pixel, side: -1 | 1, stride: number): BoundaryPoint[] {
  const points: BoundaryPoint[] = [];
  let u = side < 0 ? Math.floor(centre.u) + 1 : Math.floor(centre.u);
  const probe = (column: number): BoundaryPoint | undefined =>
    column >= 0 && column < frame.width
      ? probeColumn(frame, column, Math.round((points.at(-1) ?? centre).v), side < 0)
      : undefined;

  for (let point = probe(u + side * stride); point && isFirm(point); point = probe(u + side * stride)) {
    points.push(point);
    u = point.u;
  }
  for (let empty = 0; empty < EMPTY_COLUMNS_AT_END; ) {
    u += side;
    const point = probe(u);
    empty = point ? 0 : empty + 1;
    if (point) points.push(point);
  }
  return points;
}

function probeColumn(frame: Frame, u: number, expected: number, redOnTop: boolean): BoundaryPoint | undefined {
  const [isTop, isBottom] = redOnTop ? [isRed, isGreen] : [isGreen, isRed];
  const last = Math.min(expected + PROBE_REACH, frame.height - 1 - PROBE_REACH);
  let sum = 0;
  let support = 0;
  for (let v = Math.max(expected - PROBE_REACH, PROBE_REACH); v <= last; v++) {
    if (!isTop(frame.pixel(u, v - PROBE_REACH)) || !isBottom(frame.pixel(u, v + PROBE_REACH))) continue;
    sum += v;
    support += 1;
  }
  return support > 0 ? { u, v: sum / support, support } : undefined;
}

/** The dock marker in one image, in pixels. The published names are `u_h` for `u`, `s_u` for `width` and `k_h` for `slope`. */
export interface MarkerDetection extends Pixel {
  /** How many columns its horizontal boundary spans. */
  readonly width: number;
  /** Of that boundary: rows down for each column to the right. */
  readonly slope: number;
  /** Of its upright boundary, if that was measured: columns to the right for each row down. */
  readonly slant?: number | undefined;
  /** Whether it runs off the side of the image, so that `width` is too small. */
  readonly cut: boolean;
}

interface DetectorOptions {
  /** Where it was last seen. Looking there first saves most of the scan. */
  readonly near?: Pixel | undefined;
  /** Measure its edges to a fraction of a pixel. The published detector does not. */
  readonly subPixel?: boolean;
}

/** Before a sub-pixel measurement, the walk only has to find the ends, so it probes one column in this many. */
const ROUGH_STRIDE = 6;
/** The slope is measured on at most this many columns. More would not show beside the slant's error. */
const MOST_COLUMNS = 40;
/** Columns this near to a vertical edge mix three or four colours. */
const CORNER_COLUMNS = 2;
/** Vertical edges are measured on these rows above and below the boundary, in pairs so that their slant cancels. */
const EDGE_ROWS = [3, 4, 5, 6];
/** The slant is measured over this share of the width to each side, which a marker half as tall as wide has, in steps. */
const [SLANT_ROWS, SLANT_STEPS] = [0.2, 6];

/**
 * Finds the dock marker: four equal rectangles in a checker, with red at top left and green at top right.
 *
 * @example
 * camera.frames$.pipe(map((frame) => findDockMarker(frame, { subPixel: true })));
 */
export function findDockMarker(
  frame: Frame,
  { near, subPixel = false }: DetectorOptions = {},
): MarkerDetection | undefined {
  const centre = findCheckerCentre(frame, near);
  if (!centre) return undefined;
  const stride = subPixel ? ROUGH_STRIDE : 1;
  const [left, right] = [walkBoundary(frame, centre, -1, stride), walkBoundary(frame, centre, 1, stride)];
  const [first, last] = [left.at(-1), right.at(-1)];
  const line = fitLine([...left, ...right].map(({ u, v }) => [u, v]));
  if (!first || !last || !line) return undefined;
  const cut = first.u < EDGE_REACH + 1 || last.u > frame.width - EDGE_REACH - 2;
  const detection = { u: centre.u, v: centre.v, width: last.u - first.u, slope: line.slope, cut };
  return subPixel ? refine(frame, detection, left.filter(isFirm), right.filter(isFirm)) : detection;
}

/** Gives nothing if the edges are not clean enough to measure, since a rough sighting would pass for a fine one. */
function refine(frame: Frame, rough: MarkerDetection, left: Pixel[], right: Pixel[]): MarkerDetection | undefined {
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
  const centre = { u, v: rowAt(u) };
  const slant = measureSlant(read, centre, Math.min(SLANT_ROWS * (end - start), centre.v - 2));
  return { u, v: centre.v, width: end - start, slope: line.slope, slant, cut: rough.cut };
}

/** Follows the upright boundary to `reach` rows above and below the centre. */
function measureSlant(read: (u: number, v: number) => number, centre: Pixel, reach: number): number | undefined {
  const points: [number, number][] = [];
  for (const side of [-1, 1]) {
    let column = centre.u;
    for (let step = 1; step <= SLANT_STEPS; step++) {
      const row = Math.round(centre.v + (side * reach * step) / SLANT_STEPS);
      const edge = Math.abs(row - centre.v) < CORNER_COLUMNS ? undefined : locateEdge((u) => read(u, row), column);
      if (edge === undefined) continue;
      points.push([row, edge]);
      column = edge;
    }
  }
  return points.length > SLANT_STEPS ? fitLine(points)?.slope : undefined;
}
