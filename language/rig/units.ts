import type { Problems } from '../../core/files/problem.ts';
import { type Kind, parseMeasure } from '../../core/values/units.ts';
import type { Inspect } from '../by-schema.ts';

interface Bound {
  readonly kind: Kind;
  /** It holds only under these keys. */
  readonly under?: readonly string[];
  /** In `unit`. No robot that a rig is written for has more. */
  readonly most: number;
  readonly unit: string;
  readonly likely: string;
}

const FULL_TURN = 6.3;
const BOUNDS: readonly Bound[] = [
  { kind: 'speed', most: 5, unit: 'm/s', likely: 'cm/s' },
  { kind: 'angular speed', most: FULL_TURN, unit: 'rad/s', likely: 'deg/s' },
  { kind: 'acceleration', most: 10, unit: 'm/s^2', likely: 'cm/s^2' },
  { kind: 'angle', most: FULL_TURN, unit: 'rad', likely: 'deg' },
  { kind: 'length', under: ['wheelTrack', 'size', 'mount', 'lift', 'arm'], most: 5, unit: 'm', likely: 'cm' },
  { kind: 'duration', under: ['staleAfter', 'silence', 'frozenAfter'], most: 99, unit: 's', likely: 'ms' },
  { kind: 'duration', under: ['startUp'], most: 999, unit: 's', likely: 'ms' },
];

/** A bare number is in SI units. One that is far too large for that would switch a limit off. */
export const refusingWrongUnits =
  (problems: Problems): Inspect =>
  (kind, { value, place }, keys) => {
    const measure = typeof value === 'string' ? parseMeasure(value) : { value, dimension: undefined };
    if (typeof measure === 'string' || measure.dimension || typeof measure.value !== 'number') return;
    const number = measure.value;
    const bound = BOUNDS.find((it) => it.kind === kind && (it.under?.some((key) => keys.includes(key)) ?? true));
    if (!bound || Math.abs(number) <= bound.most) return;
    const { unit, likely } = bound;
    const fix = `Write "${number} ${likely}", or "${number} ${unit}" if you mean that.`;
    problems.error(place, `Bad "${keys.at(-1)}". Without a unit it is ${number} ${unit}, which is unlikely. ${fix}`);
  };
