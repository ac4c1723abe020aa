import type { Frame, Pixel } from '../../core/values/frame.ts';
import { isGreen, isRed } from './colours.ts';
import { centroidOf } from './regions.ts';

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
 * With `near`, it looks there first, and scans the whole picture only if that fails.
 */
export function findCheckerCentre(frame: Frame, near?: Pixel): Pixel | undefined {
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
