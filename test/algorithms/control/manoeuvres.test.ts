import { pullUpAt } from '../../../algorithms/control/manoeuvres.ts';

const limits = { top: 0.1, acceleration: 1, gain: 2 };
const steerFrom = (x: number, y: number) =>
  pullUpAt({ x: 0, y: 0 }, 0.008).steer({ pose: { x, y, heading: 0 }, along: limits, about: limits, lever: 0.1 });

test('a robot that pulls up steers for its goal from afar, but never turns for a near miss', () => {
  expect(steerFrom(-0.2, 0.012).twist.turn).toBeLessThan(0);
  expect(steerFrom(0, 0.012).error).toBe(0);
  const { twist, error } = steerFrom(0.01, 0.012);
  expect([error, twist.turn]).toEqual([0.01, undefined]);
  expect(twist.forward).toBeLessThan(0);
});
