import type { Pose } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { AXES, type AxisName, nearestLine } from '../geometry/line-grid.ts';
import { compose, distanceBetween, type Point } from '../geometry/pose.ts';
import { correct, type Estimate, initialEstimate, type Named, predict } from './ekf.ts';
import { type GridSetup, type Localiser, type OdometryStep, watchCrossings } from './line-snapping.ts';

/** The position, and what dead reckoning gets wrong for each metre: its scale, its direction and a steady creep. */
type State = 'x' | 'y' | 'scale' | 'skew' | 'creepX' | 'creepY';

/** Standard deviations at the start: of a robot that was set down by hand, and of any fair odometry. */
const INITIAL_SIGMAS = { x: 0.01, y: 0.01, scale: 0.01, skew: toRadians(0.5), creepX: 0.003, creepY: 0.003 };
/** What each metre adds to them, as a random walk: to the position in metres, and to each error. */
const PROCESS_NOISE = { position: 0.001, error: 2e-4 };
/** Metres. How well an edge of a line is painted and sensed. */
const EDGE_SIGMA = 0.0005;
/** Metres. A sensor that runs along an edge may cross it by this much in a step, either way, unknown to odometry. */
const WOBBLE = 0.0002;
/** An edge that is more standard deviations than this from where it should be is not a line's. */
const GATE = 4;
/** It takes an edge only if that is this many times as likely as any other. */
const LIKELIHOOD_RATIO = 20;
/** Metres. Each edge that fits no line adds this to the position's uncertainty, so that the gate widens when it is lost. */
const OUTLIER_SIGMA = 0.004;

/** One edge of a line that a sensor may have passed: the robot's centre was then at `centre` on that axis. */
interface Edge {
  readonly axis: AxisName;
  readonly centre: number;
  readonly sigma: number;
  readonly likelihood: number;
}

/**
 * An EKF that takes each edge of each line, under each sensor, as a measurement of x or y, and learns the
 * odometry's errors from them. When it is far out, as after a shove, it starts again from the published snap.
 */
export function filterByLines({ start, grid, sensors }: GridSetup): Localiser {
  const crossings = watchCrossings(sensors);
  /** Near a junction, two sensors on different lines pass for a crossing that is up to this far off. */
  const falseCrossing = Math.max(0, ...sensors.map((sensor) => 2 * Math.hypot(sensor.x, sensor.y))) + grid.width / 2;
  let estimate = begin(start, INITIAL_SIGMAS.x);
  /** The filter moves on only at an edge. This is the travel since then, by dead reckoning. */
  let travel = { x: 0, y: 0, length: 0 };
  let before: OdometryStep | undefined;

  const predictToNow = (extraSigma = 0): void => {
    const position = Math.hypot(PROCESS_NOISE.position * Math.sqrt(travel.length), extraSigma);
    const error = PROCESS_NOISE.error * Math.sqrt(travel.length);
    const sigmas = { x: position, y: position, scale: error, skew: error, creepX: error, creepY: error };
    estimate = predict(estimate, (state, noise) => sum({ ...state, ...moved(state, travel) }, noise), sigmas);
    travel = { x: 0, y: 0, length: 0 };
  };

  /** The edges that a sensor may have passed during a step, the likeliest first. */
  const edgesFor = (sensor: Point, isOn: boolean, step: OdometryStep, lastHeading: number): Edge[] => {
    const offset = (heading: number) => compose({ x: 0, y: 0, heading: heading + estimate.mean.skew }, sensor);
    const [now, then] = [offset(step.heading), offset(lastHeading)];
    return AXES.flatMap((axis, index) => {
      const swept = step.shift[axis] + now[axis] - then[axis];
      // It passed the edge at any time in the step, so on average it is half a step beyond.
      const lead = now[axis] - swept / 2;
      const sigma = Math.hypot(swept / Math.sqrt(12), EDGE_SIGMA);
      const spread = Math.sqrt((estimate.covariance[index]?.[index] as number) + sigma ** 2);
      return [-1, 1].flatMap((towards) => {
        const side = (isOn ? -towards : towards) * (grid.width / 2);
        const centre = nearestLine(grid, estimate.mean[axis] + lead - side) + side - lead;
        const miss = Math.abs(centre - estimate.mean[axis]) / spread;
        const likelihood = (Math.max(towards * swept + WOBBLE, 0) / spread) * Math.exp(-(miss ** 2) / 2);
        return miss < GATE && likelihood > 0 ? [{ axis, centre, sigma, likelihood }] : [];
      });
    }).sort((a, b) => b.likelihood - a.likelihood);
  };

  return (step): Pose => {
    const { shift, onLine } = step;
    travel = {
      x: travel.x + shift.x,
      y: travel.y + shift.y,
      length: travel.length + distanceBetween({ x: 0, y: 0 }, shift),
    };
    for (const [index, sensor] of sensors.entries()) {
      if (!before || onLine[index] === before.onLine[index]) continue;
      predictToNow();
      const [edge, runnerUp] = edgesFor(sensor, onLine[index] === true, step, before.heading);
      if (!edge) predictToNow(OUTLIER_SIGMA);
      else if (edge.likelihood > LIKELIHOOD_RATIO * (runnerUp?.likelihood ?? 0))
        estimate = correct(estimate, (state) => ({ at: state[edge.axis] }), { at: edge.centre }, { at: edge.sigma });
    }
    before = step;
    for (const axis of crossings(step)) {
      const at = moved(estimate.mean, travel);
      const line = nearestLine(grid, at[axis]);
      if (Math.abs(line - at[axis]) <= falseCrossing + Math.abs(shift[axis])) continue;
      estimate = begin({ ...at, [axis]: line }, grid.width);
      travel = { x: 0, y: 0, length: 0 };
    }
    return { ...moved(estimate.mean, travel), heading: wrapAngle(step.heading + estimate.mean.skew) };
  };
}

const begin = ({ x, y }: Point, sigma: number): Estimate<State> =>
  initialEstimate({ x, y, scale: 0, skew: 0, creepX: 0, creepY: 0 }, { ...INITIAL_SIGMAS, x: sigma, y: sigma });

const moved = ({ x, y, scale, skew, creepX, creepY }: Named<State>, travel: Point & { length: number }): Point => ({
  x: x + (1 + scale) * travel.x - skew * travel.y + creepX * travel.length,
  y: y + (1 + scale) * travel.y + skew * travel.x + creepY * travel.length,
});

const sum = (a: Named<State>, b: Named<State>): Named<State> => ({
  x: a.x + b.x,
  y: a.y + b.y,
  scale: a.scale + b.scale,
  skew: a.skew + b.skew,
  creepX: a.creepX + b.creepX,
  creepY: a.creepY + b.creepY,
});
