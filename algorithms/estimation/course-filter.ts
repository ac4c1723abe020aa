import type { Pose, Twist } from '../../core/values/pose.ts';
import type { BaseSpec, CameraSpec } from '../../devices/specs.ts';
import { advance, compose, ORIGIN, relativeTo } from '../geometry/pose.ts';
import { type MarkerPose, shiftBetween } from '../vision/marker-geometry.ts';
import { CommandedTravel, type Travel } from './commanded-travel.ts';
import { correct, type Estimate, initialEstimate, predict } from './ekf.ts';

/**
 * A robot's centre in the frame of an entrance, and how its tracks err. `x` runs along the way in, so it is negative
 * outside, and `y` is to the left of the centre line.
 */
export interface Course extends Pose {
  /** How far it turns to the left when told to go straight, in radians a metre. */
  readonly veer: number;
  /** By what fraction it goes farther than it is told. */
  readonly overrun: number;
}

/** Dead reckoning: where a commanded travel takes a robot. */
export function integrateTravel<State extends Course>(
  course: State,
  { forward, turn }: Omit<Travel, 'seconds'>,
): State {
  const gain = 1 + course.overrun;
  return { ...course, ...advance(course, { forward: forward * gain, turn: turn * gain + course.veer * forward }, 1) };
}

/** A course, with the angle by which the camera looks farther to the left than it should. */
export type CourseEstimate = Estimate<keyof Course | 'cameraYaw'>;

/** What the filter knows of the robot beforehand. */
export interface CourseModel {
  readonly camera: Lens & Pick<CameraSpec, 'focalLength' | 'yawError'>;
  readonly base: Pick<BaseSpec, 'track' | 'gainError' | 'noise' | 'lag'>;
  readonly markerWidth: number;
  /** The standard deviation of an edge in the image, in pixels. */
  readonly edgeError: number;
}

type Lens = Pick<CameraSpec, 'at' | 'facing'>;

/** A model that leaves its errors out is still not taken to be perfect. In the units of the specs. */
const LEAST_ERRORS = { yawError: 0.01, gainError: 0.003, noise: 0.03 };
/** A base's `noise` is that of its mean speed over this many seconds. */
const NOISE_PERIOD = 0.01;
/** The standard deviation of a uniform distribution between -1 and 1. */
const UNIFORM_SIGMA = 1 / Math.sqrt(3);
/** Metres or radians: so wide that the first sighting settles the pose. */
const INITIAL_SIGMA = 0.1;

/** Where a marker's pose puts the robot's centre, if its camera is mounted straight. */
export function courseFrom(marker: Pose, { at, facing }: Lens): Course {
  const fromCentre = compose({ x: at.x, y: at.y, heading: facing }, marker);
  return { ...relativeTo(fromCentre, ORIGIN), veer: 0, overrun: 0 };
}

/**
 * Starts an EKF that learns the camera's yaw and the tracks' bias while the robot drives toward a marker that
 * holds still. The yaw shows as a sideways drift, and the bias as a steady turn.
 */
function initialCourse(marker: MarkerPose, model: CourseModel): CourseEstimate {
  const cameraYaw = UNIFORM_SIGMA * Math.max(model.camera.yawError, LEAST_ERRORS.yawError);
  const gain = UNIFORM_SIGMA * Math.max(model.base.gainError, LEAST_ERRORS.gainError);
  const gains = { veer: (Math.SQRT2 * gain) / model.base.track, overrun: gain / Math.SQRT2 };
  const sigmas = { x: INITIAL_SIGMA, y: INITIAL_SIGMA, heading: INITIAL_SIGMA, cameraYaw, ...gains };
  return correctCourse(initialEstimate({ ...courseFrom(marker, model.camera), cameraYaw: 0 }, sigmas), marker, model);
}

function predictCourse(
  estimate: CourseEstimate,
  travel: Travel,
  { base: { track, noise } }: CourseModel,
): CourseEstimate {
  if (travel.seconds <= 0) return estimate;
  const slip = Math.max(noise, LEAST_ERRORS.noise) * Math.sqrt(NOISE_PERIOD / travel.seconds);
  const sigmaOf = (side: number): number => slip * Math.abs(travel.forward + (side * travel.turn * track) / 2);
  return predict(
    estimate,
    (state, { left, right }) =>
      integrateTravel(state, {
        forward: travel.forward + (left + right) / 2,
        turn: travel.turn + (right - left) / track,
      }),
    { left: sigmaOf(-1), right: sigmaOf(1) },
  );
}

function correctCourse(estimate: CourseEstimate, marker: MarkerPose, model: CourseModel): CourseEstimate {
  const { camera, markerWidth, edgeError } = model;
  const measured = polar(marker);
  const columns = (camera.focalLength * markerWidth) / measured.range;
  // A line fitted to n points has a slope good to sqrt(12 / n^3) of one point's error, and slope = heading * rise / range.
  const slopeError = edgeError * Math.sqrt(12 / columns ** 3);
  return correct(estimate, (state) => polar(expectedMarker(state, camera)), measured, {
    range: (measured.range * Math.SQRT2 * edgeError) / columns,
    bearing: edgeError / camera.focalLength,
    heading: (slopeError * measured.range) / Math.abs(marker.rise),
  });
}

/** Where the camera should see the marker. */
export function expectedMarker(course: CourseEstimate['mean'], { at, facing }: Lens): Pose {
  return relativeTo(compose(course, { x: at.x, y: at.y, heading: facing + course.cameraYaw }), ORIGIN);
}

const polar = ({ x, y, heading }: Pose): Record<'range' | 'bearing' | 'heading', number> => ({
  range: Math.hypot(x, y),
  bearing: Math.atan2(y, x),
  heading,
});

/** Slip turns the robot a little, which can shift the marker by this share of the way driven between two images. */
const SLIP_ALLOWANCE = 0.5;

/**
 * Feeds the course filter with commands as they are given and with images as they arrive, which is later.
 *
 * @example
 * tracker.see(frame.time, marker);
 * if (tracker.estimate) tracker.command(clock.now(), followCentreLine(tracker.estimate, 0.02));
 */
export class CourseTracker {
  readonly #model: CourseModel;
  readonly #travel: CommandedTravel;
  #filter: CourseEstimate | undefined;

  /** The robot must be at rest at `time`. */
  constructor(time: number, model: CourseModel) {
    this.#model = model;
    this.#travel = new CommandedTravel(time, model.base.lag);
  }

  /** As of the last image. There is none before the first sighting. */
  get estimate(): CourseEstimate['mean'] | undefined {
    return this.#filter?.mean;
  }

  command(time: number, twist: Twist): void {
    this.#travel.command(time, twist);
  }

  /** Takes in the image taken at `time`. Gives how far the marker has jumped, beyond what slip can explain. */
  see(time: number, marker: MarkerPose | undefined): number {
    const travel = this.#travel.until(time);
    const predicted = this.#filter && predictCourse(this.#filter, travel, this.#model);
    if (!marker) this.#filter = predicted;
    else this.#filter = predicted ? correctCourse(predicted, marker, this.#model) : initialCourse(marker, this.#model);
    if (!marker || !predicted) return 0;
    const shift = shiftBetween(marker, expectedMarker(predicted.mean, this.#model.camera));
    return Math.max(0, shift - SLIP_ALLOWANCE * Math.abs(travel.forward));
  }
}
