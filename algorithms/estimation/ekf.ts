import { Matrix as Solvable, solve } from 'ml-matrix';
import { diagonal, dot, type Matrix, plus, times, timesTransposed, transpose } from './rows.ts';

/** Numbers by name: a state, a measurement or a disturbance. */
export type Named<Name extends string> = Readonly<Record<Name, number>>;

/** The state of an extended Kalman filter (EKF). The covariance is in the order of the mean's keys. */
export interface Estimate<Name extends string> {
  readonly mean: Named<Name>;
  readonly covariance: Matrix;
}

/** The step of the numerical derivatives, fit for values of the order of SI units. */
const JACOBIAN_STEP = 1e-7;

/**
 * An estimate with a diagonal covariance, from a standard deviation for each state.
 *
 * @example
 * let estimate = initialEstimate({ x: 0 }, { x: 1 });
 * estimate = predict(estimate, ({ x }, { slip }) => ({ x: x + 0.5 + slip }), { slip: 0.01 });
 * estimate = correct(estimate, ({ x }) => ({ range: 3 - x }), { range: 2.4 }, { range: 0.05 });
 */
export function initialEstimate<Name extends string>(mean: Named<Name>, sigmas: Named<NoInfer<Name>>): Estimate<Name> {
  return { mean, covariance: variances(sigmas, namesOf(mean)) };
}

/** The EKF's prediction step. `sigmas` are the standard deviations of the process noise. */
export function predict<Name extends string, Noise extends string>(
  { mean, covariance }: Estimate<Name>,
  move: (state: Named<Name>, disturbance: Named<NoInfer<Noise>>) => Named<NoInfer<Name>>,
  sigmas: Named<Noise>,
): Estimate<Name> {
  const names = namesOf(mean);
  const zeroNoise = named(namesOf(sigmas), () => 0);
  const byState = jacobian((state) => move(state, zeroNoise), mean, names);
  const byNoise = jacobian((noise) => move(mean, noise), zeroNoise, names);
  const moved = move(mean, zeroNoise);
  return {
    mean: named(names, (name) => moved[name]),
    covariance: plus(propagate(covariance, byState), propagate(variances(sigmas, namesOf(sigmas)), byNoise)),
  };
}

/** The EKF's update step. `expect` is the measurement model. Differences of angles are not wrapped. */
export function correct<Name extends string, Reading extends string>(
  { mean, covariance }: Estimate<Name>,
  expect: (state: Named<Name>) => Named<Reading>,
  measured: Named<NoInfer<Reading>>,
  sigmas: Named<NoInfer<Reading>>,
): Estimate<Name> {
  const expected = expect(mean);
  const readings = namesOf(expected);
  const byState = jacobian(expect, mean, readings);
  const noise = variances(sigmas, readings);
  const shared = times(byState, covariance);
  const gain = transpose(
    solve(new Solvable(plus(timesTransposed(shared, byState), noise)), new Solvable(shared)).to2DArray(),
  );
  const innovation = readings.map((name) => measured[name] - expected[name]);
  const remainder = plus(diagonal(covariance.map(() => 1)), times(gain, byState), -1);
  return {
    mean: named(namesOf(mean), (name, index) => mean[name] + dot(gain[index] as number[], innovation)),
    // Joseph's form, which rounding cannot make indefinite.
    covariance: plus(propagate(covariance, remainder), propagate(noise, gain)),
  };
}

/** The standard deviation of one state. */
export function sigmaOf<Name extends string>({ mean, covariance }: Estimate<Name>, name: Name): number {
  const index = namesOf(mean).indexOf(name);
  return Math.sqrt(covariance[index]?.[index] as number);
}

const namesOf = <Name extends string>(values: Named<Name>): Name[] => Object.keys(values) as Name[];

function named<Name extends string>(names: Name[], value: (name: Name, index: number) => number): Named<Name> {
  const values = {} as Record<Name, number>;
  names.forEach((name, index) => {
    values[name] = value(name, index);
  });
  return values;
}

const variances = <Name extends string>(sigmas: Named<Name>, order: Name[]): Matrix =>
  diagonal(order.map((name) => sigmas[name] ** 2));

/** A covariance after a linear map: M C M'. */
const propagate = (covariance: Matrix, map: Matrix): Matrix => timesTransposed(times(map, covariance), map);

function jacobian<From extends string, To extends string>(
  map: (point: Named<From>) => Named<To>,
  point: Named<From>,
  rows: To[],
): Matrix {
  const centre = map(point);
  const perturbed = namesOf(point).map((name) => map({ ...point, [name]: point[name] + JACOBIAN_STEP }));
  return rows.map((row) => perturbed.map((values) => (values[row] - centre[row]) / JACOBIAN_STEP));
}
