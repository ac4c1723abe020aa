import { parseMeasure } from '../../../core/values/units.ts';

/** A test of one quantity against a bound, such as `event.range < 1 m`. */
export interface Comparison {
  /** Equal only for tests of the same quantity. */
  readonly subject: string;
  readonly bound: number;
  readonly operator: keyof typeof OPERATORS;
}

/** A test that has been made, and how it came out. */
export type Answered = readonly [test: Comparison | undefined, answer: unknown];

const OPERATORS = {
  '<': (a: number, b: number) => a < b,
  '<=': (a: number, b: number) => a <= b,
  '>': (a: number, b: number) => a > b,
  '>=': (a: number, b: number) => a >= b,
  '==': (a: number, b: number) => a === b,
  '!=': (a: number, b: number) => a !== b,
};

const PATH = String.raw`[\p{L}_][\p{L}\d_.]*(?:-\p{L}[\p{L}\d_.]*)*`;
const BOUND = String.raw`${PATH}|-?[\d.]+ ?[\p{L}%°/]*|'[^']*'|"[^"]*"`;
const COMPARISON = new RegExp(`^(${PATH}) ?([<>]=?|[=!]=)=? ?(${BOUND})$`, 'u');
const TRUTH = new RegExp(`^(!|not )?(${PATH})$`, 'u');

/** Nothing for a test of any other form. `scope` tells apart tests whose names may stand for other values. */
export function comparisonIn(text: string, scope = ''): Comparison | undefined {
  const [, negation, flag] = TRUTH.exec(text) ?? [];
  if (flag) return { subject: `whether ${flag}`, bound: 0, operator: negation ? '==' : '!=' };
  const [, subject, operator, other = ''] = COMPARISON.exec(text) ?? [];
  if (!subject) return undefined;
  const measure = parseMeasure(other);
  const place =
    typeof measure === 'string'
      ? { subject: `${subject} against ${other} ${scope}`, bound: 0 }
      : { subject, bound: measure.value };
  return { ...place, operator: operator as Comparison['operator'] };
}

/** The answer that earlier tests of the same data leave for this one, as `x > 5` does for `x <= 5`, if only one. */
export function impliedAnswer(test: Comparison | undefined, earlier: readonly Answered[]): boolean | undefined {
  const related = earlier.filter(([other]) => other && other.subject === test?.subject) as [Comparison, boolean][];
  if (!test || related.length === 0) return undefined;
  const holds = ({ operator, bound }: Comparison, value: number): boolean => OPERATORS[operator](value, bound);
  const bounds = [test.bound, ...related.map(([{ bound }]) => bound)];
  // These meet each bound, and each stretch between or beyond them.
  const values = [-Infinity, Infinity, ...bounds.flatMap((a) => bounds.map((b) => (a + b) / 2))];
  const possible = values.filter((value) => related.every(([other, answer]) => holds(other, value) === answer));
  const [answer, ...others] = new Set(possible.map((value) => holds(test, value)));
  return others.length === 0 ? answer : undefined;
}
