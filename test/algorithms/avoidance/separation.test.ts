import { LocalPlanner } from '../../../algorithms/avoidance/local-planner.ts';
import { Separation } from '../../../algorithms/avoidance/separation.ts';
import { boxFootprint } from '../../../algorithms/geometry/footprint.ts';
import { line } from '../../../algorithms/geometry/path.ts';

const footprint = boxFootprint({ length: 0.5, width: 0.4 });

/** The speed of the wheels when someone who stood `gap` ahead sets off at 1.4 m/s and meets them. */
function speedAtContact(gap, setsOffAt, { lag = 0.2, deceleration = Infinity }) {
  const separation = new Separation(footprint, { lag, deceleration });
  let [speed, command] = [0, 0];
  for (let step = 0; gap > 0; step++) {
    if (step % 10 === 0) command = 0.8 * separation.shareOf({ forward: 0.8 }, [{ x: 0.25 + gap, y: 0 }]);
    separation.travel({ forward: command }, 0.01);
    speed += Math.max((command - speed) * (1 - Math.exp(-0.01 / lag)), -deceleration * 0.01);
    gap -= (speed + (step / 100 >= setsOffAt ? 1.4 : 0)) * 0.01;
  }
  return speed;
}

test.each([{}, { lag: 0.5 }, { deceleration: 0.4 }])('a base of %j is harmless whenever a person sets off', (base) => {
  const speeds = Array.from({ length: 200 }, (_, index) => speedAtContact(3, index * 0.035, base));
  expect(Math.max(...speeds)).toBeLessThan(0.1);
  expect(Math.min(...speeds)).toBeGreaterThan(0.03);
});

test('it drives away from a person at full speed, but does not swing its tail at them', () => {
  const behind = [{ x: -0.3, y: 0.3 }];
  expect(new Separation(footprint).shareOf({ forward: 1 }, behind)).toBe(1);
  expect(new Separation(footprint).shareOf({ forward: 1, turn: -1 }, behind) * footprint.radius).toBeLessThan(0.08);
});

test('it squeezes past a box, but not past a teammate that may turn on the spot', () => {
  const side = [1, 1.1, 1.2, 1.3, 1.4].map((x) => ({ x, y: 0.28 }));
  const isBlocked = (paused) => {
    const gapAt = ({ y }) => y + 0.06;
    const settings = { footprint, pace: 0.5, braking: 1, swerveRate: 0.3, gapAt };
    const planner = new LocalPlanner([line({ x: 0, y: 0 }, { x: 4, y: 0 })], settings);
    planner.update({ x: 0, y: 0, heading: 0 }, 0.3, { standing: side, compact: side, movers: [], paused });
    return planner.isBlocked;
  };
  expect([isBlocked([]), isBlocked(side)]).toEqual([false, true]);
});
