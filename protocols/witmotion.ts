// WitMotion's standard serial protocol, as the WT901's data sheet has it: 0x55, a type, four words and their sum.
import { type Decoder, frameDecoder } from './decoder.ts';

const HEADER = 0x55;
const LENGTH = 11;
const TYPES = { first: 0x50, rates: 0x52, angles: 0x53, last: 0x5a };
/** What a word of 32768 stands for, in radians a second and in radians: 2000 deg/s and 180 deg. */
const FULL_SCALE = { rates: (2000 * Math.PI) / 180, angles: Math.PI };

/** About the sensor's own axes, by the right-hand rule, in radians. The angles turn about z, then y, then x. */
export type WitFrame =
  | { readonly type: 'rates' | 'angles'; readonly x: number; readonly y: number; readonly z: number }
  | { readonly type: 'other' };

export const witDecoder = (): Decoder<WitFrame> =>
  frameDecoder<WitFrame>((bytes, at) => {
    if (bytes[at] !== HEADER) return 'noise';
    if (bytes.length < at + LENGTH) return 'partial';
    const frame = bytes.subarray(at, at + LENGTH);
    const sum = frame.subarray(0, -1).reduce((total, byte) => total + byte) % 256;
    const code = frame.readUInt8(1);
    if (sum !== frame.at(-1) || code < TYPES.first || code > TYPES.last) return 'noise';
    const type = (['rates', 'angles'] as const).find((name) => TYPES[name] === code);
    if (!type) return { message: { type: 'other' }, length: LENGTH };
    const word = (index: number): number => (frame.readInt16LE(2 + 2 * index) / 32_768) * FULL_SCALE[type];
    return { message: { type, x: word(0), y: word(1), z: word(2) }, length: LENGTH };
  });
