import type { Frame, Pixel } from '../../../core/values/frame.ts';
import { compose, ORIGIN, relativeTo } from '../../geometry/pose.ts';
import { median } from '../../numbers.ts';
import { FloorImage } from './floor-colour.ts';
import type { FloorView } from './floor-view.ts';

/** Metres to each side of the robot's middle, at which a row is sampled. */
const ACROSS = [-0.2, -0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2];
/** Out of 255. A peak of the smoothed histogram stands this far above the floor. */
const LEAST_PEAK = 8;
/** The floor has ended after this many rows of something else. */
const EDGE_ROWS = 3;
/** Metres. Further lines run into each other. */
const RANGE = 4.5;

/** Distances from the robot's centre, along the direction of the count. */
interface CountedLines {
  readonly lines: readonly (Pixel & { readonly distance: number })[];
  /** To where the floor ends. Nothing, if that is out of sight. */
  readonly edge: number | undefined;
}

/**
 * The lines between the robot and the floor's edge: the peaks of a smoothed histogram of rows. They lie across
 * `direction`, in the robot's frame, and the rows are slanted to match.
 */
export function countLines(frame: Frame, view: FloorView, direction: number): CountedLines {
  const image = new FloorImage(frame);
  const axis = { ...ORIGIN, heading: direction };
  const pixelAt = (x: number, y: number): Pixel | undefined => view.toPixel(compose(axis, { x, y }));
  const rows: (Pixel & { distance: number; paleness: number })[] = [];
  let [edge, notFloor] = [undefined as number | undefined, 0];

  const [near, far] = [view.toFloor({ u: frame.width / 2, v: frame.height - 1 }), pixelAt(RANGE, 0)];
  const first = near && pixelAt(relativeTo(axis, near).x, 0);
  for (let v = Math.floor(first?.v ?? 0); first && far && v > Math.max(far.v, 0) && edge === undefined; v--) {
    const u = first.u + ((far.u - first.u) * (v - first.v)) / (far.v - first.v);
    const distance = relativeTo(axis, view.toFloor({ u, v }) ?? ORIGIN).x;
    const samples = ACROSS.flatMap((y) => pixelAt(distance, y) ?? []).filter((pixel) => image.holds(pixel));
    if (samples.length < ACROSS.length / 2) continue;
    const isFloor = samples.filter((at) => image.classAt(at.u, at.v) === 'other').length < samples.length / 2;
    rows.push({ u, v, distance, paleness: isFloor ? median(samples.map((at) => image.palenessAt(at.u, at.v))) : 0 });
    notFloor = isFloor ? 0 : notFloor + 1;
    if (notFloor === EDGE_ROWS) edge = rows.at(-EDGE_ROWS)?.distance;
  }

  const paleness = (row: number): number => rows[row]?.paleness ?? 0;
  const smooth = (row: number): number => (paleness(row - 1) + 2 * paleness(row) + paleness(row + 1)) / 4;
  const lines: CountedLines['lines'][number][] = [];
  // A near line is several rows wide, and noise gives it several peaks: each stretch above the threshold is one.
  for (let from = 0, to = 0; from < rows.length; from = ++to) {
    while (to < rows.length && smooth(to) > LEAST_PEAK) to++;
    const peak = rows[(from + to - 1) >> 1];
    if (peak && from > 0 && to > from && to <= rows.length - EDGE_ROWS - 1)
      lines.push({ u: peak.u, v: peak.v, distance: peak.distance });
  }
  return { lines, edge };
}

/** In spacings: how far a line or the edge may seem to be from its place, and the least gap that shows a last line. */
const [WORST_FIT, LEAST_MARGIN] = [0.25, 0.1];

/**
 * How far the edge is, and how many lines lie before it, those too near to be seen included. `edge` is its coordinate
 * along the count. Nothing, unless the lines are evenly spaced and end as they should before that edge.
 */
export function distanceToEdge(counted: CountedLines, spacing: number, edge: number) {
  const [first] = counted.lines;
  if (!first || counted.edge === undefined) return undefined;
  const margin = edge - Math.floor(edge / spacing - LEAST_MARGIN) * spacing;
  const lastLine = first.distance + (counted.lines.length - 1) * spacing;
  const misses = counted.lines.map(({ distance }, index) => distance - first.distance - index * spacing);
  if ([...misses, counted.edge - lastLine - margin].some((miss) => Math.abs(miss) > WORST_FIT * spacing))
    return undefined;
  return { distance: lastLine + margin, lines: Math.floor(lastLine / spacing) + 1 };
}
