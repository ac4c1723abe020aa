import { readFileSync, statSync } from 'node:fs';
import { convertIndexedToRgb, type DecodedPng, decode, hasPngSignature } from 'fast-png';
import { MOST_CELLS } from '../../algorithms/planning/occupancy.ts';
import { InputError, messageOf, type Place } from '../../core/files/problem.ts';

/** A picture in shades of grey, from 0 for black to 1 for white. */
export interface GreyImage {
  readonly width: number;
  readonly height: number;
  /** Pixels count row by row from the top left. */
  shade(pixel: number): number;
  /** From 0 for transparent to 1 for opaque. */
  opacity(pixel: number): number;
}

const LARGEST_IMAGE_BYTES = 128 * 2 ** 20;
const LONGEST_HEADER = 65_536;
/** Where a PNG file gives its width, and then its height. */
const PNG_SIZE_AT = 16;

/** Reads a PGM or a PNG, whatever its name ends in. An error points at `wantedAt`, the place that names the file. */
export const readImage = (file: string, wantedAt: Place): GreyImage => readImageWith(greyImageOf, file, wantedAt);

export const greyImageOf = (bytes: Buffer): GreyImage => (hasPngSignature(bytes) ? readPng(bytes) : readPgm(bytes));

/** What `parse` throws must give the cause and the fix. */
export function readImageWith<Image>(parse: (bytes: Buffer) => Image, file: string, wantedAt: Place): Image {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile()) throw new Error('there is no such file. Check the path');
    if (stats.size > LARGEST_IMAGE_BYTES) throw new Error(`it is over ${LARGEST_IMAGE_BYTES >> 20} MiB. Crop it`);
    return parse(readFileSync(file));
  } catch (error) {
    throw InputError.at(wantedAt, `Cannot read ${file}: ${messageOf(error)}.`);
  }
}

export function checkSize(width: number, height: number): void {
  if (width * height > MOST_CELLS)
    throw new Error(`it is ${width} by ${height}, over the limit of ${MOST_CELLS} pixels. Crop it`);
  if (width * height === 0) throw new Error('it has no pixels. Save it again');
}

function readPgm(bytes: Buffer): GreyImage {
  const start = bytes.toString('latin1', 0, LONGEST_HEADER);
  const gap = String.raw`(?:\s|#[^\r\n]*[\r\n])+`;
  const header = new RegExp(String.raw`^(?:\xef\xbb\xbf)?\s*P([25])${gap}(\d+)${gap}(\d+)${gap}(\d+)\s`).exec(start);
  if (!header) throw new Error('it is neither a PNG nor a PGM of the kind P2 or P5. Save it as one of those');
  const [kind, width, height, white] = header.slice(1).map(Number) as [number, number, number, number];
  checkSize(width, height);
  if (white < 1 || white > 0xffff)
    throw new Error(`its value for white is ${white}, not from 1 to 65535. Save it again`);
  const body = bytes.subarray(header[0].length);
  const count = width * height;
  const values = kind === 2 ? plainValues(body, count) : rawValues(body, count, white, header[0].endsWith('\r'));
  if (values.length < count) throw new Error(`it ends after ${values.length} of its ${count} pixels. Copy it again`);
  const wrong = values.findIndex((value) => value > white);
  if (wrong >= 0)
    throw new Error(`row ${Math.floor(wrong / width) + 1} has ${values[wrong]}, but white is ${white}. Save it again`);
  return { width, height, shade: (pixel) => (values[pixel] as number) / white, opacity: () => 1 };
}

function rawValues(body: Buffer, count: number, white: number, mayHaveLineFeed: boolean): Uint8Array | Uint16Array {
  const size = white > 0xff ? 2 : 1;
  // A header that was written on Windows ends in two characters.
  const pixels = mayHaveLineFeed && body.length > count * size && body[0] === 0x0a ? body.subarray(1) : body;
  if (size === 1) return pixels.subarray(0, count);
  return Uint16Array.from({ length: Math.min(count, pixels.length >> 1) }, (_, index) =>
    pixels.readUInt16BE(2 * index),
  );
}

function plainValues(body: Buffer, count: number): Uint32Array {
  const values = new Uint32Array(count);
  let read = 0;
  for (const [word] of body.toString('latin1').matchAll(/#[^\r\n]*|[^\s#]+/g)) {
    if (word.startsWith('#')) continue;
    if (!/^\d{1,9}$/.test(word)) throw new Error(`pixel ${read + 1} is "${word.slice(0, 20)}". Write a whole number`);
    if (read === count) throw new Error(`it has more than the ${count} pixels that its header gives. Check its size`);
    values[read++] = Number(word);
  }
  return values.subarray(0, read);
}

function readPng(bytes: Buffer): GreyImage {
  if (bytes.length >= PNG_SIZE_AT + 8) checkSize(bytes.readUInt32BE(PNG_SIZE_AT), bytes.readUInt32BE(PNG_SIZE_AT + 4));
  let png: DecodedPng;
  try {
    png = decode(bytes, { checkCrc: true });
  } catch (error) {
    throw new Error(`it is a damaged PNG (${messageOf(error)}). Save it again`);
  }
  const { width, height, palette, transparency } = png;
  const isIndexed = palette !== undefined && png.channels === 1;
  const [channels, depth] = isIndexed ? [palette[0]?.length ?? 3, 8] : [png.channels, png.depth];
  const data = isIndexed ? convertIndexedToRgb(png) : png.data;
  const white = 2 ** depth - 1;
  const colours = channels > 2 ? 3 : 1;
  const sample = (pixel: number, channel: number): number => {
    if (depth >= 8) return data[pixel * channels + channel] as number;
    // Each row starts on a whole byte, and the first pixel has the highest bits.
    const bit = Math.floor(pixel / width) * Math.ceil((width * depth) / 8) * 8 + (pixel % width) * depth;
    return ((data[bit >> 3] as number) >> (8 - depth - (bit % 8))) & white;
  };
  return {
    width,
    height,
    shade: (pixel) =>
      (colours === 1 ? sample(pixel, 0) : (sample(pixel, 0) + sample(pixel, 1) + sample(pixel, 2)) / 3) / white,
    opacity: (pixel) =>
      channels > colours
        ? sample(pixel, colours) / white
        : Number(isIndexed || !transparency?.every((value, channel) => sample(pixel, channel) === value)),
  };
}
