import { show } from '../../core/values/ports.ts';
import { combine, type Dimension, describeDimension, KINDS, sameDimension } from '../../core/values/units.ts';
import { equal, fieldOf, toNumber, toTruth } from './values.ts';

/** What is known of a value's unit beforehand. A `bare` number suits any, and `undefined` is not known. */
export type Unit = Dimension | 'bare' | undefined;

interface Operation {
  /** The least and the most arguments that it takes. */
  readonly takes: readonly [number, number];
  /** For functions: the line in the reference. */
  readonly summary?: string;
  /** Its result's unit. Throws where the arguments' units do not go together. */
  unit?(units: readonly Unit[]): Unit;
  run(args: readonly unknown[]): unknown;
}

const MANY = Number.POSITIVE_INFINITY;
const isKnown = (unit: Unit): unit is Dimension => typeof unit === 'object';

export function sharedUnit(units: readonly Unit[]): Unit {
  const [first, ...others] = units.filter(isKnown);
  const odd = first && others.find((other) => !sameDimension(first, other));
  if (odd) throw new Error(`It mixes ${describeDimension(first)} with ${describeDimension(odd)}. Check the units.`);
  return first ?? (units.includes(undefined) ? undefined : 'bare');
}

const product =
  (power: number) =>
  ([a, b]: readonly Unit[]): Unit => {
    if (a === undefined || b === undefined || (a === 'bare' && b === 'bare')) return a && b;
    const none = KINDS.ratio.dimension;
    const dimension = combine(isKnown(a) ? a : none, isKnown(b) ? b : none, power);
    return sameDimension(dimension, none) ? 'bare' : dimension;
  };

const needing =
  (wanted: Unit, result: Unit) =>
  (units: readonly Unit[]): Unit => {
    sharedUnit([wanted, ...units]);
    return result;
  };

function numeric(count: number, compute: (...numbers: number[]) => number, more: Partial<Operation> = {}): Operation {
  const run = (args: readonly unknown[]): number => {
    const result = compute(...args.map(toNumber));
    if (!Number.isFinite(result)) throw new RangeError('the result is not a finite number');
    return result;
  };
  return { takes: count === MANY ? [1, MANY] : [count, count], unit: sharedUnit, run, ...more };
}

const comparison = (test: (a: unknown, b: unknown) => boolean): Operation => ({
  takes: [2, 2],
  unit: needing(undefined, undefined),
  run: ([a, b]) => test(a, b),
});
/** A sensor's `Infinity` is no measurement, so it is neither near nor far. */
const ordering = (test: (a: number, b: number) => boolean): Operation =>
  comparison((left, right) => {
    const [a, b] = [toNumber(left), toNumber(right)];
    return Number.isFinite(a) && Number.isFinite(b) && test(a, b);
  });

function sized(value: unknown): string | readonly unknown[] {
  if (typeof value === 'string' || Array.isArray(value)) return value;
  throw new TypeError(`${show(value)} is neither a list nor text`);
}

const coordinate = (point: unknown, axis: string): number => toNumber(fieldOf(point, axis, 'a point'));
const ofAngle = needing(KINDS.angle.dimension, 'bare');

/** Every operator and function that evaluates all of its arguments. */
export const OPERATIONS: ReadonlyMap<string, Operation> = new Map(
  Object.entries({
    '+': numeric(2, (a, b) => a + b),
    '-': numeric(2, (a, b) => a - b),
    '*': numeric(2, (a, b) => a * b, { unit: product(1) }),
    '/': numeric(2, (a, b) => a / b, { unit: product(-1) }),
    negate: numeric(1, (a) => 0 - a),
    '==': comparison(equal),
    '!=': comparison((a, b) => !equal(a, b)),
    '<': ordering((a, b) => a < b && !equal(a, b)),
    '>': ordering((a, b) => a > b && !equal(a, b)),
    '<=': ordering((a, b) => a < b || equal(a, b)),
    '>=': ordering((a, b) => a > b || equal(a, b)),
    not: { takes: [1, 1], run: ([value]) => !toTruth(value) },
    list: { takes: [0, MANY], run: (items) => items },

    abs: numeric(1, Math.abs, { summary: 'The size of a number, without its sign.' }),
    min: numeric(MANY, Math.min, { summary: 'The least of its arguments.' }),
    max: numeric(MANY, Math.max, { summary: 'The greatest of its arguments.' }),
    round: numeric(1, Math.round, { summary: 'The nearest whole number.' }),
    floor: numeric(1, Math.floor, { summary: 'The whole number at or below.' }),
    ceil: numeric(1, Math.ceil, { summary: 'The whole number at or above.' }),
    mod: numeric(2, (a, b) => a - b * Math.floor(a / b), {
      summary: 'The remainder of `a / b`, with the sign of `b`.',
    }),
    sqrt: numeric(1, Math.sqrt, { summary: 'The square root.', unit: () => undefined }),
    hypot: numeric(MANY, Math.hypot, { summary: 'The root of the sum of the squares.' }),
    sin: numeric(1, Math.sin, { summary: 'The sine of an angle.', unit: ofAngle }),
    cos: numeric(1, Math.cos, { summary: 'The cosine of an angle.', unit: ofAngle }),
    tan: numeric(1, Math.tan, { summary: 'The tangent of an angle.', unit: ofAngle }),
    atan2: numeric(2, Math.atan2, {
      summary: 'The direction of `(y, x)`.',
      unit: needing(undefined, KINDS.angle.dimension),
    }),
    count: {
      takes: [1, 1],
      summary: 'The length of a list or a text.',
      unit: () => 'bare',
      run: ([list]) => sized(list).length,
    },
    contains: {
      takes: [2, 2],
      summary: 'Whether a list has an item, or a text has a part.',
      run([whole, part]) {
        const within = sized(whole);
        return typeof within === 'string' ? within.includes(String(part)) : within.some((item) => equal(item, part));
      },
    },
    distance: {
      takes: [2, 2],
      summary: 'How far apart two things with an `x` and a `y` are, such as `pose` and `places.dock`.',
      unit: () => KINDS.length.dimension,
      run: ([a, b]) => Math.hypot(coordinate(a, 'x') - coordinate(b, 'x'), coordinate(a, 'y') - coordinate(b, 'y')),
    },
  } satisfies Record<string, Operation>),
);
