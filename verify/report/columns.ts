import { clamp, extentOf } from '../../algorithms/numbers.ts';
import type { Data } from '../../core/kernel/task.ts';
import { formatMeasure, parseMeasure } from '../../core/values/units.ts';
import { groupBy, type Trial, type TrialsSummary } from '../trial-summary.ts';

/** The runs, split by something that varied among them. */
export interface Columns {
  readonly name: string;
  readonly unit: string;
  /** One for each column or, where the columns are spans of a number, one more: their edges. */
  readonly labels: readonly string[];
  readonly columns: readonly (readonly Trial[])[];
}

/** Few runs get few spans, so that each holds enough to tell something. */
const spansFor = (runs: number): number => clamp(Math.sqrt(runs), 6, 12);
/** A param with no more values than this gets a column for each. */
const MOST_CHOICES = 8;

/** A split for the sweep, for the time of the first fault, and for each param that varied. `params` tells their units. */
export function splitsOf({ results, sweep }: TrialsSummary, params: Data): Columns[] {
  const swept = sweep && byChoice(sweep.name, '', results, (trial) => trial.swept ?? '');
  const drawn = Object.entries(params).map(([name, written]) => {
    const measure = typeof written === 'string' ? parseMeasure(written) : '';
    const unit = typeof measure === 'string' ? '' : formatMeasure(measure).replace(/^\S+ ?/, '');
    const factor = unit.startsWith('rad') ? 180 / Math.PI : 1;
    // What only the sweep varies has its split already.
    const isSwept =
      sweep &&
      results.every(
        (trial, index) =>
          index === 0 || trial.swept !== results[index - 1]?.swept || same(trial, results[index - 1], name),
      );
    const value = ({ params: { [name]: own } }: Trial): unknown => (typeof own === 'number' ? own * factor : own);
    return isSwept ? undefined : split(name, unit.replace('rad', 'deg'), results, value);
  });
  const faults = split('the time of the first fault', 's', results, ({ firstFaultAt }) => firstFaultAt);
  return [swept, faults, ...drawn].filter((columns) => columns !== undefined);
}

const same = (a: Trial, b: Trial | undefined, param: string): boolean =>
  JSON.stringify(a.params[param]) === JSON.stringify(b?.params[param]);

function split(
  name: string,
  unit: string,
  all: readonly Trial[],
  read: (trial: Trial) => unknown,
): Columns | undefined {
  const results = all.filter((trial) => read(trial) !== undefined);
  const choices = new Set(results.map((trial) => JSON.stringify(read(trial)))).size;
  if (choices < 2) return undefined;
  if (!results.every((trial) => typeof read(trial) === 'number')) {
    const text = (trial: Trial): string => JSON.stringify(read(trial)).replace(/^"|"$/g, '');
    return byChoice(name, unit, results, text);
  }
  const number = read as (trial: Trial) => number;
  if (choices > MOST_CHOICES) return bySpan(name, unit, results, number);
  const sorted = results.toSorted((a, b) => number(a) - number(b));
  return byChoice(name, unit, sorted, (trial) => String(Number(number(trial).toPrecision(4))));
}

function byChoice(name: string, unit: string, results: readonly Trial[], read: (trial: Trial) => string): Columns {
  const groups = groupBy(results, read);
  return { name, unit, labels: [...groups.keys()], columns: [...groups.values()] };
}

export function bySpan(name: string, unit: string, results: readonly Trial[], read: (trial: Trial) => number): Columns {
  const edges = roundSteps(...extentOf(results.map(read)), spansFor(results.length), unit === 'deg');
  const groups = groupBy(results, (trial) => spanOf(edges, read(trial)));
  return { name, unit, labels: edges.map(String), columns: edges.slice(1).map((_, index) => groups.get(index) ?? []) };
}

/** Round numbers, evenly spaced, that reach from `low` or below to `high` or above in about `count` steps. */
export function roundSteps(low: number, high: number, count: number, isAngle = false): number[] {
  const wanted = (high - low || Math.abs(high) || 1) / count;
  const power = 10 ** Math.floor(Math.log10(wanted));
  const choices = isAngle && wanted > 10 ? [15, 30, 45, 60, 90] : [];
  const step = [...choices, power, 2 * power, 2.5 * power, 5 * power].find((size) => size >= wanted) ?? 10 * power;
  const first = Math.floor(low / step);
  const length = Math.max(2, Math.ceil(high / step) - first + 1);
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/** Which of the spans between `edges` holds a value. The last one includes its upper edge. */
const spanOf = (edges: readonly number[], value: number): number =>
  Math.max(
    0,
    edges.slice(0, -1).findLastIndex((edge) => edge <= value),
  );
