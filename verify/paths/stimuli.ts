import type { Data } from '../../core/kernel/task.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { parseMeasure } from '../../core/values/units.ts';
import { guardName } from '../coverage.ts';
import type { Stimulus } from './path.ts';
import type { Situation } from './prediction.ts';

/** What the search cannot guess, since a guard in code hides what it reads. */
export interface Examples {
  /** Messages to try, beside the bare event: `{ event: 'range', data: { metres: 0.4 } }`. */
  readonly messages?: readonly { readonly event: string; readonly data?: unknown; readonly from?: string }[];
  /** For the name of a task, outputs to try: `{ measure: [{ width: 0.2 }, { width: 3 }] }`. */
  readonly outputs?: Readonly<Record<string, readonly Data[]>>;
}

/** All that could happen next and that the machine has a transition for. */
export function stimuliFor(situation: Situation, guards: readonly string[], examples: Examples): Stimulus[] {
  const { snapshot, now, timers, tasks } = situation;
  if (snapshot.status !== 'active') return [];
  const { messages = [], outputs = {} } = examples;
  const transitions = snapshot._nodes.flatMap((node) => [...node.transitions.values()].flat());
  const types = new Set(transitions.map(({ eventType }) => eventType));
  // A guard of an `always` reads the event that led to it, so those of the whole machine count.
  const guessed = (type: string, part: 'data' | 'output'): unknown[] => {
    const own = transitions.flatMap(({ eventType, guard }) => (eventType === type ? (guardName(guard) ?? []) : []));
    return examplesFor([...own, ...guards], part, snapshot.context);
  };

  const arrivals = [...types].flatMap((type): Stimulus[] => {
    if (type.startsWith('xstate.')) return [];
    const message = type.replace(/\*$/, 'anything');
    const given = messages.filter(
      ({ event }) => event === type || (type.endsWith('*') && event.startsWith(type.slice(0, -1))),
    );
    return [
      ...given.map(({ event, ...rest }) => ({ message: event, ...rest })),
      ...guessed(type, 'data').map((data) => ({ message, data })),
      { message },
    ];
  });
  const endings = [...tasks].flatMap(([{ id }, task]): Stimulus[] => {
    const [done, error] = [`xstate.done.actor.${id}`, `xstate.error.actor.${id}`];
    const given = Object.entries(outputs).find(([name]) => `/${task}`.replace('/actor ', '/').endsWith(`/${name}`));
    const results = [...(given?.[1] ?? []), ...guessed(done, 'output').filter(isRecord)];
    return [
      ...(types.has(done) ? [...results.map((output) => ({ succeed: task, output })), { succeed: task }] : []),
      ...(types.has(error) ? [{ fail: task }] : []),
    ];
  });
  return [...arrivals, ...endings, ...timers.map(({ due }) => ({ wait: (due - now) / 1e6 }))];
}

const MOST_EXAMPLES = 500;
const TEXT = /"([^"]*)"|'([^']*)'/g;
const NUMBER = /(?<![\p{L}\d_.])(\d+(?:\.\d+)?)\s*((?!and\b|or\b)[\p{L}%°][\p{L}/^\d]*)?/gu;
const NAME = /[\p{L}_][\p{L}\d_]*/gu;

/**
 * Values for `event.data` or `event.output` that are likely to make each of some guards true, and false.
 * Every field that the guards read is tried at, below and above each value that they could compare it with.
 *
 * @example
 * examplesFor(['event.data.range < 2 m'], 'data', {}); // [{ range: 2 }, { range: 1 }, { range: 3 }, ...]
 */
function examplesFor(guards: readonly string[], part: 'data' | 'output', context: Data): unknown[] {
  const field = new RegExp(`\\bevent\\.${part}((?:\\.[\\p{L}\\d_]+)*)`, 'gu');
  const fields = new Map<string, unknown[]>();
  for (const clause of guards.flatMap((guard) => guard.split(/\b(?:and|or)\b|&&|\|\|/))) {
    for (const [, path = ''] of clause.matchAll(field))
      fields.set(path, [...(fields.get(path) ?? []), ...valuesIn(clause.replace(field, ''), context)]);
  }
  let examples: unknown[] = [undefined];
  for (const [path, values] of fields) {
    const keys = path.split('.').slice(1);
    examples = examples.flatMap((example) => around(values).map((value) => withField(example, keys, value)));
    examples.length = Math.min(examples.length, MOST_EXAMPLES);
  }
  return fields.size === 0 ? [] : examples;
}

function valuesIn(clause: string, context: Data): unknown[] {
  const texts = [...clause.matchAll(TEXT)].map(([, double, single]) => double ?? single);
  const rest = clause.replace(TEXT, '');
  const numbers = [...rest.matchAll(NUMBER)].flatMap(({ 0: written, 1: digits, index }) => {
    const size = numberIn(written) ?? Number(digits);
    return rest.slice(0, index).trimEnd().endsWith('-') ? [size, -size] : [size];
  });
  const named = (rest.match(NAME) ?? []).flatMap((name) => (Object.hasOwn(context, name) ? [context[name]] : []));
  return [...texts, ...numbers, ...named.map((value) => numberIn(value) ?? value)];
}

function numberIn(value: unknown): number | undefined {
  const measure = typeof value === 'string' ? parseMeasure(value) : '';
  return typeof measure === 'string' ? undefined : measure.value;
}

/** The values themselves, one in each gap between the numbers, and one that is none of them. */
function around(values: readonly unknown[]): unknown[] {
  const numbers = [...new Set(values.filter((value) => typeof value === 'number'))].sort((a, b) => a - b);
  const gaps = numbers.flatMap((number, index) => [
    (number + (numbers[index - 1] ?? number - 2)) / 2,
    (number + (numbers[index + 1] ?? number + 2)) / 2,
  ]);
  const others = values.some((value) => typeof value === 'string') ? ['something else'] : [true, false];
  return [...new Set([...values, ...(numbers.length > 0 ? gaps : others)])];
}

function withField(whole: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  const record = isRecord(whole) ? whole : {};
  return key === undefined ? value : { ...record, [key]: withField(record[key], rest, value) };
}
