import { dirname } from 'node:path';
import { z } from 'zod';
import { Datum } from '../../core/files/datum.ts';
import { partOf } from '../../core/files/fields.ts';
import { InputError, Problems, startOf } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import { parseYaml } from '../../core/files/yaml.ts';
import { FREE, OCCUPIED, type OccupancyGrid, UNKNOWN } from '../../core/kernel/floor-map.ts';
import { matchName } from '../../core/values/names.ts';
import { angle, length } from '../../core/values/quantities.ts';
import { readBySchema } from '../by-schema.ts';
import { pathFrom } from '../shipped.ts';
import { type GreyImage, readImage } from './image.ts';

/** Map savers draw unknown cells in this grey. Many also write a `free_thresh` under which it would read as free. */
const SAVED_UNKNOWN = { grey: 205, freeThreshold: 0.25 };

const threshold = z.number().min(0).max(1);

const settingsSchema = z
  .strictObject({
    image: z.string().min(1),
    resolution: length.positive(),
    origin: z.tuple([length, length, angle], { error: 'Write [x, y, yaw], in metres and radians.' }),
    negate: z.boolean().default(false),
    occupied_thresh: threshold.default(0.65),
    free_thresh: threshold.default(0.196),
    mode: z.enum(['trinary', 'scale', 'raw']).default('trinary'),
  })
  .refine((map) => map.free_thresh <= map.occupied_thresh, {
    path: ['free_thresh'],
    message: 'It must be no more than occupied_thresh. Swap them.',
  });

type Settings = z.output<typeof settingsSchema>;

/** The trials of a mission share its parsed files, and so its maps. */
const grids = new WeakMap<Datum, OccupancyGrid>();

export const isRosMap = (datum: Datum): boolean => datum.entries().some(([key]) => matchName(key, ['image']));

export const imageFileOf = (datum: Datum): string =>
  pathFrom(dirname(datum.place.file), String(partOf(datum, 'image')?.value));

/** Reads the YAML of a ROS map, and its image. Throws an `InputError` that lists every mistake. */
export function readRosMap(datum: Datum): OccupancyGrid {
  const known = grids.get(datum);
  if (known) return known;
  const problems = new Problems();
  // Other tools keep keys of their own in these files, and ROS passes over them.
  const own = datum.entries().filter(([key]) => matchName(key, Object.keys(settingsSchema.shape)));
  const settings = readBySchema(settingsSchema, Datum.of(new Map(own), datum.place), problems) as Settings;
  problems.throwIfErrors();
  const { place } = partOf(datum, 'image') ?? datum;
  const grid = gridOf(readImage(imageFileOf(datum), place), settings);
  grids.set(datum, grid);
  return grid;
}

/** Reads a ROS map by the path of its YAML. */
export function readRosMapFile(file: string): OccupancyGrid {
  const datum = /\.(pgm|png)$/i.test(file) ? undefined : parseYaml(readTextFile(file), file);
  if (datum && isRosMap(datum)) return readRosMap(datum);
  throw InputError.at(
    startOf(file),
    'This is not the YAML of a ROS map, which has "image" and "resolution". Give that.',
  );
}

function gridOf(image: GreyImage, settings: Settings): OccupancyGrid {
  const { width, height } = image;
  const cells = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0, pixel = (height - 1 - row) * width; column < width; column++, pixel++)
      cells[row * width + column] = cellOf(image.shade(pixel), image.opacity(pixel) === 1, settings);
  }
  const [x, y, heading] = settings.origin;
  return { width, height, resolution: settings.resolution, origin: { x, y, heading }, cells };
}

/** Only a trinary map takes what lies between its thresholds for unknown. In the others that is passable. */
function cellOf(shade: number, isOpaque: boolean, settings: Settings): number {
  const { mode, negate, occupied_thresh: occupied, free_thresh: free } = settings;
  const grey = Math.round(shade * 255);
  if (mode === 'raw') return grey > 100 ? UNKNOWN : grey / 100 >= occupied ? OCCUPIED : FREE;
  if (!isOpaque) return UNKNOWN;
  if (mode === 'trinary' && !negate && grey === SAVED_UNKNOWN.grey && free === SAVED_UNKNOWN.freeThreshold)
    return UNKNOWN;
  // Nav2 compares in single precision, which decides a shade that lies on a threshold.
  const occupancy = Math.fround(negate ? shade : 1 - Math.fround(shade));
  if (occupancy <= Math.fround(free)) return FREE;
  if (occupancy >= Math.fround(occupied)) return OCCUPIED;
  if (mode === 'trinary') return UNKNOWN;
  return Math.round((100 * (occupancy - free)) / (occupied - free)) === 100 ? OCCUPIED : FREE;
}
