import type { Point } from './pose.ts';

/** Lines ruled on the floor along both axes, one of each through the origin. Metres. */
export interface LineGrid {
  readonly spacing: number;
  readonly width: number;
}

export const AXES = ['x', 'y'] as const;
export type AxisName = (typeof AXES)[number];

/** The coordinate of the middle of the line that is nearest to this one. */
export const nearestLine = ({ spacing }: LineGrid, coordinate: number): number =>
  Math.round(coordinate / spacing) * spacing;

/** A grid within a rectangle. `from` is the corner with the least x and y. */
interface RuledArea extends LineGrid {
  readonly from: Point;
  readonly to: Point;
}

export const isPainted = (lines: RuledArea, at: Point): boolean =>
  AXES.every((axis) => at[axis] >= lines.from[axis] && at[axis] <= lines.to[axis]) &&
  AXES.some((axis) => Math.abs(at[axis] - nearestLine(lines, at[axis])) <= lines.width / 2);

/** Each line's corners, counter-clockwise. */
export function lineOutlines({ from, to, spacing, width }: RuledArea): Point[][] {
  const [columns, rows] = AXES.map((axis) => {
    const spans: (readonly [number, number])[] = [];
    for (let line = Math.ceil((from[axis] - width / 2) / spacing); line * spacing - width / 2 < to[axis]; line++)
      spans.push([Math.max(line * spacing - width / 2, from[axis]), Math.min(line * spacing + width / 2, to[axis])]);
    return spans;
  });
  const outline = (west: number, east: number, south: number, north: number): Point[] => [
    { x: west, y: south },
    { x: east, y: south },
    { x: east, y: north },
    { x: west, y: north },
  ];
  return [
    ...(columns ?? []).map(([west, east]) => outline(west, east, from.y, to.y)),
    ...(rows ?? []).map(([south, north]) => outline(from.x, to.x, south, north)),
  ];
}
