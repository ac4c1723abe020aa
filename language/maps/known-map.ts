import { z } from 'zod';
import { outlineOfBox, outlinesOfWall } from '../../algorithms/geometry/polygon.ts';
import { blocksOf, gridAround, MOST_CELLS, rasterise } from '../../algorithms/planning/occupancy.ts';
import { InputError, type Place } from '../../core/files/problem.ts';
import type { OccupancyGrid } from '../../core/kernel/floor-map.ts';
import type { Spot } from '../../core/kernel/robot.ts';
import { length } from '../../core/values/quantities.ts';
import { namedObstacles } from '../../core/world/expected-contacts.ts';
import { type Layout, layoutFields } from '../../core/world/layout.ts';

/** A mission's `map`, where it is written out. */
export const layoutSchema = z.strictObject({
  ...layoutFields,
  obstacles: namedObstacles,
  resolution: length.positive().default('5 cm').describe("The side of the planner's cells."),
  room: length.nonnegative().default('5 m').describe('How far the open floor goes on, around all this and the places.'),
});

const MOST_BLOCKS = 50_000;
/** Metres. A ROS map does not say how high its walls are. */
const WALL_HEIGHT = 1;
const WALL_COLOUR = 0x808080;

/** Walls and obstacles, drawn into a grid that also holds the places. */
export function gridOfLayout(
  layout: z.output<typeof layoutSchema>,
  places: readonly Spot[],
  place: Place,
): OccupancyGrid {
  const { walls, obstacles, room, resolution } = layout;
  const outlines = [...walls.flatMap(outlinesOfWall), ...obstacles.map(outlineOfBox)];
  const points = [...outlines.flat(), ...places];
  if (points.length === 0)
    throw InputError.at(place, 'This map is empty. Give it walls or obstacles, or leave it out.');
  const frame = gridAround(points, room, resolution);
  if (frame.width * frame.height > MOST_CELLS)
    throw InputError.at(place, `This map would have over ${MOST_CELLS} cells. Give it a coarser "resolution".`);
  return rasterise(frame, outlines);
}

const obstaclesByGrid = new WeakMap<OccupancyGrid, Layout['obstacles']>();

/** The occupied cells as a world's obstacles. What is unknown is open floor. */
export function obstaclesOf(grid: OccupancyGrid, place: Place): Layout['obstacles'] {
  const obstacles =
    obstaclesByGrid.get(grid) ??
    blocksOf(grid).map(({ x, y, heading, length, width }) => ({
      name: 'map',
      at: { x, y },
      heading,
      size: { length, width, height: WALL_HEIGHT },
      colour: WALL_COLOUR,
    }));
  obstaclesByGrid.set(grid, obstacles);
  if (obstacles.length <= MOST_BLOCKS) return obstacles;
  throw InputError.at(
    place,
    `This map falls into ${obstacles.length} blocks, and a world takes ${MOST_BLOCKS}. Clean it of specks, or crop it.`,
  );
}
