import type { Pixel } from '../../core/values/frame.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { compose } from '../geometry/pose.ts';
import { lengthOf, middleOf, type Strip, type Strips } from '../vision/colour-strips.ts';
import { intrinsicsOf } from '../vision/intrinsics.ts';
import { CommandedTravel } from './commanded-travel.ts';
import { type Course, integrateTravel } from './course.ts';
import { correct, type Estimate, initialEstimate, type Named, predict } from './ekf.ts';

/** The mother's camera, and where a child wears its strips, in metres. */
interface StripSetup {
  readonly camera: CameraSpec;
  readonly stripLength: number;
  /** Of the boundary between the colours, above the floor. */
  readonly stripHeight: number;
  /** Of the front strip, ahead of the child's centre. */
  readonly stripAhead: number;
}

/** The EKF's states, each with its standard deviation before the first image. */
const PRIOR_SIGMAS = {
  // The child's `Course`.
  x: 0.2,
  y: 0.1,
  heading: 0.2,
  veer: 0.2,
  overrun: 0.15,
  oversteer: 0.2,
  // The camera against its spec, and the front strip against the level.
  pitch: 0.04,
  roll: 0.04,
  k1: 0.1,
  stripRoll: 0.02,
};

type StateName = keyof typeof PRIOR_SIGMAS;
type State = Named<StateName>;

/** The standard deviations of what is measured, in pixels: the front strip's ends, and the far end of a side strip. */
const PIXEL_SIGMAS = { leftU: 1, leftV: 0.5, rightU: 1, rightV: 0.5, sideU: 4 };
/** Seconds in which a child follows a command, the link's delay included. */
const LAG = 0.15;
/** A step is known to this share, and to so many metres and radians, since the lag is a guess and messages get lost. */
const SLIP = { share: 0.3, forward: 3e-4, sideways: 1e-4, turn: 3e-3 };
/** The child has been moved if it shows this many metres from its place, plus this share of its distance. */
const JUMP = { least: 0.03, share: 0.25 };
/** Radians by which the camera's tilt may be off, and the most by which a turn shortens a strip that is still found. */
const [TILT_ERROR, FORESHORTENING] = [0.09, 0.4];

/**
 * Tracks a child by its colour strips and by the commands that it is sent, with an EKF. The origin is under the lens,
 * and x runs along the way in, so it is negative. In one image, a roll of the camera passes for a heading several times
 * as large, and a pitch for a distance. The child's motion tells them apart.
 *
 * @example
 * const tracker = new ChildTracker(frame.time, strips, setup);
 * tracker.command(clock.now(), twist);
 * tracker.track(next.time, findStrips(next));
 */
export class ChildTracker {
  readonly #setup: StripSetup;
  readonly #travel: CommandedTravel;
  #estimate: Estimate<StateName>;

  constructor(time: number, strips: Strips, setup: StripSetup) {
    this.#setup = setup;
    this.#travel = new CommandedTravel(time, LAG);
    this.#estimate = this.#estimateFrom(strips);
  }

  /** As of the last image. */
  get course(): Course {
    const { x, y, heading, veer, overrun, oversteer } = this.#estimate.mean;
    return { x, y, heading, veer, overrun, oversteer };
  }

  command(time: number, twist: Twist): void {
    this.#travel.command(time, twist);
  }

