import { InputError, startOf } from '../../core/files/problem.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { describeDimension, KINDS, parseMeasure, sameDimension } from '../../core/values/units.ts';

/** Both ends, in SI units. A stated value is both. */
export type Range = readonly [number, number];
type Amount = keyof typeof UNITS;
type Clause = 'from' | 'to' | 'by' | 'at' | 'for' | 'every';

/** Something that is done to a run, as `--fault` describes it. */
export interface Fault extends Partial<Record<'by' | 'at' | 'for' | 'every', Range>> {
  readonly text: string;
  readonly verb: Verb;
  /** A robot, a sensor such as `rover.camera`, or the event whose messages are lost. It may be empty. */
  readonly subject: string;
  readonly from?: string;
  readonly to?: string;
}

interface Grammar {
  readonly example: string;
  /** What its `by` measures. */
  readonly by?: Amount;
  /** It is over at once, so it needs a time. */
  readonly isSudden?: boolean;
  readonly clauses: readonly Clause[];
}

/** The unit that each amount is written in, its size, and the step that drawn values are rounded to. */
export const UNITS = {
  duration: { name: 's', size: 1, step: 0.01 },
  length: { name: 'm', size: 1, step: 0.001 },
  angle: { name: 'deg', size: Math.PI / 180, step: 0.1 },
  ratio: { name: '%', size: 0.01, step: 0.1 },
} as const;

const TIMING = ['at', 'for', 'every'] as const;
const VERBS = {
  lose: { example: 'lose 30% of messages', by: 'ratio', clauses: ['from', 'to', ...TIMING] },
  blackout: { example: 'blackout at 20s for 5s', clauses: TIMING },
  freeze: { example: 'freeze rover.camera at 20s for 2s', clauses: TIMING },
  silence: { example: 'silence rover.camera at 20s for 2s', clauses: TIMING },
  kill: { example: 'kill rover.camera at 20s', clauses: TIMING },
  slip: { example: 'slip rover.left by 20% at 20s for 5s', by: 'ratio', clauses: ['by', ...TIMING] },
  move: { example: 'move rover by 50cm at 20s', by: 'length', isSudden: true, clauses: ['by', 'at', 'every'] },
  turn: { example: 'turn rover by 90deg at 20s', by: 'angle', isSudden: true, clauses: ['by', 'at', 'every'] },
  restart: { example: 'restart rover at 20s for 3s', isSudden: true, clauses: TIMING },
} as const satisfies Record<string, Grammar>;

export type Verb = keyof typeof VERBS;
export const grammarOf = (verb: Verb): Grammar => VERBS[verb];

/** Other words that people use for the same things. */
const SYNONYMS: Readonly<Record<string, Verb>> = {
  ...{ drop: 'lose', loss: 'lose', dead: 'kill', frozen: 'freeze', mute: 'silence', reboot: 'restart' },
  ...{ kidnap: 'move', drag: 'move', push: 'move', rotate: 'turn', skid: 'slip', jam: 'blackout' },
};
const LONGEST_FAULT = 1000;
const SHORTEST_PERIOD = 0.01;
/** Seconds, metres or radians. */
const LARGEST_AMOUNT = 1e9;

export const faultError = (text: string, message: string): InputError =>
  InputError.at(startOf(`--fault '${text.slice(0, 100)}'`), message);

/**
 * Reads one fault. Throws an `InputError`.
 *
 * @example
 * parseFault('blackout at 10s..60s for 5s'); // { verb: 'blackout', at: [10, 60], for: [5, 5], ... }
 */
