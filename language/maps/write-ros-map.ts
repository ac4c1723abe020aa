import { basename, format, parse } from 'node:path';
import type { OccupancyGrid } from '../../core/kernel/floor-map.ts';

/** The comment in both files, by which the command knows its own map from a user's. */
export const ROS_MAP_MARK = '# Drawn by marsupial map';
/** The greys of free, occupied and unknown cells, as ROS's map saver writes them. */
const GREYS = [254, 0, 205];

export const imageBeside = (yamlFile: string): string => format({ ...parse(yamlFile), base: '', ext: '.pgm' });

/** A ROS map's two files. */
export function rosMapOf(grid: OccupancyGrid, yamlFile: string): { yaml: string; image: Uint8Array } {
  const { width, height, resolution, origin, cells } = grid;
  const pixels = cells.map((_, pixel) => {
    const [column, fromTop] = [pixel % width, Math.floor(pixel / width)];
    return GREYS[cells[(height - 1 - fromTop) * width + column] as number] as number;
  });
  const yaml = [
    ROS_MAP_MARK,
    `image: ${JSON.stringify(basename(imageBeside(yamlFile)))}`,
    'mode: trinary',
    `resolution: ${resolution}`,
    `origin: [${[origin.x, origin.y, origin.heading].map((value) => value.toFixed(6)).join(', ')}]`,
    'negate: 0',
    'occupied_thresh: 0.65',
    'free_thresh: 0.196',
  ];
  const header = Buffer.from(`P5\n${ROS_MAP_MARK}\n${width} ${height}\n255\n`);
  return { yaml: `${yaml.join('\n')}\n`, image: Buffer.concat([header, pixels]) };
}
