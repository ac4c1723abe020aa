import { filterByLines } from '../../../algorithms/estimation/line-filter.ts';
import { snapByOneSensor, snapToLines } from '../../../algorithms/estimation/line-snapping.ts';
import { isPainted } from '../../../algorithms/geometry/line-grid.ts';
import { advance, compose, distanceBetween, ORIGIN } from '../../../algorithms/geometry/pose.ts';

const grid = { spacing: 0.5, width: 0.03, from: { x: -9, y: -9 }, to: { x: 9, y: 9 } };
const sensors = [
  { x: 0.02887, y: 0 },
  { x: -0.01443, y: 0.025 },
  { x: -0.01443, y: -0.025 },
];
const STEP = 0.01;

/** Drives with true odometry. `sees` turns the paint under a sensor, so far along the way, into its reading. */
function drive(
  method,
  { metres, curvature = 0, gyroScale = 1, skew = 0, sees = (paint: boolean, _along: number) => paint },
) {
  let truth = { x: 0.1, y: 0.2, heading: 0 };
  const localise = method({ start: truth, grid, sensors });
  let [worst, error, headingError] = [0, 0, 0];
  for (let along = STEP; along < metres; along += STEP) {
    truth = advance(truth, { forward: 1, turn: curvature }, STEP);
    const heading = gyroScale * curvature * along + skew;
    const shift = compose({ ...ORIGIN, heading: heading - (curvature * STEP) / 2 }, { x: STEP, y: 0 });
    const onLine = sensors.map((at) => sees(isPainted(grid, compose(truth, at)), along + at.x));
    const pose = localise({ shift, heading, onLine });
    error = distanceBetween(pose, truth);
    worst = Math.max(worst, error);
    headingError = Math.sin(pose.heading - truth.heading);
  }
  return { worst, error, headingError };
}

describe('the line filter', () => {
  test.each([0.04, 0.1, 0.24, -0.06])('ignores a false line %s m past a true one, which snapping believes', (past) => {
    const course = { metres: 3, sees: (paint, along) => paint || Math.abs(along - 1.4 - past) < 0.015 };
    expect(drive(filterByLines, course).worst).toBeLessThan(0.008);
    expect(drive(snapToLines, course).worst).toBeGreaterThan(Math.abs(past) - 0.01);
  });

  test('ignores a false line that follows a missed one', () => {
    const sees = (paint, along) => (along > 1.2 && along < 1.8 ? Math.abs(along - 1.6) < 0.015 : paint);
    expect(drive(filterByLines, { metres: 3, sees }).worst).toBeLessThan(0.008);
  });

  test('believes the first line on an axis after a long way without one', () => {
    const { worst, error } = drive(filterByLines, { metres: 5, curvature: 0.035, skew: 0.007 });
    expect(worst).toBeGreaterThan(0.02);
    expect(error).toBeLessThan(0.008);
  });

  test.each([0.995, 1.005])('keeps its heading when the gyro reads %s of each turn', (gyroScale) => {
    const { worst, headingError } = drive(filterByLines, { metres: 16, curvature: 1, gyroScale });
    expect(worst).toBeLessThan(0.012);
    // The gyro alone is 0.08 rad out.
    expect(Math.abs(headingError)).toBeLessThan(0.008);
  });
});

describe('the one-sensor method', () => {
  function meetLine([x, y], heading: number, sensor = { x: 0, y: 0 }) {
    const localise = snapByOneSensor({ start: { x, y }, grid, sensors: [{ x: 0.2, y: 0 }, sensor] });
    localise({ shift: ORIGIN, heading, onLine: [false, false] });
    const pose = localise({ shift: ORIGIN, heading, onLine: [false, true] });
    return { localise, at: [pose.x, pose.y] };
  }

  test.each([
    ['snaps the nearer coordinate, as in the thesis', [1.985, 2.35], 0, [2, 2.35]],
    ['takes the wrong kind of line when that is nearer', [1.87, 2.38], 0, [1.87, 2.5]],
    ['snaps the coordinate that it drives along at a junction', [1.98, 2.495], 0, [2, 2.495]],
    ['snaps nothing at a junction that it crosses aslant', [1.98, 2.495], 0.7, [1.98, 2.495]],
    ['takes a line far from any for noise', [1.78, 2.27], 0, [1.78, 2.27]],
  ])('%s', (_, start, heading, end) => {
    expect(meetLine(start, heading).at).toEqual(end.map((value) => expect.closeTo(value, 9)));
  });

  test("allows for its sensor's place, and snaps once for each line", () => {
    const { localise, at } = meetLine([1.95, 2.3], 0, { x: 0.03, y: 0 });
    expect(at[0]).toBeCloseTo(1.97, 9);
    expect(localise({ shift: { x: 0.01, y: 0 }, heading: 0, onLine: [false, true] }).x).toBeCloseTo(1.98, 9);
  });
});