  /** Takes in an image. Without strips, it goes by dead reckoning. */
  track(time: number, strips: Strips | undefined): void {
    const { forward, turn } = this.#travel.until(time);
    this.#estimate = predict(
      this.#estimate,
      (state, error) => {
        const moved = integrateTravel(state, { forward: forward + error.forward, turn: turn + error.turn });
        return { ...state, ...compose(moved, { x: 0, y: error.sideways }) };
      },
      {
        forward: SLIP.forward + SLIP.share * Math.abs(forward),
        sideways: SLIP.sideways,
        turn: SLIP.turn + SLIP.share * Math.abs(turn),
      },
    );
    if (!strips) return;
    const [seen, { x, y }] = [roughPose(strips, this.#setup), this.#estimate.mean];
    const hasJumped = Math.hypot(seen.x - x, seen.y - y) > JUMP.least + JUMP.share * Math.abs(x);
    this.#estimate = hasJumped ? this.#estimateFrom(strips) : corrected(this.#estimate, strips, this.#setup);
  }

  #estimateFrom(strips: Strips): Estimate<StateName> {
    const mean = { ...mapValues(PRIOR_SIGMAS, () => 0), ...roughPose(strips, this.#setup) } as State;
    return corrected(initialEstimate(mean, PRIOR_SIGMAS), strips, this.#setup);
  }
}

function corrected(estimate: Estimate<StateName>, { front, side }: Strips, setup: StripSetup): Estimate<StateName> {
  const isOnRight = side !== undefined && middleOf(side) > middleOf(front);
  const expect = (state: State) => {
    const [left, right] = [project(state, setup, -1), project(state, setup, 1)];
    const sideU = side && !side.cut ? project(state, setup, isOnRight ? 1 : -1, setup.stripLength).u : 0;
    return { leftU: left.u, leftV: left.v, rightU: right.u, rightV: right.v, sideU };
  };
  const { left, right } = front;
  const sideU = side && !side.cut ? side[isOnRight ? 'right' : 'left'].u : 0;
  const measured = { leftU: left.u, leftV: left.v, rightU: right.u, rightV: right.v, sideU };
  return correct(estimate, expect, measured, PIXEL_SIGMAS);
}

/** Where a point shows that lies `behind` an end of the front strip. The child's left end, 1, is on the image's right. */
function project(state: State, setup: StripSetup, end: 1 | -1, behind = 0): Pixel {
  const { camera, stripLength, stripHeight, stripAhead } = setup;
  const { fx, fy, u0, v0 } = intrinsicsOf(camera);
  const across = (end * stripLength) / 2;
  const { x, y } = compose(state, { x: stripAhead - behind, y: across });
  const z = stripHeight + across * state.stripRoll - camera.at.z;
  const [sin, cos] = [Math.sin(camera.tilt + state.pitch), Math.cos(camera.tilt + state.pitch)];
  const depth = sin * z - cos * x;
  const [right, up] = [y / depth, (cos * z + sin * x) / depth];
  const radial = 1 + state.k1 * (right * right + up * up);
  return { u: u0 + fx * radial * (right + state.roll * up), v: v0 - fy * radial * (up - state.roll * right) };
}

/** Where the middle of a strip is from the lens, if a whole strip would be `pixels` long there. */
function placeOf(strip: Strip, pixels: number, { camera, stripLength }: StripSetup) {
  const { fx, fy, u0, v0 } = intrinsicsOf(camera);
  const [sin, cos] = [Math.sin(camera.tilt), Math.cos(camera.tilt)];
  const up = (v0 - (strip.left.v + strip.right.v) / 2) / fy;
  const depth = (fx * stripLength) / pixels;
  return { x: -depth * (cos - up * sin), y: (depth * (middleOf(strip) - u0)) / fx, z: depth * (sin + up * cos) };
}

/** The child's pose from the strips' lengths alone, which the camera's mounting hardly changes. */
function roughPose({ front, side }: Strips, setup: StripSetup): Pose {
  const [frontLength, sideLength] = [lengthOf(front), side ? lengthOf(side) : 0];
  const { x, y } = placeOf(front, Math.hypot(frontLength, sideLength), setup);
  const turned = side ? Math.sign(middleOf(front) - middleOf(side)) * Math.atan2(sideLength, frontLength) : 0;
  return compose({ x, y, heading: Math.atan2(-y, -x) + turned }, { x: -setup.stripAhead, y: 0 });
}

/** Whether a whole front strip is about as far below the lens as the child's would be, for its length. */
export function couldBeChild(front: Strip, setup: StripSetup): boolean {
  const { x, z } = placeOf(front, lengthOf(front), setup);
  const [drop, dip] = [setup.camera.at.z - setup.stripHeight, Math.atan2(-z, -x)];
  return (
    !front.cut && dip > Math.atan2(drop, -x) - TILT_ERROR && dip < Math.atan2(drop, -x * FORESHORTENING) + TILT_ERROR
  );
}
