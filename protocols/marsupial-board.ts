import crc16ccitt from 'crc/calculators/crc16ccitt';
import type { Decoder } from './decoder.ts';
import { encodeSlip, slipDecoder } from './slip.ts';

// The byte layout is in docs/guide/marsupial-board.md. The order of keys in these tables is the order on the wire.
const VERSION = 1;
const TYPES = { command: 0x01, query: 0x02, team: 0x03, state: 0x81 } as const;
const HEADER_BYTES = 4;
const CRC_BYTES = 2;
const MOST_TEAM_DATA = 32;

const COMMAND = {
  flags: ['acknowledge', 'moveLift', 'moveArm', 'suction'],
  numbers: {
    waist: 'Int16',
    toolHeight: 'Int16',
    reach: 'Int16',
    toolPitch: 'Int16',
    linear: 'Int32',
    angular: 'Int32',
    liftDepth: 'Int32',
    liftRate: 'Uint16',
    servoPulse: 'Uint16',
  },
} as const;

const STATE = {
  flags: ['restarted', 'timedOut', 'stalled', 'contact', 'liftHomed', 'liftMoving', 'liftFault'],
  numbers: {
    leftSpeed: 'Int32',
    rightSpeed: 'Int32',
    leftCount: 'Int32',
    rightCount: 'Int32',
    liftDepth: 'Int32',
    ladder: 'Uint16',
    battery: 'Uint16',
  },
} as const;

const SIZES = { Int16: 2, Uint16: 2, Int32: 4 } as const;

interface Layout {
  readonly flags: readonly string[];
  readonly numbers: Readonly<Record<string, keyof typeof SIZES>>;
}
type Fields<Of extends Layout> = Readonly<Record<Of['flags'][number], boolean> & Record<keyof Of['numbers'], number>>;

/** All that a board is to do. Speeds are in thousandths of an encoder count a second. */
export type BoardCommand = Fields<typeof COMMAND>;
export type BoardState = Fields<typeof STATE>;

type BoardFrame = { readonly address: number; readonly sequence: number } & (
  | { readonly type: 'command' | 'query'; readonly command: BoardCommand }
  | { readonly type: 'state'; readonly state: BoardState }
  | { readonly type: 'team'; readonly task: number; readonly status: number; readonly data: readonly number[] }
);

/** Stops the wheels and the lift, and leaves the servo and the arm as they are. */
export const AT_REST: BoardCommand = unpack(COMMAND, new Uint8Array(sizeOf(COMMAND)));

/**
 * Throws on a value that its field cannot hold, rather than let a speed wrap round into reverse.
 *
 * @example
 * port.write(encodeBoardFrame({ type: 'query', address: 1, sequence: 7, command: AT_REST }));
 */
export function encodeBoardFrame(frame: BoardFrame): Uint8Array {
  const values = [VERSION, frame.address, frame.sequence, TYPES[frame.type], ...payloadOf(frame)];
  const body = Uint8Array.from(values);
  const misfit = values.find((value, index) => body[index] !== value);
  if (misfit !== undefined) throw new RangeError(`${misfit} does not fit in a byte of a ${frame.type} frame`);
  const crc = crc16ccitt(body);
  return encodeSlip([...body, crc & 0xff, crc >> 8]);
}

/**
 * Finds the frames of this version in a stream, whoever sent them.
 *
 * @example
 * const decode = boardDecoder();
 * port.on('data', (chunk) => decode(chunk).forEach(handle));
 */
export function boardDecoder(): Decoder<BoardFrame> {
  const packetsIn = slipDecoder(HEADER_BYTES + 2 + MOST_TEAM_DATA + CRC_BYTES);
  return (chunk) => packetsIn(chunk).flatMap((packet) => frameOf(packet) ?? []);
}

function payloadOf(frame: BoardFrame): Iterable<number> {
  if (frame.type === 'state') return pack(STATE, frame.state);
  if (frame.type !== 'team') return pack(COMMAND, frame.command);
  if (frame.data.length > MOST_TEAM_DATA) throw new RangeError(`a team frame holds at most ${MOST_TEAM_DATA} bytes`);
  return [frame.task, frame.status, ...frame.data];
}

function frameOf(packet: Uint8Array): BoardFrame | undefined {
  const body = packet.subarray(0, -CRC_BYTES);
  const [version, address = 0, sequence = 0, type] = body;
  if (version !== VERSION || crc16ccitt(body) !== new DataView(packet.buffer).getUint16(body.length, true)) return;
  const payload = body.slice(HEADER_BYTES);
  if (type === TYPES.state && payload.length === sizeOf(STATE)) {
    return { type: 'state', address, sequence, state: unpack(STATE, payload) };
  }
  if ((type === TYPES.command || type === TYPES.query) && payload.length === sizeOf(COMMAND)) {
    return { type: type === TYPES.query ? 'query' : 'command', address, sequence, command: unpack(COMMAND, payload) };
  }
  const [task = 0, status, ...data] = payload;
  if (type !== TYPES.team || status === undefined) return;
  return { type: 'team', address, sequence, task, status, data };
}

function sizeOf({ numbers }: Layout): number {
  return Object.values(numbers).reduce((size, type) => size + SIZES[type], 1);
}

function pack(layout: Layout, fields: Readonly<Record<string, number | boolean>>): Uint8Array {
  const bytes = new Uint8Array(sizeOf(layout));
  const view = new DataView(bytes.buffer);
  bytes[0] = layout.flags.reduce((bits, flag, bit) => bits | (Number(fields[flag]) << bit), 0);
  let offset = 1;
  for (const [name, type] of Object.entries(layout.numbers)) {
    const value = Number(fields[name]);
    view[`set${type}`](offset, value, true);
    if (view[`get${type}`](offset, true) !== value) throw new RangeError(`${name} cannot be ${value} in a frame`);
    offset += SIZES[type];
  }
  return bytes;
}

function unpack<Of extends Layout>({ flags, numbers }: Of, bytes: Uint8Array): Fields<Of> {
  const view = new DataView(bytes.buffer);
  const fields: Record<string, number | boolean> = {};
  for (const [bit, flag] of flags.entries()) fields[flag] = (view.getUint8(0) & (1 << bit)) !== 0;
  let offset = 1;
  for (const [name, type] of Object.entries(numbers)) {
    fields[name] = view[`get${type}`](offset, true);
    offset += SIZES[type];
  }
  return fields as Fields<Of>;
}
