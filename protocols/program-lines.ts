// The JSON lines between a run and a program that holds skills. docs/python.md describes them.
import { encode as encodeJpeg } from 'jpeg-js';
import { z } from 'zod';
import type { Frame } from '../core/device-kinds.ts';
import { rgbOf } from '../core/frame-bytes.ts';
import { explain, type Parsed } from '../core/ports.ts';
import type { CallRequest, Reply } from '../core/program.ts';
import { duration } from '../core/quantities.ts';
import type { Data } from '../core/task.ts';

export const PROGRAM_VERSION = 1;
const JPEG_QUALITY = 90;

const table = <Value extends z.ZodType>(value: Value) => z.record(z.string(), value);
const names = z.array(z.string().min(1)).default([]);

const port = z.strictObject({
  type: z.string().optional(),
  choices: z.array(z.string()).min(1).optional(),
  default: z.unknown().optional(),
  optional: z.boolean().optional(),
  summary: z.string().optional(),
});
const ports = table(z.preprocess((given) => (typeof given === 'string' ? { type: given } : given), port)).default({});

const common = {
  name: z.string().min(1),
  summary: z.string().default(''),
  inputs: ports,
  reads: names,
  frames: z.enum(['rgb', 'jpeg']).default('rgb'),
  answerWithin: duration.positive().optional(),
};
const skill = z.strictObject({ ...common, outputs: ports, drives: names, emits: names });
const sensor = z.strictObject({ ...common, publishes: z.string().min(1) });
const hello = z.strictObject({
  marsupial: z.literal(PROGRAM_VERSION),
  skills: z.array(skill).default([]),
  sensors: z.array(sensor).default([]),
});

export type PortDeclaration = z.output<typeof port>;
export type ProgramSkill = z.output<typeof skill>;
export type ProgramSensor = z.output<typeof sensor>;
/** A program's first line, which declares what it holds. */
export type Hello = z.output<typeof hello>;

const reply = z.strictObject({
  commands: table(z.unknown()).optional(),
  sample: z.unknown().optional(),
  logs: z.array(z.string()).optional(),
  reports: table(z.unknown()).optional(),
  emits: z.array(z.strictObject({ event: z.string(), data: z.unknown().optional() })).optional(),
  wait: z.strictObject({ sensors: z.array(z.string()).optional(), seconds: z.number().min(0).optional() }).optional(),
  done: table(z.unknown()).optional(),
  fail: z.string().optional(),
});

/** What comes before the declaration is the noise of a program's start, such as a library's banner. */
export const isHello = (line: string): boolean => /^\s*\{.*"marsupial"\s*:/.test(line);

export function readHello(value: unknown): Parsed<Hello> {
  const version = (value as Partial<Hello> | undefined)?.marsupial;
  if (version === PROGRAM_VERSION) return checked(hello, value);
  return { ok: false, why: `It speaks version ${version}, and this release speaks ${PROGRAM_VERSION}.` };
}

export function readReply(value: unknown): Parsed<Reply> {
  const read = checked(reply, value);
  if (!read.ok) return read;
  const { wait, done, fail } = read.value;
  if (Number(wait !== undefined) + Number(done !== undefined) + Number(fail !== undefined) !== 1)
    return { ok: false, why: 'A reply has one of "wait", "done" and "fail".' };
  if (wait && !wait.sensors?.length && wait.seconds === undefined)
    return { ok: false, why: 'A "wait" has "sensors", "seconds" or both.' };
  return read;
}

function checked<Value>(schema: z.ZodType<Value>, value: unknown): Parsed<Value> {
  const { data, error } = schema.safeParse(value);
  return error ? { ok: false, why: explain(error.issues[0] as z.core.$ZodIssue, value) } : { ok: true, value: data };
}

export const startLine = (robot: string, time: number, { name, inputs, seed, specs }: CallRequest): string =>
  lineOf({ type: 'start', time, name, robot, inputs, seed, specs });

export function wakeLine(time: number, given: Data, format: CallRequest['frames']): string {
  const samples: Record<string, unknown> = {};
  for (const name in given) samples[name] = isFrame(given[name]) ? pictureOf(given[name], format) : given[name];
  return lineOf({ type: 'wake', time, samples });
}

export const cancelLine = (time: number): string => lineOf({ type: 'cancel', time });

/** JSON has no infinities, but most readers take `1e999` for one. A laser's beam with no return needs that. */
function lineOf(message: object): string {
  const plain = JSON.stringify(message);
  if (!plain.includes('null')) return `${plain}\n`;
  const marked = JSON.stringify(message, (_, value) =>
    value === Infinity || value === -Infinity ? `\0\ud800${Math.sign(value)}e999` : value,
  );
  return `${marked.replace(/"\\u0000\\ud800(-?1e999)"/g, '$1')}\n`;
}

const isFrame = (sample: unknown): sample is Frame => typeof (sample as Frame | undefined)?.pixel === 'function';

function pictureOf(frame: Frame, format: CallRequest['frames']): object {
  const { width, height, time } = frame;
  const bytes = format === 'rgb' ? rgbOf(frame) : Buffer.from(frame.jpeg ?? jpegOf(frame));
  return { width, height, time, [format]: bytes.toString('base64') };
}

function jpegOf(frame: Frame): Uint8Array {
  const { width, height } = frame;
  const [rgb, data] = [rgbOf(frame), Buffer.alloc(width * height * 4)];
  for (let index = 0; index < rgb.length; index++) data[index + Math.floor(index / 3)] = rgb[index] as number;
  return encodeJpeg({ width, height, data }, JPEG_QUALITY).data;
}
