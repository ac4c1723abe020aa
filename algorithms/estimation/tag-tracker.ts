import type { Pose } from '../../core/values/pose.ts';
import { type Motion, motionBetween, poseAfter, trueMotion } from '../calibration/wheel-geometry.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { compose, type Point, relativeTo } from '../geometry/pose.ts';
import { correct, type Estimate, initialEstimate, type Named, predict } from './ekf.ts';

/**
 * The tag's pose from the robot; the wheels' true sizes, and the share of their count that the robot turns; and the
 * camera's yaw and scale of depth. The pose is polar, since a long blind turn is then linear in the state.
 */
type State = 'range' | 'bearing' | 'heading' | 'left' | 'right' | 'turning' | 'yaw' | 'scale';

const AS_STATED = { left: 1, right: 1, turning: 1, yaw: 0, scale: 1 };
const FIRST_SIGMAS = {
  range: 1,
  bearing: 1,
  heading: 1,
  left: 0.01,
  right: 0.01,
  turning: 0.2,
  yaw: toRadians(1.5),
  scale: 0.03,
};
/** What a metre or a radian of motion adds to the standard deviations, in metres and radians. */
const SLIP = { position: 0.003, heading: 0.004 };
/** Seconds. No frame arrives later than this, and none has a time that is wrong by much more than that. */
const [LATEST_FRAME, TIMING] = [1, 0.04];
/** Pixels. A tag of this width gives its heading to about a degree, and one of half this width to four. */
const FAIR_WIDTH = 60;

/** An upright tag in the robot's frame, as the robot stood at `time`. */
interface TagSighting extends Pose {
  readonly time: number;
  /** Its side in the picture, in pixels. */
  readonly width: number;
  /** Whether its mirror pose fits as well. */
  readonly isAmbiguous: boolean;
}

const polar = ({ x, y, heading }: Pose) => ({ range: Math.hypot(x, y), bearing: Math.atan2(y, x), heading });
const cartesian = ({ range, bearing, heading }: Named<State>): Pose => ({
  x: range * Math.cos(bearing),
  y: range * Math.sin(bearing),
  heading,
});

/**
 * An EKF of where a fixed tag is from a robot, by odometry and by late sightings. It also learns how the wheels and the
 * camera differ from their specs, so the robot can go on for a while without seeing the tag.
 */
export class TagTracker {
  /** Metres driven since the last sighting. */
  blindFor = 0;
  readonly #lens: Point;
  readonly #lever: number;
  /** It holds for the time before the first of `#pending`. */
  #estimate: Estimate<State> | undefined;
  #pending: (Motion & { readonly time: number })[] = [];
  #odometry: Pose | undefined;

  /** `lever` is a wheel's travel for each radian that the base turns. */
  constructor(lens: Point, lever: number) {
    this.#lens = lens;
    this.#lever = lever;
  }

  /** The tag's pose in the robot's frame now. Nothing, until it has been seen. */
  get tag(): Pose | undefined {
    return this.#estimate && this.#after(this.#estimate.mean, this.#pending);
  }

  move(odometry: Pose, time: number): void {
    const motion = motionBetween(this.#odometry ?? odometry, odometry);
    this.#odometry = odometry;
    this.#pending.push({ time, ...motion });
    this.blindFor += Math.abs(motion.forward);
    if ((this.#pending[0]?.time ?? time) < time - 2 * LATEST_FRAME) this.#advanceTo(time - LATEST_FRAME);
  }

  see(sighting: TagSighting): void {
    const { time, width, isAmbiguous } = sighting;
    const blur = poseAfter(this.#pending.filter((motion) => Math.abs(motion.time - time) <= TIMING / 2));
    this.#advanceTo(time);
    this.blindFor = 0;
    const asSeen = { ...polar(sighting), ...AS_STATED };
    const estimate = this.#estimate ?? initialEstimate(asSeen, FIRST_SIGMAS);
    const seen = this.#reading(asSeen);
    const misses = (state: Named<State>) => {
      const { range, bearing, aspect } = this.#reading(state);
      return {
        range: range - seen.range,
        bearing: wrapAngle(bearing - seen.bearing),
        aspect: wrapAngle(aspect - seen.aspect),
      };
    };
    // What the lens's distortion does grows toward the picture's edge.
    const offAxis = Math.abs(Math.sin(seen.bearing));
    const sigmas = {
      range: seen.range * (0.003 + 0.1 * offAxis ** 2) + Math.abs(blur.x),
      bearing: 0.002 + 0.03 * offAxis + Math.abs(blur.heading),
      aspect: toRadians(isAmbiguous ? 30 : 0.4 + (FAIR_WIDTH / width) ** 2) + 0.1 * offAxis,
    };
    this.#estimate = correct(estimate, misses, { range: 0, bearing: 0, aspect: 0 }, sigmas);
  }

  /** What the camera makes of a state. The aspect is the tag's heading from the line of sight, which no yaw affects. */
  #reading(state: Named<State>) {
    const { x, y, heading } = relativeTo({ x: this.#lens.x, y: this.#lens.y, heading: state.yaw }, cartesian(state));
    const depth = state.scale * x;
    return { range: Math.hypot(depth, y), bearing: Math.atan2(y, depth), aspect: heading - Math.atan2(y, x) };
  }

  #advanceTo(time: number): void {
    const motions = this.#pending.filter((motion) => motion.time <= time);
    this.#pending = this.#pending.slice(motions.length);
    if (!this.#estimate) return;
    const root = Math.sqrt(motions.reduce((sum, { forward, turn }) => sum + Math.abs(forward) + Math.abs(turn), 0));
    this.#estimate = predict(
      this.#estimate,
      (state, slip) => {
        const { range, bearing, heading } = polar(compose(slip, this.#after(state, motions)));
        // The angles are kept from wrapping, for the sake of the derivatives.
        const near = (angle: number, last: number): number => last + wrapAngle(angle - last);
        return { ...state, range, bearing: near(bearing, state.bearing), heading: near(heading, state.heading) };
      },
      { x: SLIP.position * root, y: SLIP.position * root, heading: SLIP.heading * root },
    );
  }

  #after(state: Named<State>, motions: readonly Motion[]): Pose {
    const wheels = { left: state.left, right: state.right, track: 1 / state.turning };
    return relativeTo(poseAfter(motions.map((motion) => trueMotion(motion, this.#lever, wheels))), cartesian(state));
  }
}
