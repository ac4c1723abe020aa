import type { Frame, Pixel } from '../../core/values/frame.ts';
import { isGreen, isRed } from './colours.ts';

/** Where one column crosses the boundary. */
export interface BoundaryPoint extends Pixel {
  /** How many placings of the probe straddled the boundary: about 10 on a marker, and 1 or 2 by chance. */
  readonly support: number;
}

/** The probe is 11 pixels tall. */
const PROBE_REACH = 5;
const EMPTY_COLUMNS_AT_END = 4;
const FIRM_SUPPORT = 6;

/** A boundary point with less support may be noise beyond the marker's end. */
export const isFirm = ({ support }: BoundaryPoint): boolean => support >= FIRM_SUPPORT;

/**
 * Follows a checker's horizontal boundary outward from its centre. Each side's points run from the centre outward.
 * It takes every `stride`-th column for as long as those are firm, and every column from there to the end.
 */
export function walkBoundary(frame: Frame, centre: Pixel, stride = 1): Record<'left' | 'right', BoundaryPoint[]> {
  return { left: walk(frame, centre, -1, stride), right: walk(frame, centre, 1, stride) };
}

function walk(frame: Frame, centre: Pixel, side: -1 | 1, stride: number): BoundaryPoint[] {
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
