import { OPERATOR } from '../../core/contracts/link.ts';
import { type Field, isIndex } from './fields.ts';
import { type Constant, constantsIn, type Mentions } from './mentions.ts';
import type { PredictedState } from './prediction.ts';
import type { Spy } from './spy.ts';

/** Enough for one that holds something, one that waits for it and one that does neither. */
const SENDERS = ['robot-1', 'robot-2', 'robot-3'];
/** One of each type. What the machine then reads of an empty table is a field in its turn. */
const PLAIN = [1, 'text', true, {}, [], [{}]];
const BLANK = [0, '', false];
/** What commonly passes a regular expression. */
const PATTERNED = ['name@example.com', 'Passw0rd!', '2030-01-01'];
const LONGEST_TEXT = 300;
const MOST_INDICES = 16;

/**
 * The values to try for a field: those at and beside all that the machine could compare it with. They come from any
 * guard or action that names the field and, if the field may be stored, from any guard that names a key of the context.
 */
export function candidatesFor(field: Field, mayBeStored: boolean, spy: Spy, at: PredictedState): unknown[] {
  const { context } = at.snapshot;
  const name = field.findLast((key) => !isIndex(key)) ?? '';
  const keysOf = ({ words }: Mentions): string[] => Object.keys(context).filter((key) => words.has(key));
  const relevant = [
    ...[...spy.guards.values()].filter((guard) => guard.words.has(name) || (mayBeStored && keysOf(guard).length > 0)),
    ...(mayBeStored ? spy.actions.filter(({ words }) => words.has(name)) : []),
  ];
  const stored = [...new Set(relevant.flatMap(keysOf))].map((key) => context[key]);
  const constants = [
    ...relevant.flatMap(({ constants }) => constants),
    ...stored.flatMap((value) => constantsIn(value)),
  ];
  const texts = constants.filter((constant) => typeof constant === 'string');
  if (field[0] === 'from')
    return [...new Set(at.senders ? [...at.senders, OPERATOR] : [...SENDERS, ...texts.filter(Boolean)])];

  const says = (...words: string[]): boolean => relevant.some((code) => words.some((word) => code.words.has(word)));
  const numbers = around(constants.filter((constant) => typeof constant === 'number'));
  const lengths = numbers.filter((size) => Number.isInteger(size) && size > 0 && size <= LONGEST_TEXT);
  const isMatched = says('test', 'match');
  const derived: Constant[] = [
    ...stored.flatMap((value) => (Array.isArray(value) ? [...value.keys()].slice(0, MOST_INDICES) : [])),
    ...(isMatched || says('includes') ? PATTERNED : []),
    ...(isMatched || says('length') ? lengths.map((length) => '1'.repeat(length)) : []),
    ...(says('Number', 'parseInt', 'parseFloat') ? numbers.map(String) : []),
  ];
  return [...new Set([...texts, ...numbers, ...derived, ...PLAIN, ...(relevant.length > 0 ? BLANK : [])])];
}

/** The numbers, their neighbours, and one in each gap that is too narrow for a neighbour. */
function around(numbers: readonly number[]): number[] {
  const sorted = [...new Set(numbers)].sort((a, b) => a - b);
  const narrow = sorted.flatMap((low, index) => {
    const high = sorted[index + 1] ?? Number.POSITIVE_INFINITY;
    return high - low <= 1 && !(Number.isInteger(low) && Number.isInteger(high)) ? [(low + high) / 2] : [];
  });
  return [...numbers.flatMap((n) => [n, n + 1, n - 1]), ...narrow].map((n) => Number(n.toPrecision(15)));
}
