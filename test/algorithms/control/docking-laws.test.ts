import { approach, followCentreLine, matchFeatures, matchPose } from '../../../algorithms/control/docking-laws.ts';
import { type Course, integrateTravel } from '../../../algorithms/estimation/course.ts';

const ahead = (x: number, y = 0, heading = 0) => ({ x, y, heading });

test('the approach turns toward the marker, drives only when facing it, and ends in the neighbourhood', () => {
  const tuning = { pace: 0.2, neighbourhood: 0.75 };
  expect(approach(ahead(2), tuning)).toEqual({ twist: { forward: 0.2, turn: 0 }, done: false });
  expect(approach(ahead(1, 0.4), tuning).twist).toEqual({ forward: 0, turn: expect.closeTo(0.76, 2) });
  expect(approach(ahead(0.7), tuning).done).toBe(true);
});

test.each([
  { offCentre: 4, slope: -0.009, width: 203, forward: 0, done: true },
  { offCentre: -5, slope: 0, width: 203, forward: 0, done: false },
  { offCentre: 0, slope: 0.01, width: 203, forward: 0, done: false },
  { offCentre: 0, slope: 0, width: 202, forward: 0.05, done: false },
  { offCentre: 0, slope: 0.1, width: 150, forward: 0, done: false },
])('the published C3 needs all three of its tests: %o', ({ offCentre, slope, width, forward, done }) => {
  const tuning = { creep: 0.05, entryWidth: 203, centreTolerance: 5, slopeTolerance: 0.01 };
  expect(matchFeatures({ slope, width }, { ...ahead(0.5), offCentre }, tuning)).toMatchObject({
    twist: { forward },
    done,
  });
});

test('our matching backs away from too near, and waits for the mother', () => {
  const tuning = { pace: 0.1, standoff: 0.62, angleTolerance: 0.02 };
  expect(matchPose(ahead(0.42), tuning)).toMatchObject({ twist: { forward: -0.1 }, done: false });
  expect(matchPose(ahead(0.62, 0, 0.05), tuning).done).toBe(false);
  expect(matchPose(ahead(0.62, 0, 0.01), tuning).done).toBe(true);
});

test.each([0.03, -0.03])(
  'at %f m/s, veering tracks are steered onto the centre line, and neither goes slower',
  (pace) => {
    let course: Course = { x: 0, y: 0.02, heading: 0.1, veer: 0.5, overrun: 0 };
    for (let step = 0; step < 400; step++) {
      const { forward, turn } = followCentreLine(course, pace, { track: 0.15 });
      expect(Math.abs(forward) - Math.abs(turn) * 0.075).toBeGreaterThan(0.0299);
      course = { ...course, ...integrateTravel(course, { forward: forward * 0.1, turn: turn * 0.1 }) };
    }
    expect(course.y).toBeCloseTo(0, 4);
    expect(course.heading).toBeCloseTo(0, 3);
  },
);
