import type { Pose } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { AXES, type AxisName, nearestLine } from '../geometry/line-grid.ts';
import { compose, distanceBetween, type Point } from '../geometry/pose.ts';
import { type Belief, believe, correct, type Named, predict } from './kalman.ts';
import { type Localiser, type Setting, type Stride, watchCrossings } from './line-snapping.ts';

/** The position, and what dead reckoning gets wrong for each metre: its scale, its direction and a steady creep. */
type Part = 'x' | 'y' | 'scale' | 'skew' | 'creepX' | 'creepY';

/** Standard deviations at the start: of a robot that was set down by hand, and of any fair odometry. */
const DOUBT = { x: 0.01, y: 0.01, scale: 0.01, skew: toRadians(0.5), creepX: 0.003, creepY: 0.003 };
/** What each metre adds to them, as a random walk: to the position in metres, and to each error. */
const WANDER = { position: 0.001, error: 2e-4 };
/** Metres. How well an edge of a line is painted and sensed. */
const EDGE_SIGMA = 0.0005;
/** Metres. A sensor that runs along an edge may cross it by this much in a stride, either way, unknown to odometry. */
const WOBBLE = 0.0002;
/** An edge that is more standard deviations than this from where it should be is not a line's. */
const GATE = 4;
/** It takes an edge only if that is this many times as likely as any other. */
const ODDS = 20;
/** Metres. What each edge that fits no line adds to the doubt about the position, so that it opens up when it is lost. */
const SURPRISE = 0.004;

/** One edge of a line that a sensor may have passed: the robot's centre was then at `centre` on that axis. */
interface Edge {
  readonly axis: AxisName;
  readonly centre: number;
  readonly sigma: number;
  readonly likelihood: number;
}

/**
 * A Kalman filter that takes each edge of each line, under each sensor, as a measurement of x or y, and learns the
 * odometry's errors from them. When it is far out, as after a shove, it starts again from the published snap.
 */
export function filterByLines({ start, grid, sensors }: Setting): Localiser {
  const crossings = watchCrossings(sensors);
  /** Near a junction, two sensors on different lines pass for a crossing that is up to this far off. */
  const falseCrossing = Math.max(0, ...sensors.map((sensor) => 2 * Math.hypot(sensor.x, sensor.y))) + grid.width / 2;
  let belief = begin(start, DOUBT.x);
  /** The filter moves on only at an edge. This is the way since then, by dead reckoning. */
  let way = { x: 0, y: 0, length: 0 };
  let before: Stride | undefined;

  const catchUp = (surprise = 0): void => {
    const position = Math.hypot(WANDER.position * Math.sqrt(way.length), surprise);
    const error = WANDER.error * Math.sqrt(way.length);
    const sigmas = { x: position, y: position, scale: error, skew: error, creepX: error, creepY: error };
    belief = predict(belief, (state, noise) => sum({ ...state, ...moved(state, way) }, noise), sigmas);
    way = { x: 0, y: 0, length: 0 };
  };

  /** The edges that a sensor may have passed during a stride, the likeliest first. */
  const edgesFor = (sensor: Point, isOn: boolean, stride: Stride, lastHeading: number): Edge[] => {
    const offset = (heading: number) => compose({ x: 0, y: 0, heading: heading + belief.mean.skew }, sensor);
    const [now, then] = [offset(stride.heading), offset(lastHeading)];
    return AXES.flatMap((axis, index) => {
      const swept = stride.shift[axis] + now[axis] - then[axis];
      // It passed the edge at any time in the stride, so on average it is half a stride beyond.
      const lead = now[axis] - swept / 2;
      const sigma = Math.hypot(swept / Math.sqrt(12), EDGE_SIGMA);
      const spread = Math.sqrt(belief.covariance.get(index, index) + sigma ** 2);
      return [-1, 1].flatMap((towards) => {
        const side = (isOn ? -towards : towards) * (grid.width / 2);
        const centre = nearestLine(grid, belief.mean[axis] + lead - side) + side - lead;
        const miss = Math.abs(centre - belief.mean[axis]) / spread;
        const likelihood = (Math.max(towards * swept + WOBBLE, 0) / spread) * Math.exp(-(miss ** 2) / 2);
        return miss < GATE && likelihood > 0 ? [{ axis, centre, sigma, likelihood }] : [];
      });
    }).sort((a, b) => b.likelihood - a.likelihood);
  };

  return (stride): Pose => {
    const { shift, onLine } = stride;
    way = { x: way.x + shift.x, y: way.y + shift.y, length: way.length + distanceBetween({ x: 0, y: 0 }, shift) };
    for (const [index, sensor] of sensors.entries()) {
      if (!before || onLine[index] === before.onLine[index]) continue;
      catchUp();
      const [edge, rival] = edgesFor(sensor, onLine[index] === true, stride, before.heading);
      if (!edge) catchUp(SURPRISE);
      else if (edge.likelihood > ODDS * (rival?.likelihood ?? 0))
        belief = correct(belief, (state) => ({ at: state[edge.axis] }), { at: edge.centre }, { at: edge.sigma });
    }
    before = stride;
    for (const axis of crossings(stride)) {
      const at = moved(belief.mean, way);
      const line = nearestLine(grid, at[axis]);
      if (Math.abs(line - at[axis]) <= falseCrossing + Math.abs(shift[axis])) continue;
      belief = begin({ ...at, [axis]: line }, grid.width);
      way = { x: 0, y: 0, length: 0 };
    }
    return { ...moved(belief.mean, way), heading: wrapAngle(stride.heading + belief.mean.skew) };
  };
}

const begin = ({ x, y }: Point, sigma: number): Belief<Part> =>
  believe({ x, y, scale: 0, skew: 0, creepX: 0, creepY: 0 }, { ...DOUBT, x: sigma, y: sigma });

const moved = ({ x, y, scale, skew, creepX, creepY }: Named<Part>, way: Point & { length: number }): Point => ({
  x: x + (1 + scale) * way.x - skew * way.y + creepX * way.length,
  y: y + (1 + scale) * way.y + skew * way.x + creepY * way.length,
});

const sum = (a: Named<Part>, b: Named<Part>): Named<Part> => ({
  x: a.x + b.x,
  y: a.y + b.y,
  scale: a.scale + b.scale,
  skew: a.skew + b.skew,
  creepX: a.creepX + b.creepX,
  creepY: a.creepY + b.creepY,
});
