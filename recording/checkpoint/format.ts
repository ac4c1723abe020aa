import { createHash } from 'node:crypto';
import { z } from 'zod';
import { InputError, startOf } from '../../core/files/problem.ts';
import { LARGEST_FILE_BYTES } from '../../core/files/text-file.ts';
import type { Saved } from '../../core/kernel/savepoint.ts';
import { isRecord, orNothing } from '../../core/values/plain-data.ts';
import { parseExact, stringifyExact } from '../exact-json.ts';
import type { RecordedResult } from '../header.ts';
import type { Shape } from './shape.ts';

const FORMAT = 'marsupial-checkpoint';
const VERSION = 1;
const HEAD_BYTES = 256;
/** As deep as `stringifyExact` goes. */
const DEEPEST = 500;
const STORABLE = /^\[object (Date|Map|Set|\w+\d\w*Array)\]$/;

/** What a run must have in common with a checkpoint in order to resume it. */
export interface Identity {
  readonly name: string;
  readonly fingerprint: string;
  /** A hash of each shipped machine's state graph. 0.1.0 wrote none. */
  readonly graphs?: Readonly<Record<string, string>>;
  /** 0.1.0 wrote none. */
  readonly shape?: Shape | undefined;
  readonly seed: number;
  readonly set: Readonly<Record<string, unknown>>;
  /** A value from `--set` that holds a secret is not stored. Only its name is, so that a resume can ask for it. */
  readonly withheld?: readonly string[];
  readonly params: Readonly<Record<string, unknown>>;
}

export interface CheckpointContent {
  readonly mission: Identity;
  /** The robots that ran in the process, whether in real time, and whether on a rig. */
  readonly site: { readonly robots: readonly string[]; readonly isReal: boolean; readonly hasRig: boolean };
  /** On the run's clock. */
  readonly seconds: number;
  /** It has one of these two. */
  readonly progress?: Saved;
  readonly result?: RecordedResult;
}

const headSchema = z.object({ format: z.literal(FORMAT), version: z.number(), sha256: z.string().optional() });

const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

export const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');

/** Two lines of JSON: the format, its version and the checksum of the second line, and then the content. */
export function formatCheckpoint(content: CheckpointContent): string {
  // In ASCII alone, so that nothing that tidies text can change it.
  const body = stringifyExact(content).replace(/[\u007f-\uffff]/g, escaped);
  if (body.length > LARGEST_FILE_BYTES - HEAD_BYTES)
    throw new RangeError(`it would be over ${LARGEST_FILE_BYTES >> 20} MiB. Keep less on the blackboards`);
  return `${JSON.stringify({ format: FORMAT, version: VERSION, sha256: sha256(body) })}\n${body}\n`;
}

/** Throws an `InputError` unless the text is a whole checkpoint of this version. */
export function parseCheckpoint(text: string, path: string): CheckpointContent {
  const refuse = (message: string): InputError => InputError.at(startOf(path), message);
  const damaged = (how: string): InputError =>
    refuse(
      `The checkpoint is damaged: ${how}. See what the robot has done so far, then move the file aside to start over.`,
    );
  const [first = '', body = '', ...rest] = text.split(/[\r\n]+/).flatMap((line) => line.trim() || []);
  const head = headSchema.safeParse(orNothing(() => JSON.parse(first))).data;
  if (first === '') throw damaged('it is empty');
  if (!head && text.includes(FORMAT)) throw damaged('its first line cannot be read');
  if (!head) throw refuse('This is not a checkpoint, or it is a damaged one. Check the path, or move the file aside.');
  if (head.version !== VERSION)
    throw refuse(`The checkpoint has format version ${head.version}, not ${VERSION}. Use the Marsupial that wrote it.`);
  if (rest.length > 0 || sha256(body) !== head.sha256) throw damaged('its checksum does not match');
  return parseExact(body) as CheckpointContent;
}

/** Tells `hear` of each value that would not come back as it is. Throws if the data cannot be stored at all. */
export function findLosses(value: unknown, hear: (key: string, kind: string) => void, key = '', depth = 0): void {
  if (typeof value === 'function' || typeof value === 'symbol') hear(key, typeof value);
  if (typeof value !== 'object' || value === null || STORABLE.test(Object.prototype.toString.call(value))) return;
  if (depth > DEEPEST) throw new TypeError(`"${key}" holds itself, or nests more than ${DEEPEST} deep`);
  if (!isRecord(value) && !Array.isArray(value)) hear(key, value.constructor.name);
  // A blackboard entry's value goes by the entry's name, and an item by its list's.
  const nameOf = (inner: string): string => (inner === 'value' || Array.isArray(value) ? key : inner);
  for (const [inner, item] of Object.entries(value)) findLosses(item, hear, nameOf(inner), depth + 1);
}
