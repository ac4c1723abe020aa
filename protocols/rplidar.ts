import { type Decoder, type Framing, frameDecoder } from './decoder.ts';
import { type Beam, modulo } from './sweep.ts';

const SYNC = 0xa5;
export const HEALTH_DESCRIPTOR = Buffer.of(SYNC, 0x5a, 3, 0, 0, 0, 0x06);
export const SCAN_DESCRIPTOR = Buffer.of(SYNC, 0x5a, 5, 0, 0, 0x40, 0x81);
export const INFO_DESCRIPTOR = Buffer.of(SYNC, 0x5a, 20, 0, 0, 0, 0x04);
export const INFO_LENGTH = INFO_DESCRIPTOR.length + 20;
const HEALTH_LENGTH = HEALTH_DESCRIPTOR.length + 3;
export const STATUSES = ['good', 'warning', 'error'] as const;
const RECORD = 5;
/** Degrees between neighbouring records. Recordings show up to 13, in either direction. */
const WIDEST_STEP = 20;
/** How many records in a row must fit together for the first to be accepted: when out of step, and when in step. */
const RUN = { finding: 8, following: 3 };

type RplidarBeam = Beam & { readonly type: 'beam'; readonly quality: number; readonly startsTurn: boolean };
export type RplidarMessage =
  | { readonly type: 'health'; readonly status: (typeof STATUSES)[number]; readonly code: number }
  | { readonly type: 'info'; readonly model: number }
  | { readonly type: 'scanning' }
  | RplidarBeam;

export const REQUESTS = {
  stop: Uint8Array.of(SYNC, 0x25),
  reset: Uint8Array.of(SYNC, 0x40),
  info: Uint8Array.of(SYNC, 0x50),
  health: Uint8Array.of(SYNC, 0x52),
  scan: Uint8Array.of(SYNC, 0x20),
} as const;

/** The S series and later regulate their own motor. The high half of `model` tells the series. */
export const motorUnitOf = (model: number): 'pwm' | 'rpm' => (model >> 4 >= 6 ? 'rpm' : 'pwm');

/** PWM runs from 0 to 1023. */
export function motorRequest(unit: 'pwm' | 'rpm', speed: number): Uint8Array {
  const bytes = [SYNC, unit === 'rpm' ? 0xa8 : 0xf0, 2, speed & 0xff, speed >> 8];
  return Uint8Array.of(
    ...bytes,
    bytes.reduce((sum, byte) => sum ^ byte),
  );
}

/**
 * A decoder of an RPLIDAR's standard scan. Records have no checksum, and a quarter of all noise passes their check
 * bits, so one counts only if those after it carry on from its angle. Damage thus also costs the two before it.
 */
export function rplidarDecoder(): Decoder<RplidarMessage> {
  let isInStep = false;
  return frameDecoder<RplidarMessage>((bytes, at) => {
    const found = replyAt(bytes, at) ?? runAt(bytes, at, isInStep ? RUN.following : RUN.finding);
    if (found !== 'partial') isInStep = found !== 'noise' && ['scanning', 'beam'].includes(found.message.type);
    return found;
  });
}

function replyAt(bytes: Buffer, at: number): Framing<RplidarMessage> | undefined {
  if (bytes[at] !== SYNC) return undefined;
  const head = bytes.subarray(at, at + SCAN_DESCRIPTOR.length);
  if (head.length < SCAN_DESCRIPTOR.length) return 'partial';
  if (head.equals(SCAN_DESCRIPTOR)) return { message: { type: 'scanning' }, length: head.length };
  if (head.equals(INFO_DESCRIPTOR))
    return bytes.length < at + INFO_LENGTH
      ? 'partial'
      : { message: { type: 'info', model: bytes.readUInt8(at + head.length) }, length: INFO_LENGTH };
  if (!head.equals(HEALTH_DESCRIPTOR)) return undefined;
  if (bytes.length < at + HEALTH_LENGTH) return 'partial';
  const status = STATUSES[bytes.readUInt8(at + head.length)];
  if (!status) return 'noise';
  return { message: { type: 'health', status, code: bytes.readUInt16LE(at + head.length + 1) }, length: HEALTH_LENGTH };
}

function runAt(bytes: Buffer, at: number, count: number): Framing<RplidarBeam> {
  const run: RplidarBeam[] = [];
  while (run.length < count) {
    const next = at + RECORD * run.length;
    if (bytes.length < next + RECORD) return 'partial';
    const beam = recordAt(bytes, next);
    if (!beam || !follows(run, beam)) return 'noise';
    run.push(beam);
  }
  return { message: run[0] as RplidarBeam, length: RECORD };
}

function follows(run: readonly RplidarBeam[], { degrees, startsTurn }: RplidarBeam): boolean {
  const step = modulo(degrees - (run.at(-1)?.degrees ?? degrees) + 180, 360) - 180;
  return Math.abs(step) <= WIDEST_STEP && !(startsTurn && run.some((beam) => beam.startsTurn));
}

function recordAt(bytes: Buffer, at: number): RplidarBeam | undefined {
  const [flags, angle] = [bytes.readUInt8(at), bytes.readUInt16LE(at + 1)];
  const degrees = (angle >> 1) / 64;
  if ((flags & 1) === ((flags >> 1) & 1) || (angle & 1) === 0 || degrees > 360) return undefined;
  const range = bytes.readUInt16LE(at + 3) / 4000;
  return { type: 'beam', degrees, range, quality: flags >> 2, startsTurn: (flags & 1) === 1 };
}
