import { followCentreLine } from '../../../algorithms/control/docking-laws.ts';
import { CommandedTravel } from '../../../algorithms/estimation/commanded-travel.ts';
import {
  type CourseModel,
  CourseTracker,
  courseFrom,
  expectedMarker,
  integrateTravel,
} from '../../../algorithms/estimation/course-filter.ts';
import { correct, initialEstimate, predict } from '../../../algorithms/estimation/ekf.ts';
import { fitLine } from '../../../algorithms/estimation/line-fit.ts';

const model: CourseModel = {
  camera: { at: { x: 0.08, y: 0, z: 0.15 }, facing: 0, focalLength: 679, yawError: 0.0175 },
  base: { track: 0.15, gainError: 0.005, noise: 0.05, lag: 0 },
  markerWidth: 0.16,
  edgeError: 0.2,
};

test('a line is fitted by least squares, and needs two columns', () => {
  const [a, b, c, d] = [[0, 0] as const, [1, 2] as const, [2, 1] as const, [0, 5] as const];
  expect(fitLine([a, b, c])).toEqual({ slope: 0.5, intercept: 0.5 });
  expect([fitLine([]), fitLine([a, d])]).toEqual([undefined, undefined]);
});

test('the Kalman filter adds variances as it moves, and weighs by them as it measures', () => {
  const moved = predict(initialEstimate({ x: 0 }, { x: 3 }), ({ x }, { slip }) => ({ x: x + 1 + slip }), { slip: 4 });
  expect(moved.covariance.get(0, 0)).toBeCloseTo(25);
  const { mean, covariance } = correct(moved, ({ x }) => ({ range: 10 - x }), { range: 7 }, { range: 5 });
  expect(mean.x).toBeCloseTo(2);
  expect(covariance.get(0, 0)).toBeCloseTo(12.5);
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
  const { x, y, heading } = courseFrom({ x: 0.6, y: 0, heading: 0.1 }, model.camera);
  expect([x, y, heading]).toEqual([-0.68 * Math.cos(0.1), 0.68 * Math.sin(0.1), -0.1].map((n) => expect.closeTo(n, 9)));
});

describe('creeping toward a marker', () => {
  const start = { x: -0.7, y: 0.02, heading: 0.03, veer: 0.05, overrun: 0.004, cameraYaw: -0.015 };
  const seenFrom = (truth: typeof start) => ({ ...expectedMarker(truth, model.camera), rise: 0.23 });

  test("finds the camera's yaw and the tracks' bias, and ends on the centre line", () => {
    const tracker = new CourseTracker(0, model);
    let truth = start;
    for (let time = 0; time < 34; time += 0.125) {
      tracker.see(time, seenFrom(truth));
      const twist = followCentreLine(tracker.estimate ?? start, 0.008);
      tracker.command(time, twist);
      truth = integrateTravel(truth, { forward: twist.forward * 0.125, turn: twist.turn * 0.125 });
    }
    expect(tracker.estimate?.cameraYaw).toBeCloseTo(start.cameraYaw, 3);
    expect(tracker.estimate?.veer).toBeCloseTo(start.veer, 1.7);
    expect(tracker.estimate?.overrun).toBeCloseTo(start.overrun, 2.7);
    expect(truth.y).toBeCloseTo(0, 3);
    expect(truth.heading).toBeCloseTo(0, 2);
  });

  test('tells how far a marker has jumped', () => {
    const tracker = new CourseTracker(0, model);
    expect(tracker.see(0, undefined)).toBe(0);
    expect(tracker.estimate).toBeUndefined();
    tracker.see(0.1, seenFrom(start));
    expect(tracker.see(0.2, seenFrom({ ...start, y: 0.03 }))).toBeCloseTo(0.01, 4);
  });
});
