import { AXES, type AxisName, nearestLine } from '../geometry/line-grid.ts';
import { LineEkf } from './line-ekf.ts';
import { type GridSetup, type Localiser, type OdometryStep, watchCrossings } from './line-snapping.ts';

/** Metres. A false edge that moves the filter by this much does no harm. */
const SAFE_MOVE = 0.002;
/** Metres. Each edge that fits no line adds this to the challenger's uncertainty, so that its gate widens. */
const OUTLIER_SIGMA = 0.004;
/** The challenger takes over once it has fitted more edges than the filter, by more than this many lines have. */
const WINNING_LINES = 2;
/** Metres. A challenger that is this near to the filter, in position and uncertainty together, has nothing to add. */
const AGREEMENT = 0.003;

/**
 * An edge that fits no line is either false, or shows that the robot is not where it thinks, as after a shove. So the
 * filter ignores it, while a copy, the challenger, believes it. The lines that follow decide between the two.
 */
export function filterByLines(setup: GridSetup): Localiser {
  const { grid, sensors } = setup;
  const crossings = watchCrossings(sensors);
  /** Near a junction, two sensors on different lines pass for a crossing that is up to this far off. */
  const falseCrossing = Math.max(0, ...sensors.map((sensor) => 2 * Math.hypot(sensor.x, sensor.y))) + grid.width / 2;
  let filter = new LineEkf(setup);
  let challenger: LineEkf | undefined;
  /** How many more edges the challenger has fitted. */
  let lead = 0;
  let before: OdometryStep | undefined;

  const takeEdge = (sensor: number, step: OdometryStep, last: OdometryStep): void => {
    const fitsFilter = filter.takeEdge(sensor, step, last, SAFE_MOVE);
    if (!fitsFilter && !challenger) [challenger, lead] = [filter.copy(), 0];
    if (!challenger) return;
    const fitsChallenger = challenger.takeEdge(sensor, step, last);
    if (!fitsChallenger) challenger.predict(OUTLIER_SIGMA);
    lead += Number(fitsChallenger) - Number(fitsFilter);
    if (lead > WINNING_LINES * 2 * sensors.length) [filter, challenger] = [challenger, undefined];
    else if (lead < -2 * sensors.length || (fitsFilter && agrees(challenger))) challenger = undefined;
  };

  /** Lines cannot tell apart two positions that are whole spacings apart. */
  const agrees = (other: LineEkf): boolean =>
    AXES.every((axis) => {
      const gap = other.poseAt(0)[axis] - filter.poseAt(0)[axis];
      return Math.abs(gap - nearestLine(grid, gap)) + Math.abs(other.sigma(axis) - filter.sigma(axis)) < AGREEMENT;
    });

  /** The published snap, for what is too far out for any gate. */
  const snap = (ekf: LineEkf, axis: AxisName, { heading, shift }: OdometryStep): void => {
    const at = ekf.poseAt(heading);
    const line = nearestLine(grid, at[axis]);
    if (Math.abs(line - at[axis]) > falseCrossing + Math.abs(shift[axis]))
      ekf.restart({ ...at, [axis]: line }, grid.width);
  };

  return (step) => {
    const last = before ?? step;
    before = step;
    filter.move(step, last);
    challenger?.move(step, last);
    for (const sensor of sensors.keys()) if (step.onLine[sensor] !== last.onLine[sensor]) takeEdge(sensor, step, last);
    for (const axis of crossings(step)) if (challenger) snap(challenger, axis, step);
    return filter.poseAt(step.heading);
  };
}
