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

export const isOnLine = (grid: LineGrid, point: Point): boolean =>
  AXES.some((axis) => Math.abs(point[axis] - nearestLine(grid, point[axis])) <= grid.width / 2);
