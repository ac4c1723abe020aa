import { inspect } from 'node:util';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { isFrame } from '../../core/values/samples.ts';
import { recipeOf } from '../../sim/camera/frame.ts';

/** In characters. An uncompressed picture of 1280 by 720 fits. */
export const LONGEST_EVENT = 4_000_000;
/** Where an event may hold any value of a user's. All else in it is plain data. */
const LOOSE_KEYS = ['value', 'inputs', 'command'];

/** An event as JSON. It never throws, since users' values can be anything, and the mission is waiting. */
export function serialise(event: RunEvent): string {
  try {
    const text = JSON.stringify(event, LOOSE_KEYS.some((key) => key in event) ? plain : undefined);
    if (text.length <= LONGEST_EVENT) return text;
  } catch {
    // A value that holds itself, or whose getter throws, is told in words like one that is too large.
  }
  const inWords = (value: unknown): unknown =>
    typeof value === 'object' || typeof value === 'string' ? brief(value) : value;
  const loose = LOOSE_KEYS.filter((key) => key in event);
  const parts = loose.map((key) => [key, inWords(Reflect.get(event, key))]);
  const message = event.type === 'message' && { message: { ...event.message, data: brief(event.message.data) } };
  return JSON.stringify({ ...event, ...Object.fromEntries(parts), ...message }, plain);
}

const brief = (value: unknown): string =>
  inspect(value, { depth: 2, maxArrayLength: 10, maxStringLength: 200, customInspect: false }).slice(0, 1000);

function plain(this: Record<string, unknown>, key: string, value: unknown): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  // A Buffer's `toJSON` has already made a list of it.
  const original = this[key];
  if (original instanceof Uint8Array)
    return Buffer.from(original.buffer, original.byteOffset, original.length).toString('base64');
  if (isFrame(value)) {
    // The page draws the picture, from its recipe or its JPEG, so that no pixel is touched here.
    const { width, height, time, jpeg } = value;
    return { width, height, time, recipe: recipeOf(value), jpeg };
  }
  if (value instanceof Map) return Object.fromEntries(value);
  return value instanceof Set || ArrayBuffer.isView(value) ? Array.from(value as Iterable<unknown>) : value;
}
