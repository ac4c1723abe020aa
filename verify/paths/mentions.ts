import { types } from 'node:util';
import * as xstate from 'xstate';
import type { Data } from '../../core/kernel/task.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { parseMeasure } from '../../core/values/units.ts';
import { closureOf } from './closure.ts';

export type Constant = string | number;

/** What some code speaks of. It only suggests data to try: what the code makes of them is found by running it. */
export interface Mentions {
  readonly words: ReadonlySet<string>;
  readonly constants: readonly Constant[];
}

/** Comments, and the counters that Jest adds to measure coverage. */
const IGNORED = String.raw`\/\/.*|\/\*[^]*?\*\/|cov_\w+\(\)[.\w[\]]*`;
const TEXT = String.raw`"(?<double>[^"\n]*)"|'(?<single>[^'\n]*)'`;
const NUMBER = String.raw`(?<sign>-\s*)?(?<digits>0x[\da-f]+|\d[\d_]*(?:\.\d+)?(?:e-?\d+)?)`;
const UNIT = String.raw`(?<unit> ?(?!and\b|or\b)[\p{L}%°][\p{L}/^\d]*)?`;
const TOKEN = new RegExp(String.raw`${IGNORED}|${TEXT}|(?<word>[\p{L}_$][\p{L}\d_$]*)|${NUMBER}${UNIT}`, 'giu');
/** Text that code compares with something other than data. */
const NOISE = ['event', 'string', 'number', 'boolean', 'object', 'function', 'undefined'];
/** How far calls from a guard to other functions are followed. */
const DEEPEST_CALL = 2;
const MOST_ITEMS = 16;

/** Reads a guard of any form: an expression, a function, a name with params, or `and`, `or` and `not` of those. */
export function mentionsOf(guard: unknown, named: Data): Mentions {
  const words = new Set<string>();
  const constants = new Set<Constant>();
  const seen = new Set<unknown>();

  const readText = (text: string): void => {
    for (const { groups: { double, single, word, sign, digits, unit = '' } = {} } of text.matchAll(TOKEN)) {
      const quoted = double ?? single;
      if (quoted !== undefined && !NOISE.includes(quoted)) constants.add(quoted);
      if (word ?? quoted) words.add(String(word ?? quoted));
      if (digits === undefined) continue;
      const size = quantityIn(digits + unit) ?? Number(digits.replaceAll('_', ''));
      constants.add(size);
      if (sign && size !== 0) constants.add(-size);
    }
  };
  const readValue = (value: unknown, depth: number): void => {
    if (seen.has(value) || depth > DEEPEST_CALL) return;
    seen.add(value);
    if (typeof value === 'function') {
      if (depth > 0 && value.name in xstate) return;
      readText(String(value));
      for (const variable of closureOf(value, words)) readValue(variable, depth + 1);
    } else if (types.isRegExp(value)) readText(value.source);
    for (const constant of constantsIn(value)) constants.add(constant);
    if (typeof value === 'string') words.add(value);
    // A compiler may turn an imported name into a field of its module.
    if (isRecord(value)) for (const key of Object.keys(value)) if (words.has(key)) readValue(value[key], depth);
  };
  const readGuard = (part: unknown): void => {
    if (typeof part === 'function' && 'check' in part) (part as { guards?: unknown[] }).guards?.forEach(readGuard);
    else if (isRecord(part)) {
      readGuard(part.type);
      for (const param of isRecord(part.params) ? Object.values(part.params) : [part.params]) readValue(param, 0);
    } else if (typeof part !== 'string') readValue(part, 0);
    else if (/[<>=]/.test(part)) readText(`${part} ${named[part]}`);
    else if (named[part] !== part) readGuard(named[part]);
  };
  readGuard(guard);
  return { words, constants: [...constants] };
}

/** Reads the functions that an action is made of. */
export function mentionsOfAction({ type, params }: Data, named: Data): Mentions {
  const { assignment, collect, event } = Object(typeof type === 'string' ? named[type] : type);
  const parts = [params, assignment, collect, event].flatMap((part) => (isRecord(part) ? Object.values(part) : [part]));
  const code = parts.filter((part) => typeof part === 'function').map((part) => mentionsOf(part, {}));
  return {
    words: new Set(code.flatMap(({ words }) => [...words])),
    constants: code.flatMap(({ constants }) => constants),
  };
}

/** The numbers and the text in a value. The keys of a table count, since data may be looked up in it. */
export function constantsIn(value: unknown, depth = 0): Constant[] {
  if (typeof value === 'number') return Number.isFinite(value) ? [value] : [];
  if (typeof value === 'string') return [value, ...[quantityIn(value) ?? []].flat()];
  if (depth > 2) return [];
  const isList = Array.isArray(value) || types.isSet(value) || types.isMap(value);
  const items = isList ? [...value] : isRecord(value) ? Object.entries(value) : [];
  return items
    .slice(0, MOST_ITEMS)
    .flat()
    .flatMap((item) => constantsIn(item, depth + 1))
    .slice(0, MOST_ITEMS);
}

function quantityIn(text: string): number | undefined {
  const measure = /\d/.test(text) ? parseMeasure(text) : '';
  return typeof measure === 'string' || !measure.dimension ? undefined : measure.value;
}
