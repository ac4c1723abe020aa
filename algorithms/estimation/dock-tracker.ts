import type { Frame } from '../../core/values/frame.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { compose, ORIGIN, relativeTo } from '../geometry/pose.ts';
import { meanOf } from '../numbers.ts';
import type { MarkerDetection } from '../vision/dock-marker.ts';
import { type Edge, rowsBelow } from '../vision/marker-edges.ts';
import { locateMarker } from '../vision/marker-geometry.ts';
import { type Course, courseFrom } from './course.ts';
import { matchEdges, projector, residualsOf, type Sight } from './dock-measurement.ts';
import { MotionModel, predictCreep, predictTurn, sigmasOf } from './dock-motion.ts';
import { type DockState, type DockStateName, PRIOR_SIGMAS } from './dock-state.ts';
import { correct, type Estimate, initialEstimate, type Named, sigmaOf } from './ekf.ts';

/** What the tracker knows beforehand. */
interface DockSetup extends Sight {
  readonly base: BaseSpec;
  /** The standard deviation of an edge in the image, in pixels. */
  readonly edgeError: number;
}

/** What the tracker made of one image. */
export interface Fit {
  readonly edges: readonly Edge[];
  /** Metres by which the marker was off its predicted place, beyond what the robot's motion can explain. */
  readonly jump: number;
  /** The root mean square of the edges' residuals after the update, in pixels. */
  readonly residual: number;
}

/** The edges that were found, and their residuals in pixels. */
interface Update {
  readonly edges: readonly Edge[];
  readonly before: readonly number[];
  readonly after: readonly number[];
}

/** An edge is looked for within so many pixels of its place, or more as the motion is less certain. */
const [LEAST_REACH, MOST_REACH] = [8, 30];
/** The swerve is the sideways innovation, low-pass filtered: the share that each image keeps, and what chance can reach. */
const [SWERVE_MEMORY, USUAL_SWERVE] = [0.85, 3];
/** The first images are fitted as if their edges were this many pixels off, while the linearisation is poor. */
const FIRST_EDGE_ERRORS = [3, 1, 0.5];

/**
 * Tracks a robot's pose before a dock that holds still, with an EKF on points of the marker's edges. It calibrates the
 * camera and the tracks as it goes, and needs only the marker's lower edge to stay in the image. Commands are given as
 * they are sent, and images as they arrive, which is later.
 *
 * @example
 * const tracker = new DockTracker(frame, detection, setup);
 * tracker.command(clock.now(), twist);
 * if (tracker.track(nextFrame)) base.drive(followCentreLine(tracker.course, 0.03, base.spec));
 */
export class DockTracker {
  readonly #setup: DockSetup;
  readonly #motion: MotionModel;
  /** By how many standard deviations the marker has lately kept to one side of its predicted place, and at worst. */
  #swerve = 0;
  #worstSwerve = 0;
  #estimate: Estimate<DockStateName>;
  #updates = 0;

  /** It starts at rest, from an image that shows the whole marker. */
  constructor(frame: Frame, detection: MarkerDetection, setup: DockSetup) {
    const { camera, base, markerWidth } = setup;
    this.#setup = setup;
    this.#motion = new MotionModel(frame.time, base);
    const marker = locateMarker(detection, camera, markerWidth);
    const halfHeight = (markerWidth * rowsBelow(frame, detection)) / detection.width;
    const { x, y, heading } = courseFrom(marker, camera);
    const mean = { ...mapValues(PRIOR_SIGMAS, () => 0), x, y, heading, rise: marker.rise, halfHeight };
    this.#estimate = initialEstimate(mean as DockState, PRIOR_SIGMAS);
    this.#update(frame, MOST_REACH);
  }

  /** As of the last image. */
  get course(): Course {
    const { x, y, heading, curvature, overrun, oversteer } = this.#estimate.mean;
    return { x, y, heading, veer: curvature / (1 + oversteer), overrun, oversteer };
  }

  /** The marker as seen from the camera. */
  get marker(): Pose {
    const { at, facing } = this.#setup.camera;
    const { mean } = this.#estimate;
    return relativeTo(compose(mean, { x: at.x, y: at.y, heading: facing + mean.yaw }), ORIGIN);
  }

