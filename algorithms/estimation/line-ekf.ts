import type { Pose } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { AXES, type AxisName, nearestLine } from '../geometry/line-grid.ts';
import { compose, distanceBetween, type Point } from '../geometry/pose.ts';
import { correct, type Estimate, initialEstimate, type Named, predict, sigmaOf } from './ekf.ts';
import type { GridSetup, OdometryStep } from './line-snapping.ts';

/**
 * The position, and what dead reckoning gets wrong: for each metre its scale, its direction and a steady creep, and for
 * each radian the gyro's scale.
 */
type State = 'x' | 'y' | 'scale' | 'skew' | 'creepX' | 'creepY' | 'gyroScale';

/** By dead reckoning. `turn` is signed. */
interface Travel extends Point {
  readonly length: number;
  readonly turn: number;
}

const NO_TRAVEL: Travel = { x: 0, y: 0, length: 0, turn: 0 };
const NO_ERRORS = { scale: 0, skew: 0, creepX: 0, creepY: 0, gyroScale: 0 };
/** Standard deviations at the start: of a robot that was set down by hand, and of any fair odometry and gyro. */
const INITIAL_SIGMAS = {
  x: 0.01,
  y: 0.01,
  scale: 0.01,
  skew: toRadians(0.5),
  creepX: 0.003,
  creepY: 0.003,
  gyroScale: 0.005,
};
/** What each metre adds to them, as a random walk: to the position in metres, and to each error of the odometry. */
const PROCESS_NOISE = { position: 0.001, error: 2e-4 };
/** Radians. A longer turn is predicted in parts, since the gyro's error grows along it. */
const LONGEST_TURN = 0.25;
/** Metres. How well an edge of a line is painted, and a sensor is mounted. */
const EDGE_SIGMA = 0.002;
/** Metres. A sensor that runs along an edge may cross it by this much in a step, either way, unknown to odometry. */
const WOBBLE = 0.0002;
/** How many false lines it allows for in a metre. An edge that is more likely one of theirs fits no line. */
const FALSE_LINES = 0.1;
/** Metres. With a larger standard deviation, to refuse a true edge costs as much as to take a false one. */
const UNSURE = 0.02;
/** It takes an edge only if that is this many times as likely as any other. */
const LIKELIHOOD_RATIO = 20;

/** One edge of a line that a sensor may have passed: the robot's centre was then at `centre` on that axis. */
interface Edge {
  readonly axis: AxisName;
  readonly centre: number;
  readonly sigma: number;
  /** How far it would move the estimate. */
  readonly move: number;
  /** How many times as likely it is as a false line's edge. */
  readonly odds: number;
}

/**
 * An EKF that takes each edge of each line, under each sensor, as a measurement of x or y, and learns the errors of the
 * odometry and the gyro from them.
 */
export class LineEkf {
  readonly #setup: GridSetup;
  #estimate: Estimate<State>;
  /** The estimate moves on only at an edge or after a turn. This is the travel since then. */
  #travel = NO_TRAVEL;

  constructor(setup: GridSetup) {
    this.#setup = setup;
    this.#estimate = initialEstimate({ x: setup.start.x, y: setup.start.y, ...NO_ERRORS }, INITIAL_SIGMAS);
  }

