import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Pixels } from '../algorithms/vision/opencv.ts';
import { InputError, messageOf, startOf } from '../core/files/problem.ts';
import { frameFromJpeg } from '../protocols/jpeg.ts';
import { readImage } from './maps/image.ts';

const JPEG = /\.jpe?g$/i;
const PICTURE = /^[^.].*\.(jpe?g|png|pgm)$/i;

/** Reads a JPEG, a PNG or a PGM. The last two come in grey. Throws an `InputError`. */
export function readPicture(file: string): Pixels {
  if (!JPEG.test(file)) {
    const { width, height, shade } = readImage(file, startOf(file));
    return { width, height, pixel: (u, v) => 0x010101 * Math.round(255 * shade(v * width + u)) };
  }
  try {
    const frame = frameFromJpeg(readFileSync(file), 0);
    // It is decoded at the first read, which is when damage shows.
    frame.pixel(0, 0);
    return frame;
  } catch (error) {
    throw InputError.at(
      startOf(file),
      `Cannot read it as a JPEG (${messageOf(error)}). Check the path, or save it again.`,
    );
  }
}

/** The path itself or, for a folder, the pictures in it. */
export function picturesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => PICTURE.test(name));
  if (names.length === 0)
    throw InputError.at(startOf(path), 'The folder holds no JPEG, PNG or PGM. Name one that does.');
  return names.sort().map((name) => join(path, name));
}
