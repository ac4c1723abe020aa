// iRobot's Create 2 Open Interface, as in its specification of 10 August 2016.
import { type Decoder, frameDecoder, textOf } from './decoder.ts';

/** Millimetres a second. */
export const CREATE2_TOP_SPEED = 500;

export const STREAM_HEADER = 19;
export const BARE = { reset: 7, start: 128, safe: 131, full: 132, seekDock: 143, stop: 173 } as const;
export const DRIVE_DIRECT = 145;
export const STREAM = 148;
export const PAUSE_OR_RESUME = 150;
/** The first word that the robot prints as it boots. */
const BANNER = 'bl-start';

export type Create2Command =
  | { readonly type: keyof typeof BARE | 'pause' | 'resume' }
  /** In millimetres a second. */
  | { readonly type: 'drive'; readonly left: number; readonly right: number }
  | { readonly type: 'stream'; readonly packets: readonly number[] };

/** The number of each sensor packet. */
export const PACKETS = {
  bumpsAndDrops: 7,
  cliffLeft: 9,
  cliffFrontLeft: 10,
  cliffFrontRight: 11,
  cliffRight: 12,
  virtualWall: 13,
  millivolts: 22,
  charge: 25,
  capacity: 26,
  cliffFrontLeftSignal: 29,
  chargers: 34,
  mode: 35,
  leftCount: 43,
  rightCount: 44,
} as const;

export type Packet = keyof typeof PACKETS;
/** Values are unsigned, the encoder counts too: only their differences modulo 65536 mean anything. */
export type Create2Sensors<Of extends Packet = Packet> = Readonly<Record<Of, number>>;

const WIDE: readonly Packet[] = ['millivolts', 'charge', 'capacity', 'cliffFrontLeftSignal', 'leftCount', 'rightCount'];
export const sizeOf = (packet: Packet): number => (WIDE.includes(packet) ? 2 : 1);
export const wide = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];
export const sum = (bytes: readonly number[]): number => bytes.reduce((total, byte) => total + byte, 0);

/** @example encodeCreate2Command({ type: 'drive', left: -200, right: 200 }); // 145 0 200 255 56 */
export function encodeCreate2Command(command: Create2Command): Uint8Array {
  switch (command.type) {
    case 'drive': {
      const { left, right } = command;
      if (![left, right].every((speed) => Number.isInteger(speed) && Math.abs(speed) <= CREATE2_TOP_SPEED)) {
        throw new RangeError(`a Create 2 takes whole speeds up to ${CREATE2_TOP_SPEED} mm/s, not ${left}, ${right}`);
      }
      return Uint8Array.of(DRIVE_DIRECT, ...wide(right), ...wide(left));
    }
    case 'stream':
      return Uint8Array.of(STREAM, command.packets.length, ...command.packets);
    case 'pause':
    case 'resume':
      return Uint8Array.of(PAUSE_OR_RESUME, Number(command.type === 'resume'));
    default:
      return Uint8Array.of(BARE[command.type]);
  }
}

/**
 * Finds the stream frames that hold just these packets. The checksum has only 8 bits and the header can occur in data,
 * so the length and every packet number must match too.
 *
 * @example
 * create2FrameDecoder(['virtualWall'])(Uint8Array.of(19, 2, 13, 0, 222)); // [{ virtualWall: 0 }]
 */
export function create2FrameDecoder<Of extends Packet>(packets: readonly Of[]): Decoder<Create2Sensors<Of>> {
  const bodySize = sum(packets.map((packet) => 1 + sizeOf(packet)));
  const length = bodySize + 3;
  return frameDecoder((bytes, start) => {
    if (bytes[start] !== STREAM_HEADER) return 'noise';
    const frame = bytes.subarray(start, start + length);
    if (frame.length < length) return 'partial';
    if (frame[1] !== bodySize || sum([...frame]) % 256 !== 0) return 'noise';
    const message = {} as Record<Of, number>;
    let at = 2;
    for (const packet of packets) {
      if (frame[at] !== PACKETS[packet]) return 'noise';
      message[packet] = frame.readUIntBE(at + 1, sizeOf(packet));
      at += 1 + sizeOf(packet);
    }
    return { message, length };
  });
}

/** Takes a stream's bytes, cut anywhere, and says whether they complete the banner of a boot. */
export function create2BootWatch(): (bytes: Uint8Array) => boolean {
  let rest = '';
  return (bytes) => {
    const text = rest + textOf(bytes);
    rest = text.slice(1 - BANNER.length);
    return text.includes(BANNER);
  };
}
