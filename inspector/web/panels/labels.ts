import type { Point } from '../../../algorithms/geometry/pose.ts';
import type { Size } from '../parts/use-size.ts';

/** Pixels: a line's height, a generous width of a character, and the room between a label and its thing. */
const [LINE, CHARACTER, CLEARANCE] = [14, 7, 3];

/** A name for something round a pixel. */
interface Label extends Point {
  readonly text: string;
  /** How far the thing reaches from that pixel. */
  readonly reach: number;
  readonly prefersBelow: boolean;
}

/** Gives each label the first free side of its thing, as its centre. Earlier ones choose first, and one with no room is left out. */
export function placeLabels<One extends Label>(labels: readonly One[], { width, height }: Size): One[] {
  const placed: One[] = [];
  const halfOf = ({ text }: Label): number => (text.length * CHARACTER) / 2;
  for (const label of labels) {
    const half = halfOf(label);
    const down = (label.reach + CLEARANCE + LINE / 2) * (label.prefersBelow ? 1 : -1);
    const aside = label.reach + CLEARANCE + half;
    const further = down + Math.sign(down) * LINE;
    const sides = [down, -down].map((y) => ({ x: 0, y }));
    sides.push({ x: aside, y: 0 }, { x: -aside, y: 0 }, { x: 0, y: further }, { x: 0, y: -further });
    const free = sides
      .map(({ x, y }) => ({ x: Math.max(half, Math.min(width - half, label.x + x)), y: label.y + y }))
      .find(
        ({ x, y }) =>
          y > LINE / 2 &&
          y < height - LINE / 2 &&
          placed.every((other) => Math.abs(other.x - x) >= half + halfOf(other) || Math.abs(other.y - y) >= LINE),
      );
    if (free) placed.push({ ...label, ...free });
  }
  return placed;
}
