import { CommandedTravel } from '../../../algorithms/estimation/commanded-travel.ts';
import { courseFrom } from '../../../algorithms/estimation/course.ts';
import { correct, initialEstimate, predict } from '../../../algorithms/estimation/ekf.ts';
import { fitLine } from '../../../algorithms/estimation/line-fit.ts';

test('a line is fitted by least squares, and needs two columns', () => {
  const [a, b, c, d] = [[0, 0] as const, [1, 2] as const, [2, 1] as const, [0, 5] as const];
  expect(fitLine([a, b, c])).toEqual({ slope: 0.5, intercept: 0.5 });
  expect([fitLine([]), fitLine([a, d])]).toEqual([undefined, undefined]);
});

test('the Kalman filter adds variances as it moves, and weighs by them as it measures', () => {
  const moved = predict(initialEstimate({ x: 0 }, { x: 3 }), ({ x }, { slip }) => ({ x: x + 1 + slip }), { slip: 4 });
  expect(moved.covariance[0]?.[0]).toBeCloseTo(25);
  const { mean, covariance } = correct(moved, ({ x }) => ({ range: 10 - x }), { range: 7 }, { range: 5 });
  expect(mean.x).toBeCloseTo(2);
  expect(covariance[0]?.[0]).toBeCloseTo(12.5);
});

test('commanded travel lags its commands, and leaves out those given after the time asked for', () => {
  const travel = new CommandedTravel(0, 0.1);
  travel.command(0, { forward: 0.2 });
  travel.command(2, { turn: 1 });
  expect(travel.until(1)).toEqual({ forward: expect.closeTo(0.18, 4), turn: 0, seconds: 1 });
  expect(travel.until(0.5)).toEqual({ forward: 0, turn: 0, seconds: 0 });
  expect(travel.until(4)).toEqual({ forward: expect.closeTo(0.22, 4), turn: expect.closeTo(1.9, 4), seconds: 3 });
});

test('a camera 60 cm from the marker and turned right of the normal is left of the centre line', () => {
  const { x, y, heading } = courseFrom({ x: 0.6, y: 0, heading: 0.1 }, { at: { x: 0.08, y: 0, z: 0.15 }, facing: 0 });
  expect([x, y, heading]).toEqual([-0.68 * Math.cos(0.1), 0.68 * Math.sin(0.1), -0.1].map((n) => expect.closeTo(n, 9)));
});
