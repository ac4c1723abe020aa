import { InputError, startOf } from '../../core/files/problem.ts';
import { parseMeasure, sameDimension } from '../../core/values/units.ts';
import type { Setup } from '../setup.ts';

/** The values to try for a param of the mission, or for a `$name` in its faults or its scales of errors. */
export interface Sweep {
  readonly name: string;
  readonly values: readonly string[];
}

const MOST_VALUES = 1000;
const DEFAULT_VALUES = 5;
const REFERENCE = /\$([\p{L}_][\p{L}\p{N}_-]*)/gu;

/**
 * Reads a sweep as the command line gives it. Throws an `InputError`.
 *
 * @example
 * parseSweep('distance=1m..2m step 50cm').values; // ['1m', '1.5m', '2m']
 */
export function parseSweep(text: string): Sweep {
  const refuse = (cause: string): InputError =>
    InputError.at(startOf('--sweep'), `${cause} Write distance=1m,2m,4m or 'distance=1m..2m step 25cm'.`);
  const [, name, written] = /^([^=]+)=(.+)$/s.exec(text.normalize())?.map((part) => part.trim()) ?? [];
  if (!name || !written) throw refuse('It needs a name and values.');
  const [range = '', stepText] = written.split(/\sstep\s/i);
  const ends = range.split('..');
  const values =
    ends.length > 1 && /\d/.test(ends[0] ?? '')
      ? stepsOf(ends, stepText, refuse)
      : written.split(',').map((value) => value.trim());
  if (values.includes('')) throw refuse('One of the values is empty.');
  // In "0,5m,1m" the first comma may be a decimal one.
  if (values.some((value) => /^-?\d+$/.test(value)) && values.some((value) => /^\d[\d.]*\s*[^\d\s.]/.test(value)))
    throw refuse('Some values have a unit and some have none. Give each its unit, and a point for decimals.');
  if (values.length > MOST_VALUES) throw refuse(`A sweep has at most ${MOST_VALUES} values.`);
  return { name, values: [...new Set(values)] };
}

/** In the unit of the upper end, as the user wrote it. */
function stepsOf(ends: readonly string[], stepText: string | undefined, refuse: (cause: string) => Error): string[] {
  if (ends.length > 2) throw refuse('A range has two ends.');
  const unitName = (ends[1] ?? '').replace(/^[\s\d.,+-]+/, '').trim();
  const [low, high, step] = [...ends, stepText].map((part) => {
    if (part === undefined) return undefined;
    const [measure, unit] = [parseMeasure(part), parseMeasure(`1${unitName}`)];
    if (typeof measure === 'string' || typeof unit === 'string')
      throw refuse(typeof measure === 'string' ? measure : String(unit));
    if (!measure.dimension) return measure.value;
    if (unit.dimension && sameDimension(measure.dimension, unit.dimension)) return measure.value / unit.value;
    throw refuse('The ends and the step must be of one kind.');
  }) as [number, number, number | undefined];
  if (!(low < high)) throw refuse('Put the lower end first.');
  const stride = step ?? (high - low) / (DEFAULT_VALUES - 1);
  if (!(stride > 0)) throw refuse('The step must be above zero.');
  const length = Math.min(Math.floor((high - low) / stride + 1e-9), MOST_VALUES) + 1;
  return Array.from({ length }, (_, index) => `${Number((low + index * stride).toFixed(9))}${unitName}`);
}

/** The setup for one value: it fills in the faults and the scales of errors that name it or, if none does, sets the param. */
export function sweptSetup(setup: Setup, name: string, value: string): Setup {
  const fill = (text: string): string => text.replace(REFERENCE, (whole, used) => (used === name ? value : whole));
  const { faults, errors } = setup;
  return [...(faults ?? []), ...(errors ?? [])].some((text) => fill(text) !== text)
    ? { ...setup, faults: faults?.map(fill), errors: errors?.map(fill) }
    : { ...setup, set: { ...setup.set, [name]: value } };
}

/** A swept param is set as `--set` would set it, but a mistake in it must name the flag that the user wrote. */
export const blamingSweep =
  ({ name }: Sweep) =>
  (error: unknown): never => {
    if (!(error instanceof InputError)) throw error;
    const renamed = (file: string): string => (file === `--set ${name}` ? `--sweep ${name}` : file);
    throw new InputError(error.problems.map((problem) => ({ ...problem, file: renamed(problem.file) })));
  };