  copy(): LineEkf {
    const copy = new LineEkf(this.#setup);
    copy.#estimate = this.#estimate;
    copy.#travel = this.#travel;
    return copy;
  }

  /** Its pose, when the gyro reads `heading`. */
  poseAt(heading: number): Pose {
    const { x, y, skew } = moved(this.#estimate.mean, this.#travel);
    return { x, y, heading: wrapAngle(heading + skew) };
  }

  sigma(axis: AxisName): number {
    return sigmaOf(this.#estimate, axis);
  }

  move({ shift, heading }: OdometryStep, before: OdometryStep): void {
    const { x, y, length, turn } = this.#travel;
    this.#travel = {
      x: x + shift.x,
      y: y + shift.y,
      length: length + distanceBetween(NO_TRAVEL, shift),
      turn: turn + wrapAngle(heading - before.heading),
    };
    if (Math.abs(this.#travel.turn) > LONGEST_TURN) this.predict();
  }

  /** Brings the estimate up to now, and adds `extraSigma` to the position's uncertainty. */
  predict(extraSigma = 0): void {
    const travel = this.#travel;
    const position = Math.hypot(PROCESS_NOISE.position * Math.sqrt(travel.length), extraSigma);
    const error = PROCESS_NOISE.error * Math.sqrt(travel.length);
    const sigmas = { x: position, y: position, scale: error, skew: error, creepX: error, creepY: error };
    this.#estimate = predict(this.#estimate, (state, noise) => disturbed(moved(state, travel), noise), sigmas);
    this.#travel = NO_TRAVEL;
  }

  /**
   * Takes the edge that a sensor has passed in this step, unless it is ambiguous. False if it fits no line. The further
   * an edge would move the estimate beyond `safeMove`, in metres, the likelier it must be.
   */
  takeEdge(sensor: number, step: OdometryStep, before: OdometryStep, safeMove = Infinity): boolean {
    this.predict();
    const [edge, runnerUp] = this.#edgesFor(sensor, step, before);
    if (!edge) return false;
    const caution = this.sigma(edge.axis) < UNSURE ? (edge.move / safeMove) ** 2 : 0;
    if (edge.odds < 1 + caution) return false;
    if (edge.odds > LIKELIHOOD_RATIO * (runnerUp?.odds ?? 0)) {
      const { axis, centre, sigma } = edge;
      this.#estimate = correct(this.#estimate, (state) => ({ at: state[axis] }), { at: centre }, { at: sigma });
    }
    return true;
  }

  /** Starts again from here. It keeps what it has learnt of the gyro, since the heading depends on that. */
  restart({ x, y }: Point, sigma: number): void {
    const { skew, gyroScale } = moved(this.#estimate.mean, this.#travel);
    this.#estimate = initialEstimate(
      { x, y, ...NO_ERRORS, skew, gyroScale },
      { ...INITIAL_SIGMAS, x: sigma, y: sigma },
    );
    this.#travel = NO_TRAVEL;
  }

  /** The edges that a sensor may have passed during a step, the likeliest first. */
  #edgesFor(sensor: number, step: OdometryStep, before: OdometryStep): Edge[] {
    const { grid, sensors } = this.#setup;
    const { mean } = this.#estimate;
    const turned = (point: Point, heading: number) => compose({ x: 0, y: 0, heading: heading + mean.skew }, point);
    const at = sensors[sensor] as Point;
    const [now, then, shift] = [turned(at, step.heading), turned(at, before.heading), turned(step.shift, 0)];
    const clutter = FALSE_LINES * (distanceBetween(NO_TRAVEL, shift) + distanceBetween(then, now) + WOBBLE);
    return AXES.flatMap((axis) => {
      const swept = shift[axis] + now[axis] - then[axis];
      // It passed the edge at any time in the step, so on average it is half a step beyond.
      const lead = now[axis] - swept / 2;
      const sigma = Math.hypot(swept / Math.sqrt(12), EDGE_SIGMA);
      const spread = Math.hypot(this.sigma(axis), sigma);
      return [-1, 1].map((towards) => {
        const side = (step.onLine[sensor] ? -towards : towards) * (grid.width / 2);
        const centre = nearestLine(grid, mean[axis] + lead - side) + side - lead;
        const miss = Math.abs(centre - mean[axis]) / spread;
        const density = Math.exp(-(miss ** 2) / 2) / (spread * Math.sqrt(2 * Math.PI));
        const odds = (Math.max(towards * swept + WOBBLE, 0) * density) / clutter;
        return { axis, centre, sigma, move: (miss * this.sigma(axis) ** 2) / spread, odds };
      });
    }).sort((a, b) => b.odds - a.odds);
  }
}

function moved({ x, y, scale, skew, creepX, creepY, gyroScale }: Named<State>, travel: Travel): Named<State> {
  const drift = gyroScale * travel.turn;
  const shift = compose({ x: 0, y: 0, heading: skew + drift / 2 }, travel);
  return {
    x: x + (1 + scale) * shift.x + creepX * travel.length,
    y: y + (1 + scale) * shift.y + creepY * travel.length,
    skew: skew + drift,
    scale,
    creepX,
    creepY,
    gyroScale,
  };
}

const disturbed = (state: Named<State>, noise: Named<Exclude<State, 'gyroScale'>>): Named<State> => ({
  x: state.x + noise.x,
  y: state.y + noise.y,
  scale: state.scale + noise.scale,
  skew: state.skew + noise.skew,
  creepX: state.creepX + noise.creepX,
  creepY: state.creepY + noise.creepY,
  gyroScale: state.gyroScale,
});
