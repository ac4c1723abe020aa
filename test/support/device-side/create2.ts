import {
  BARE,
  type Create2Command,
  type Create2Sensors,
  DRIVE_DIRECT,
  PACKETS,
  PAUSE_OR_RESUME,
  type Packet,
  STREAM,
  STREAM_HEADER,
  sizeOf,
  sum,
  wide,
} from '../../../protocols/create2.ts';
import type { Decoder } from '../../../protocols/decoder.ts';
/**
 * The robot's side. Commands have no delimiter or checksum, so it can only skip the opcodes that it does not know.
 *
 * @example
 * create2CommandDecoder()(Uint8Array.of(128, 131)); // [{ type: 'start' }, { type: 'safe' }]
 */
export function create2CommandDecoder(): Decoder<Create2Command> {
  const bare = new Map(Object.entries(BARE).map(([type, opcode]) => [Number(opcode), type as keyof typeof BARE]));
  const signed = (high = 0, low = 0): number => ((high << 24) >> 16) | low;
  let held: number[] = [];

  const take = (byte: number): Create2Command[] => {
    held.push(byte);
    const [opcode = 0, ...data] = held;
    const wanted = { [DRIVE_DIRECT]: 4, [PAUSE_OR_RESUME]: 1, [STREAM]: 1 + (data[0] ?? 0) }[opcode] ?? 0;
    if (data.length < wanted) return [];
    held = [];
    if (opcode === DRIVE_DIRECT) return [{ type: 'drive', right: signed(...data), left: signed(...data.slice(2)) }];
    if (opcode === PAUSE_OR_RESUME) return [{ type: data[0] ? 'resume' : 'pause' }];
    if (opcode === STREAM) return [{ type: 'stream', packets: data.slice(1) }];
    const type = bare.get(opcode);
    return type ? [{ type }] : [];
  };
  return (chunk) => [...chunk].flatMap(take);
}

/** @example encodeCreate2Frame(['virtualWall'], { virtualWall: 0 }); // 19 2 13 0 222 */
export function encodeCreate2Frame<Of extends Packet>(packets: readonly Of[], sensors: Create2Sensors<Of>): Uint8Array {
  const body = packets.flatMap((packet) => [PACKETS[packet], ...wide(sensors[packet]).slice(-sizeOf(packet))]);
  const frame = [STREAM_HEADER, body.length, ...body];
  return Uint8Array.of(...frame, -sum(frame));
}
