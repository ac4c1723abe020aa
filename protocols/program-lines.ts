// The JSON lines between a run and a program that holds skills. docs/guide/python.md describes them.
import { encode as encodeJpeg } from 'jpeg-js';
import { z } from 'zod';
import type { CallRequest, Reply } from '../core/contracts/program.ts';
import type { Data } from '../core/kernel/task.ts';
import type { Frame } from '../core/values/frame.ts';
import { suggest } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { explain, type Parsed, show } from '../core/values/ports.ts';
import { duration } from '../core/values/quantities.ts';
import { rgbOf } from '../core/values/rgb.ts';
import { isFrame } from '../core/values/samples.ts';

export const PROGRAM_VERSION = 1;
const JPEG_QUALITY = 90;

const table = <Value extends z.ZodType>(value: Value) => z.record(z.string(), value);
const names = z.array(z.string().min(1)).default([]);

const flag = z.boolean().default(false);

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
const skill = z.strictObject({
  ...common,
  outputs: ports,
  drives: names,
  emits: names,
  repeatable: flag,
  approaches: flag,
  pushes: flag,
  // Its answer comes from another process, so it never ends within its tick.
  ends: z.enum(['later', 'never']).default('later'),
  canFail: z.boolean().default(true),
});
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

const isText = (value: unknown): boolean => typeof value === 'string';
const isListOf = (value: unknown, fits: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(fits);

function isWait(value: unknown): boolean {
  if (!isRecord(value)) return false;
  const { sensors = [], seconds } = value;
  if (!isListOf(sensors, isText)) return false;
  return seconds === undefined ? (sensors as string[]).length > 0 : typeof seconds === 'number' && seconds >= 0;
}

/** What each key of a reply holds. They are checked by hand, since a schema shows in the time of a round trip. */
const REPLY_KEYS = new Map<string, readonly [fits: (value: unknown) => boolean, what: string]>([
  ['commands', [isRecord, 'a command for each actuator']],
  ['sample', [() => true, 'anything']],
  ['progress', [() => true, 'anything']],
  ['logs', [(value) => isListOf(value, isText), 'a list of texts']],
  ['reports', [isRecord, 'values by name']],
  ['emits', [(value) => isListOf(value, (item) => isRecord(item) && isText(item.event)), 'a list of { event, data }']],
  ['wait', [isWait, 'a list of "sensors", a number of "seconds" or both']],
  ['done', [isRecord, 'outputs by name']],
  ['fail', [isText, 'a reason, as text']],
]);

/** What comes before the declaration is the noise of a program's start, such as a library's banner. */
export const isHello = (line: string): boolean => /^\s*\{.*"marsupial"\s*:/.test(line);

export function readHello(value: unknown): Parsed<Hello> {
  const version = (value as Partial<Hello> | undefined)?.marsupial;
  if (version !== PROGRAM_VERSION)
    return { ok: false, why: `It speaks version ${version}, and this release speaks ${PROGRAM_VERSION}.` };
  const { data, error } = hello.safeParse(value);
  return error ? { ok: false, why: explain(error.issues[0] as z.core.$ZodIssue, value) } : { ok: true, value: data };
}

export function readReply(value: unknown): Parsed<Reply> {
  const reply = isRecord(value) ? value : {};
  for (const key in reply) {
    const rule = REPLY_KEYS.get(key);
    if (!rule) return { ok: false, why: `A reply has no ${show(key)}. ${suggest(key, REPLY_KEYS.keys())}` };
    if (!rule[0](reply[key])) return { ok: false, why: `"${key}" holds ${rule[1]}.` };
  }
  const endings = Number('wait' in reply) + Number('done' in reply) + Number('fail' in reply);
  return endings === 1
    ? { ok: true, value: reply }
    : { ok: false, why: 'A reply has one of "wait", "done" and "fail".' };
}

export const startLine = (robot: string, time: number, { name, inputs, seed, specs, resumed }: CallRequest): string =>
  lineOf({ type: 'start', time, name, robot, inputs, seed, specs, resumed });

export function wakeLine(time: number, given: Data, format: CallRequest['frames']): string {
  const samples: Record<string, unknown> = {};
  let frames: Record<string, unknown> | undefined;
  for (const name in given) {
    const sample = given[name];
    if (isFrame(sample)) frames = { ...frames, [name]: pictureOf(sample, format) };
    else samples[name] = sample;
  }
  return lineOf({ type: 'wake', time, samples, frames });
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
