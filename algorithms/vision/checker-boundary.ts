import type { Frame } from '../../core/device-kinds.ts';
import type { ImagePoint } from './checker-centre.ts';
import { isGreen, isRed } from './colours.ts';

/** Where one column crosses the boundary. */
export interface BoundaryPoint extends ImagePoint {
  /** How many placings of the probe straddled the boundary: about 10 on a marker, and 1 or 2 by chance. */
  readonly support: number;
}

/** The probe is 11 pixels tall. */
const PROBE_REACH = 5;
const EMPTY_COLUMNS_AT_END = 4;

/** Follows a checker's horizontal boundary outward from its centre. Each side's points run from the centre outward. */
export function walkBoundary(frame: Frame, centre: ImagePoint): Record<'left' | 'right', BoundaryPoint[]> {
  return { left: walk(frame, centre, -1), right: walk(frame, centre, 1) };
}

function walk(frame: Frame, centre: ImagePoint, step: -1 | 1): BoundaryPoint[] {
  const points: BoundaryPoint[] = [];
  const first = step < 0 ? Math.floor(centre.u) : Math.floor(centre.u) + 1;
  let empty = 0;
  for (let u = first; u >= 0 && u < frame.width && empty < EMPTY_COLUMNS_AT_END; u += step) {
    const point = probeColumn(frame, u, Math.round((points.at(-1) ?? centre).v), step < 0);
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
