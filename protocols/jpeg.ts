import { decode } from 'jpeg-js';
import type { Frame } from '../core/values/frame.ts';
import { type Decoder, frameDecoder } from './decoder.ts';

const START = Buffer.of(0xff, 0xd8, 0xff);
const END = Buffer.of(0xff, 0xd9);
const START_OF_SCAN = 0xda;
/** The markers of baseline, extended and progressive pictures, whose segments give the size. */
const START_OF_FRAME = [0xc0, 0xc1, 0xc2];
const LARGEST_BYTES = 16 * 1024 * 1024;

export const isJpeg = (bytes: Uint8Array): boolean => START.equals(bytes.subarray(0, START.length));

/** A decoder that cuts a stream of JPEG pictures apart. One that is cut short by the next is dropped. */
export const jpegDecoder = (): Decoder<Uint8Array> =>
  frameDecoder((stream, at) => {
    if (stream[at] !== START[0]) return 'noise';
    const bytes = stream.subarray(at, at + LARGEST_BYTES);
    const unfinished = bytes.length < LARGEST_BYTES ? 'partial' : 'noise';
    if (bytes.length < START.length) return 'partial';
    if (!isJpeg(bytes)) return 'noise';
    const [next, header] = [bytes.indexOf(START, 2), readHeader(bytes)];
    const end = header ? bytes.indexOf(END, header.length) : -1;
    if (next >= 0 && (end < 0 || next < end)) return 'noise';
    if (end < 0) return unfinished;
    const length = end + END.length;
    return { message: Uint8Array.prototype.slice.call(bytes, 0, length), length };
  });

/**
 * The frame that some JPEG bytes show. They are decoded when a pixel is first read, by plain JavaScript, so that the
 * same bytes give the same pixels on any machine.
 *
 * @example
 * frameFromJpeg(readFileSync('dock.jpg'), 0).pixel(10, 20); // 0xRRGGBB
 */
export function frameFromJpeg(jpeg: Uint8Array, time: number): Frame {
  const header = readHeader(Buffer.from(jpeg.buffer, jpeg.byteOffset, jpeg.length));
  if (!header) throw new Error('The bytes of a frame are not a JPEG picture.');
  const { width, height } = header;
  let rgb: Uint8Array | undefined;
  return {
    width,
    height,
    time,
    jpeg,
    pixel(u, v) {
      rgb ??= decode(jpeg, { useTArray: true, formatAsRGBA: false }).data;
      const at = 3 * (v * width + u);
      return ((rgb[at] ?? 0) << 16) | ((rgb[at + 1] ?? 0) << 8) | (rgb[at + 2] ?? 0);
    },
  };
}

/** Walks the segments before the compressed data. Each is a marker, then its length in two bytes. */
function readHeader(bytes: Buffer): { width: number; height: number; length: number } | undefined {
  let size: { width: number; height: number } | undefined;
  for (let at = 2; bytes[at] === 0xff && at + 9 <= bytes.length; at += 2 + bytes.readUInt16BE(at + 2)) {
    const marker = bytes.readUInt8(at + 1);
    if (marker === START_OF_SCAN) return size && { ...size, length: at };
    if (START_OF_FRAME.includes(marker))
      size = { height: bytes.readUInt16BE(at + 5), width: bytes.readUInt16BE(at + 7) };
  }
  return undefined;
}