export function parseFault(text: string): Fault {
  if (text.length > LONGEST_FAULT) throw faultError(text, `A fault has at most ${LONGEST_FAULT} characters.`);
  const [first = '', ...words] = text.normalize().trim().split(/\s+/);
  const verb = matchName(first, Object.keys(VERBS)) as Verb | undefined;
  if (!verb) {
    const meant = Object.entries(SYNONYMS).find(([word]) => word === first.toLowerCase())?.[1];
    throw faultError(text, `"${first}" is not a fault. ${suggest(meant ?? first, Object.keys(VERBS))}`);
  }
  const { example, by, isSudden, clauses } = grammarOf(verb);
  const refuse = (cause: string): InputError => faultError(text, `${cause} An example: '${example}'.`);

  const [head = '', ...parts] = ` ${words.join(' ')} `
    .split(/(?<= )(from|to|by|at|for|every)(?= )/i)
    .map((part) => part.trim());
  const given = new Map<Clause, string>();
  for (let index = 0; index < parts.length; index += 2) {
    const [clause, value] = [parts[index]?.toLowerCase() as Clause, parts[index + 1] ?? ''];
    const isRange = clause === 'to' && /^\d/.test(value);
    if (isRange) throw refuse('Write a range with two dots, as in 10s..60s.');
    if (!clauses.includes(clause)) throw refuse(`"${verb}" takes no "${clause}". It takes: ${clauses.join(', ')}.`);
    if (given.has(clause)) throw refuse(`"${clause}" is there twice.`);
    if (value === '') throw refuse(`Something must follow "${clause}".`);
    given.set(clause, value);
  }
  // A misspelt keyword shows as a word too many, and before a number.
  for (const part of verb === 'lose' ? given.values() : [`x ${head}`, ...given.values()]) {
    const stray = /\s(\p{L}+) -?\d/u.exec(part)?.[1];
    if (stray) throw refuse(`"${stray}" has no meaning here. ${suggest(stray, clauses)}`);
  }

  let subject = head;
  if (verb === 'lose') {
    const [whole, share = '100%', event = ''] = /^(?:(.+?) of )?(?:all |the )?(?:(.+) )?messages$/i.exec(head) ?? [];
    if (whole === undefined || /^[\d.]+ ?%/.test(event)) throw refuse('Say what share of which messages is lost.');
    given.set('by', share);
    subject = event;
  } else if (subject === '' && verb !== 'blackout') throw refuse(`Say what to ${verb}.`);
  if (by && !given.has('by')) throw refuse('Say by how much.');
  if (isSudden && !given.has('at') && !given.has('every')) throw refuse('Say when, with "at" or "every".');
  if (!isSudden && given.has('every') && !given.has('for')) throw refuse('Say for how long each time, with "for".');

  const fault: Fault = { text, verb, subject, from: given.get('from'), to: given.get('to') };
  for (const clause of ['by', ...TIMING] as const) {
    const written = given.get(clause);
    if (written !== undefined) fault[clause] = rangeOf(written, clause === 'by' && by ? by : 'duration', refuse);
  }
  if (fault.every && fault.every[0] < SHORTEST_PERIOD) throw refuse(`"every" must be at least ${SHORTEST_PERIOD} s.`);
  return fault;
}

function rangeOf(written: string, amount: Amount, refuse: (cause: string) => InputError): Range {
  const { dimension } = KINDS[amount];
  const ends = written.split('..').map((end) => {
    if (end.includes('$')) throw refuse(`${end.trim()} has no value. Give it some with --sweep.`);
    const measure = parseMeasure(end.trim());
    if (typeof measure === 'string') throw refuse(measure);
    if (!measure.dimension && measure.value !== 0)
      throw refuse(`${end.trim()} needs a unit, such as ${UNITS[amount].name}.`);
    if (measure.dimension && !sameDimension(measure.dimension, dimension))
      throw refuse(`"${end.trim()}" is ${describeDimension(measure.dimension)}, not ${describeDimension(dimension)}.`);
    return measure.value;
  });
  const [low = 0, high = low, third] = ends;
  if (third !== undefined || low > high) throw refuse('A range has two ends, the lower one first.');
  if (low < 0 && amount !== 'angle') throw refuse(`"${written}" must not be negative.`);
  if (high > 1 && amount === 'ratio') throw refuse(`"${written}" is more than 100%.`);
  if (Math.max(-low, high) > LARGEST_AMOUNT) throw refuse(`"${written}" is too large.`);
  return [low, high];
}