  /**
   * The standard deviation of `y` after dead reckoning from here to the entrance. If the robot has swerved more
   * than the filter expects, as when a track slips, it is larger by as much.
   */
  get spread(): number {
    const { x, veer } = this.course;
    const straight = { forward: -x, turn: veer * x, seconds: 0, forwardSigma: 0, turnSigma: 0 };
    const atEntrance = predictCreep(this.#estimate, straight);
    return sigmaOf(atEntrance, 'y') * Math.max(1, this.#worstSwerve / USUAL_SWERVE);
  }

  /** What the detector would measure, even where the marker's centre is above the image. */
  get detection(): MarkerDetection {
    const project = projector(this.#estimate.mean, this.#setup);
    const [left, right] = [project({ right: -1, down: 0 }), project({ right: 1, down: 0 })];
    const width = right.u - left.u;
    const { u, v } = project({ right: 0, down: 0 });
    return { u, v, width, slope: (right.v - left.v) / width, cut: false };
  }

  command(time: number, twist: Twist): void {
    this.#motion.command(time, twist);
  }

  /** Takes in an image from a creep or from rest. Gives nothing if the marker is not where it should be. */
  track(frame: Frame): Fit | undefined {
    const { camera, edgeError } = this.#setup;
    const motion = this.#motion.until(frame.time);
    const sigmas = sigmasOf(this.#estimate, motion);
    this.#estimate = predictCreep(this.#estimate, motion);
    const isSettled = this.#updates >= FIRST_EDGE_ERRORS.length;
    const range = this.marker.x;
    const leeway = 3 * Math.hypot(sigmas.forward, sigmas.turn * range);
    const update = this.#update(frame, Math.min(LEAST_REACH + (leeway * camera.focalLength) / range, MOST_REACH));
    if (!update) return undefined;
    const { edges, before, after } = update;
    const residual = rootMeanSquare(after);
    if (!isSettled) return { edges, residual, jump: 0 };

    const aside =
      meanOf(
        before.filter((_, index) => edges[index]?.axis === 'u'),
        (pixels) => pixels,
      ) || 0;
    const sigma = Math.hypot(edgeError, sigmas.turn * camera.focalLength);
    this.#swerve = SWERVE_MEMORY * this.#swerve + (Math.sqrt(1 - SWERVE_MEMORY ** 2) * aside) / sigma;
    this.#worstSwerve = Math.max(this.#worstSwerve, Math.abs(this.#swerve));
    return { edges, residual, jump: Math.max(0, (rootMeanSquare(before) * range) / camera.focalLength - leeway) };
  }

  /** Takes in the first image after a turn in place, and tells whether the edges were found near the detector's column. */
  reacquire(frame: Frame, { u }: MarkerDetection): boolean {
    const { mean, covariance } = predictTurn(this.#estimate, this.#motion.until(frame.time));
    const columnAt = (heading: number) => projector({ ...mean, heading }, this.#setup)({ right: 0, down: 0 }).u;
    let { heading } = mean;
    for (let step = 0; step < 4; step++) heading += (u - columnAt(heading)) / this.#setup.camera.focalLength;
    this.#estimate = { mean: { ...mean, heading }, covariance };
    return this.#update(frame, MOST_REACH) !== undefined;
  }

  #update(frame: Frame, reach: number): Update | undefined {
    const matches = matchEdges(frame, this.#estimate.mean, this.#setup, reach);
    if (!matches) return undefined;
    const residualsAt = (state: DockState) => residualsOf(matches, state, this.#setup);
    const before = residualsAt(this.#estimate.mean);
    const sigma = FIRST_EDGE_ERRORS[this.#updates++] ?? this.#setup.edgeError;
    const each = (value: number) => byIndex(matches.map(() => value));
    this.#estimate = correct(this.#estimate, (state) => byIndex(residualsAt(state)), each(0), each(sigma));
    return { edges: matches.map(({ edge }) => edge), before, after: residualsAt(this.#estimate.mean) };
  }
}

const byIndex = (values: number[]) => values as unknown as Named<string>;
const rootMeanSquare = (values: readonly number[]): number => Math.sqrt(meanOf(values, (value) => value ** 2));
