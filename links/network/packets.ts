import { z } from 'zod';
import { PARCEL_KINDS } from '../../core/contracts/link.ts';
import { orNothing } from '../../core/values/plain-data.ts';
import { explain } from '../../core/values/ports.ts';
import { LARGEST_PAYLOAD, LONGEST_EVENT } from '../talk/payloads.ts';
import { contractSchema } from './contract.ts';

export const WIRE_VERSION = 1;
/** Bytes. It leaves room for the largest payload, and for a long contract. */
export const LARGEST_PACKET = 2 * LARGEST_PAYLOAD;
/** Deeper data would overflow the stack of whoever copies it. */
const DEEPEST = 1000;

const name = z.string().max(1000);
const count = z.int().positive();
const v = z
  .number()
  .refine(
    (given) => given === WIRE_VERSION,
    `it is not in version ${WIRE_VERSION} of the format. Run one release on every robot`,
  );
/** `boot` tells one start of the sender's process from another, and `at` is seconds by that process's own clock. */
const stamp = { boot: name, at: z.number() };

const envelope = z.object({
  life: name,
  kind: z.enum(PARCEL_KINDS).optional(),
  number: count.optional(),
  first: count.optional(),
  answers: name.optional(),
  ack: z.object({ life: name, next: count, held: z.array(count).max(1000).optional() }).optional(),
});

export const PACKET_SCHEMAS = {
  /** A program that speaks for the operator may leave out the stamp. */
  message: z.object({
    v,
    boot: stamp.boot.optional(),
    at: stamp.at.optional(),
    from: name,
    to: name,
    event: z.string().max(LONGEST_EVENT),
    data: z.unknown().optional(),
    envelope: envelope.optional(),
  }),
  presence: z.object({
    v,
    ...stamp,
    from: name,
    status: z.enum(['running', 'success', 'failure', 'timeout', 'stopped']),
    contract: contractSchema.optional(),
    /** See `Claim`. */
    term: z.number().optional(),
    /** It has obeyed the team's stop. */
    halted: z.boolean().optional(),
    /** From a mother to her children: the token that the last `stop --clear` has left. */
    clearance: name.optional(),
  }),
  stop: z.object({ v, from: name, reason: name }),
};

export type PacketType = keyof typeof PACKET_SCHEMAS;
export type Body<Type extends PacketType> = z.infer<(typeof PACKET_SCHEMAS)[Type]>;
/** All that passes between the processes of a team. */
export type Packet = { [Type in PacketType]: { readonly type: Type; readonly body: Body<Type> } }[PacketType];

/** Whether a robot's presence answers a stop. */
export const hasHalted = ({ status, halted }: Body<'presence'>): boolean => status !== 'running' || halted === true;

const clearedSchema = z.object({ v, tokens: z.array(name) });

export const clearedPayload = (tokens: readonly string[]): string => JSON.stringify({ v: WIRE_VERSION, tokens });

/** The tokens that the last few clearings of a stop have left, the newest first. */
export function clearancesIn(payload: Buffer | undefined): string[] {
  const cleared = payload && readJson(clearedSchema, payload);
  return typeof cleared === 'object' ? cleared.tokens : [];
}

/** A way to other processes: a broker, or a radio. */
export interface Carrier {
  /** Returns false if it has been dropped, because the way is down or full. */
  send(packet: Packet): boolean;
  /** Asks for the messages to a robot too. */
  serve?(robot: string): void;
  /** Waits a while for what has been sent to leave. Resolves to whether it has, and a broker holds any stop. */
  close(): Promise<boolean>;
}

/** What a carrier tells of what it receives. `isOld`: a broker had kept it. */
export interface Listener {
  hear(packet: Packet, carrier: Carrier, isOld?: boolean): void;
  /** The way is open, for the first time or again. */
  connected(carrier: Carrier): void;
  warn(text: string): void;
}

/** Reads JSON against a schema, or says what is wrong with it. */
export function readJson<Value extends object>(
  schema: z.ZodType<Value>,
  bytes: Buffer,
  largest = LARGEST_PACKET,
): Value | string {
  if (bytes.length > largest) return `it takes ${bytes.length} bytes, and the limit is ${largest}`;
  const json: unknown = orNothing(() => JSON.parse(bytes.toString()));
  if (json === undefined) return 'it is not JSON';
  if (!isWithinLimits(json, DEEPEST)) return `it holds a number that is too large, or nests more than ${DEEPEST} deep`;
  const { data, error } = schema.safeParse(json);
  return error ? explain(error.issues[0] as z.core.$ZodIssue, json).replace(/\.$/, '') : data;
}

/** A packet, or what is wrong with it. Whatever is said to be a stop is one, however it is written. */
export function readPacket(type: PacketType, bytes: Buffer): Packet | string {
  const body = readJson<object>(PACKET_SCHEMAS[type], bytes);
  if (typeof body !== 'string') return { type, body } as Packet;
  if (type !== 'stop') return body;
  return { type, body: { v: WIRE_VERSION, from: 'operator', reason: bytes.toString('utf8', 0, 200) } };
}

function isWithinLimits(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'number' || Number.isFinite(value);
  return depth > 0 && Object.values(value).every((inner) => isWithinLimits(inner, depth - 1));
}
