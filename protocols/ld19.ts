import { type Decoder, frameDecoder } from './decoder.ts';
import { type Beam, modulo } from './sweep.ts';

export const HEADER = [0x54, 0x2c] as const;
const POINTS = 12;
export const LENGTH = 47;
export const AT = { speed: 2, start: 4, points: 6, end: 42, crc: 46 } as const;
const POLYNOMIAL = 0x4d;
/** In hundredths of a degree, as the angles are. */
const TURN = 36_000;
/** Real frames span about 10 degrees. A limit catches most of the noise that an 8-bit CRC lets through. */
const WIDEST_FRAME = 4500;

/** Twelve beams of an LD06 or LD19, evenly spread from `start` to `end`, in hundredths of a degree. */
export interface Ld19Frame {
  readonly degreesPerSecond: number;
  readonly start: number;
  readonly end: number;
  readonly millimetres: readonly number[];
}

export const ld19Decoder = (): Decoder<Ld19Frame> =>
  frameDecoder((bytes, at) => {
    if (bytes[at] !== HEADER[0]) return 'noise';
    if (bytes.length < at + LENGTH) return 'partial';
    const frame = bytes.subarray(at, at + LENGTH);
    if (frame[1] !== HEADER[1] || crc(frame.subarray(0, AT.crc)) !== frame[AT.crc]) return 'noise';
    const [start, end] = [frame.readUInt16LE(AT.start), frame.readUInt16LE(AT.end)];
    if (start > TURN || end > TURN || modulo(end - start, TURN) > WIDEST_FRAME) return 'noise';
    const millimetres = Array.from({ length: POINTS }, (_, point) => frame.readUInt16LE(AT.points + 3 * point));
    return { message: { degreesPerSecond: frame.readUInt16LE(AT.speed), start, end, millimetres }, length: LENGTH };
  });

export function beamsOf({ start, end, millimetres }: Ld19Frame): Beam[] {
  const step = modulo(end - start, TURN) / (POINTS - 1);
  return millimetres.map((distance, point) => ({
    degrees: ((start + point * step) % TURN) / 100,
    range: distance / 1000,
  }));
}

export function crc(bytes: Uint8Array): number {
  let sum = 0;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = ((sum << 1) ^ (sum & 0x80 ? POLYNOMIAL : 0)) & 0xff;
  }
  return sum;
}
