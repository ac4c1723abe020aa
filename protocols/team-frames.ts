import { deflateRawSync, inflateRawSync } from 'node:zlib';
import crc32 from 'crc/calculators/crc32';
import type { Decoder } from './decoder.ts';
import { encodeSlip, slipDecoder } from './slip.ts';

const VERSION = 1;
const TYPES = ['message', 'presence', 'stop'] as const;
const [HEAD, CHECK] = [3, 4];

/** One packet of a team on a serial radio. `isUp`: it goes from a child to the mother. */
interface TeamFrame {
  readonly isUp: boolean;
  readonly type: (typeof TYPES)[number];
  readonly json: Buffer;
}

/**
 * In SLIP: the version, the direction, the type, the deflated JSON, and a CRC-32 of them all.
 *
 * @example
 * encodeTeamFrame({ isUp: true, type: 'stop', json: Buffer.from('{}') });
 */
export function encodeTeamFrame({ isUp, type, json }: TeamFrame): Uint8Array {
  const head = Uint8Array.of(VERSION, Number(isUp), TYPES.indexOf(type));
  const frame = Buffer.concat([head, deflateRawSync(json), Buffer.alloc(CHECK)]);
  frame.writeUInt32LE(crc32(frame.subarray(0, -CHECK)) >>> 0, frame.length - CHECK);
  return encodeSlip(frame);
}

/** Drops frames that are damaged, or that hold more than `largest` bytes of JSON. */
export function teamFrameDecoder(largest: number): Decoder<TeamFrame> {
  const packetsIn = slipDecoder(largest);
  return (bytes) => packetsIn(bytes).flatMap((packet) => frameOf(Buffer.from(packet), largest));
}

function frameOf(frame: Buffer, maxOutputLength: number): TeamFrame[] {
  const [version, direction, index = TYPES.length] = frame;
  const [type, body] = [TYPES[index], frame.subarray(0, -CHECK)];
  if (version !== VERSION || !type || body.length < HEAD) return [];
  if (crc32(body) >>> 0 !== frame.readUInt32LE(body.length)) return [];
  try {
    return [{ isUp: direction === 1, type, json: inflateRawSync(body.subarray(HEAD), { maxOutputLength }) }];
  } catch {
    return [];
  }
}
