import { Matrix, solve } from 'ml-matrix';

/** Numbers by name: a state, a measurement or a disturbance. */
export type Named<Name extends string> = Readonly<Record<Name, number>>;

/** What an extended Kalman filter holds. The covariance is in the order of the mean's keys. */
export interface Belief<Name extends string> {
  readonly mean: Named<Name>;
  readonly covariance: Matrix;
}

/** The step of the numerical derivatives, fit for values of the order of SI units. */
const NUDGE = 1e-7;

/**
 * A first belief, with an independent standard deviation for each part.
 *
 * @example
 * let belief = believe({ x: 0 }, { x: 1 });
 * belief = predict(belief, ({ x }, { slip }) => ({ x: x + 0.5 + slip }), { slip: 0.01 });
 * belief = correct(belief, ({ x }) => ({ range: 3 - x }), { range: 2.4 }, { range: 0.05 });
 */
export function believe<Name extends string>(mean: Named<Name>, sigmas: Named<NoInfer<Name>>): Belief<Name> {
  return { mean, covariance: variances(sigmas, namesOf(mean)) };
}

/** Moves a belief on by one step, in which independent disturbances with these standard deviations act. */
export function predict<Name extends string, Noise extends string>(
  { mean, covariance }: Belief<Name>,
  move: (state: Named<Name>, disturbance: Named<NoInfer<Noise>>) => Named<NoInfer<Name>>,
  sigmas: Named<Noise>,
): Belief<Name> {
  const names = namesOf(mean);
  const calm = named(namesOf(sigmas), () => 0);
  const byState = jacobian((state) => move(state, calm), mean, names);
  const byNoise = jacobian((noise) => move(mean, noise), calm, names);
  const moved = move(mean, calm);
  return {
    mean: named(names, (name) => moved[name]),
    covariance: carry(covariance, byState).add(carry(variances(sigmas, namesOf(sigmas)), byNoise)),
  };
}

/** Takes in a measurement, of which `expect` says what a state would give. Differences of angles are not wrapped. */
export function correct<Name extends string, Reading extends string>(
  { mean, covariance }: Belief<Name>,
  expect: (state: Named<Name>) => Named<Reading>,
  measured: Named<NoInfer<Reading>>,
  sigmas: Named<NoInfer<Reading>>,
): Belief<Name> {
  const expected = expect(mean);
  const readings = namesOf(expected);
  const sensitivity = jacobian(expect, mean, readings);
  const noise = variances(sigmas, readings);
  const gain = solve(carry(covariance, sensitivity).add(noise), sensitivity.mmul(covariance)).transpose();
  const shift = gain.mmul(Matrix.columnVector(readings.map((name) => measured[name] - expected[name])));
  const kept = Matrix.eye(covariance.rows).sub(gain.mmul(sensitivity));
  return {
    mean: named(namesOf(mean), (name, index) => mean[name] + shift.get(index, 0)),
    // Joseph's form, which rounding cannot make indefinite.
    covariance: carry(covariance, kept).add(carry(noise, gain)),
  };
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
  Matrix.diag(order.map((name) => sigmas[name] ** 2));

/** A covariance after a linear map: M C M'. */
const carry = (covariance: Matrix, map: Matrix): Matrix => map.mmul(covariance).mmul(map.transpose());

function jacobian<From extends string, To extends string>(
  map: (point: Named<From>) => Named<To>,
  point: Named<From>,
  rows: To[],
): Matrix {
  const centre = map(point);
  const nudged = namesOf(point).map((name) => map({ ...point, [name]: point[name] + NUDGE }));
  return new Matrix(rows.map((row) => nudged.map((values) => (values[row] - centre[row]) / NUDGE)));
}
