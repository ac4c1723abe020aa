// DYNAMIXEL Protocol 2.0 and the X series' control table, as ROBOTIS's e-Manual has them.
import { type Decoder, frameDecoder, textOf } from './decoder.ts';

const HEADER = Buffer.of(0xff, 0xff, 0xfd, 0x00);
/** The header, an id and a length. */
const HEAD_LENGTH = 7;
/** Of an instruction, its parameters and a CRC. A damaged length holds up no more than this. */
const LONGEST_BODY = 255;
const POLYNOMIAL = 0x8005;

const BROADCAST = 0xfe;
export const INSTRUCTION = { ping: 0x01, status: 0x55, syncRead: 0x82, syncWrite: 0x83 } as const;
export const COUNTS_PER_TURN = 4096;
/** Radians a second: 0.229 rpm. */
export const VELOCITY_UNIT = (0.229 * 2 * Math.PI) / 60;

/** Each register's address and size. */
const REGISTERS = {
  driveMode: [10, 1],
  operatingMode: [11, 1],
  homingOffset: [20, 4],
  maxPosition: [48, 4],
  minPosition: [52, 4],
  torque: [64, 1],
  hardwareError: [70, 1],
  busWatchdog: [98, 1],
  profileVelocity: [112, 4],
  goal: [116, 4],
  position: [132, 4],
} as const;
export type Register = keyof typeof REGISTERS;
export type Registers<Name extends Register = Register> = Readonly<Record<Name, number>>;

/** The first parameter of a status is its error byte. */
export interface Packet {
  readonly id: number;
  readonly instruction: number;
  readonly parameters: Buffer;
}

export function encodePacket({ id, instruction, parameters }: Packet): Buffer {
  const body = replaced(Buffer.of(instruction, ...parameters), '\xff\xff\xfd', '\xff\xff\xfd\xfd');
  const packet = Buffer.concat([HEADER, Buffer.of(id), wordOf(body.length + 2), body]);
  return Buffer.concat([packet, wordOf(crc(packet))]);
}

export const packetDecoder = (): Decoder<Packet> =>
  frameDecoder((stream, at) => {
    const bytes = stream.subarray(at);
    if (!HEADER.subarray(0, bytes.length).equals(bytes.subarray(0, HEADER.length))) return 'noise';
    if (bytes.length < HEAD_LENGTH) return 'partial';
    const length = HEAD_LENGTH + bytes.readUInt16LE(HEAD_LENGTH - 2);
    if (length < HEAD_LENGTH + 3 || length > HEAD_LENGTH + LONGEST_BODY) return 'noise';
    // Stuffing keeps a header out of a body, so one that follows shows that this packet was cut short.
    if (bytes.length < length) return bytes.includes(HEADER, 1) ? 'noise' : 'partial';
    if (crc(bytes.subarray(0, length - 2)) !== bytes.readUInt16LE(length - 2)) return 'noise';
    const body = replaced(bytes.subarray(HEAD_LENGTH, length - 2), '\xff\xff\xfd\xfd', '\xff\xff\xfd');
    return {
      message: { id: bytes.readUInt8(4), instruction: body.readUInt8(0), parameters: body.subarray(1) },
      length,
    };
  });

export const ping = (): Buffer => broadcast(INSTRUCTION.ping, []);

/** The stretch of the control table that holds these registers, which are in the order of their addresses. */
export function spanOf(names: readonly Register[]): { readonly address: number; readonly length: number } {
  const [[address], [last, size]] = [REGISTERS[names[0] as Register], REGISTERS[names.at(-1) as Register]];
  return { address, length: last + size - address };
}

/** Each servo answers with a status, after the one before it. */
export function syncRead(names: readonly Register[], ids: readonly number[]): Buffer {
  const { address, length } = spanOf(names);
  return broadcast(INSTRUCTION.syncRead, [wordOf(address), wordOf(length), Buffer.from(ids)]);
}

export function registersIn<Name extends Register>(names: readonly Name[], data: Buffer): Registers<Name> {
  const start = spanOf(names).address;
  const values = names.map((name) => [name, data.readIntLE(REGISTERS[name][0] - start, REGISTERS[name][1])]);
  return Object.fromEntries(values);
}

/** The registers must adjoin. No servo answers. `rows` are each servo's id, and then its values. */
export function syncWrite(names: readonly Register[], rows: readonly (readonly number[])[]): Buffer {
  const { address, length } = spanOf(names);
  const data = rows.map(([id = 0, ...values]) => {
    const row = Buffer.alloc(1 + length, id);
    for (const [index, name] of names.entries())
      row.writeIntLE(values[index] as number, 1 + REGISTERS[name][0] - address, REGISTERS[name][1]);
    return row;
  });
  return broadcast(INSTRUCTION.syncWrite, [wordOf(address), wordOf(length), ...data]);
}

const HARDWARE_ERRORS = ['input voltage', undefined, 'overheating', 'encoder', 'electrical shock', 'overload'];

export const hardwareErrorsIn = (bits: number): string[] =>
  HARDWARE_ERRORS.flatMap((name, bit) => (name && bits & (1 << bit) ? name : []));

const broadcast = (instruction: number, parts: readonly Buffer[]): Buffer =>
  encodePacket({ id: BROADCAST, instruction, parameters: Buffer.concat(parts) });

const wordOf = (value: number): Buffer => Buffer.of(value & 0xff, value >> 8);

const replaced = (bytes: Buffer, from: string, to: string): Buffer =>
  Buffer.from(textOf(bytes).replaceAll(from, to), 'latin1');

/** CRC-16/BUYPASS, which the package `crc` lacks. */
function crc(bytes: Uint8Array): number {
  let sum = 0;
  for (const byte of bytes) {
    sum ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) sum = ((sum << 1) ^ (sum & 0x8000 ? POLYNOMIAL : 0)) & 0xffff;
  }
  return sum;
}
