import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Pixels } from '../algorithms/vision/opencv.ts';
import { InputError, messageOf, startOf } from '../core/files/problem.ts';
import { frameFromJpeg, isJpeg } from '../protocols/jpeg.ts';
import { checkSize, type GreyImage, greyImageOf, readImageWith } from './maps/image.ts';

const PICTURE = /^[^.].*\.(jpe?g|png|pgm)$/i;

/** Reads a JPEG, a PNG or a PGM, whatever its name ends in. The last two come in grey. Throws an `InputError`. */
export const readPicture = (file: string): Pixels =>
  readImageWith((bytes) => (isJpeg(bytes) ? readJpeg(bytes) : onWhite(greyImageOf(bytes))), file, startOf(file));

function readJpeg(bytes: Buffer): Pixels {
  const frame = unlessDamaged(() => frameFromJpeg(bytes, 0));
  checkSize(frame.width, frame.height);
  // It is decoded at the first read, which is when damage shows.
  unlessDamaged(() => frame.pixel(0, 0));
  return frame;
}

function unlessDamaged<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new Error(`it is a damaged JPEG (${messageOf(error)}). Save it again`);
  }
}

/** As it would be printed. A drawing's transparent background is often stored as black. */
const onWhite = ({ width, height, shade, opacity }: GreyImage): Pixels => ({
  width,
  height,
  pixel: (u, v) => 0x010101 * Math.round(255 * (1 - opacity(v * width + u) * (1 - shade(v * width + u)))),
});

/** The path itself or, for a folder, the pictures in it. */
export function picturesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => PICTURE.test(name));
  if (names.length === 0)
    throw InputError.at(startOf(path), 'The folder holds no JPEG, PNG or PGM. Name one that does.');
  return names.sort().map((name) => join(path, name));
}
