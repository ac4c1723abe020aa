import type { Frame } from '../../core/values/frame.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import type { BaseSpec, CameraSpec } from '../../devices/specs.ts';
import { compose, ORIGIN, relativeTo } from '../geometry/pose.ts';
import { meanOf } from '../numbers.ts';
import type { MarkerDetection } from '../vision/dock-marker.ts';
import { type ControlPoint, controlPoints, type Edge, findEdge, hasRoom, rowsBelow } from '../vision/marker-edges.ts';
import { locateMarker } from '../vision/marker-geometry.ts';
import { type Course, courseFrom } from './course.ts';
import { type DockState, type DockStateName, PRIOR_SIGMAS, projector } from './dock-model.ts';
import { type Motion, MotionModel, predictCreep, predictTurn } from './dock-motion.ts';
import { correct, type Estimate, initialEstimate, sigmaOf } from './ekf.ts';

/** What the tracker knows beforehand. */
export interface DockSetup {
  readonly camera: CameraSpec;
  readonly base: BaseSpec;
  readonly markerWidth: number;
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

interface Match {
  readonly point: ControlPoint;
  readonly edge: Edge;
}

/** The marker counts as seen with this many edges, and this share of those that should be in the image. */
const [LEAST_EDGES, LEAST_SHARE] = [4, 0.7];
/** The first images are fitted as if their edges were this many pixels off, while the linearisation is poor. */
const FIRST_EDGE_ERRORS = [3, 1, 0.5];
/** A step along an edge, in half-sides of the marker, that gives its direction in the image. */
const TANGENT_STEP = 0.01;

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
  readonly #points = controlPoints();
  readonly #motion: MotionModel;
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

  sigmaOf(name: DockStateName): number {
    return sigmaOf(this.#estimate, name);
  }

  command(time: number, twist: Twist): void {
    this.#motion.command(time, twist);
  }

  /** Takes in an image from a creep or from rest. Gives nothing if the marker is not where it should be. */
  track(frame: Frame): Fit | undefined {
    const motion = this.#motion.until(frame.time);
    if (motion.seconds > 0) this.#estimate = predictCreep(this.#estimate, motion);
    return this.#update(frame, this.#leewayFor(motion));
  }

  /** Takes in the first image after a turn in place. The detector's column gives the heading to look for the edges at. */
  reacquire(frame: Frame, { u }: MarkerDetection): Fit | undefined {
    const { camera, markerWidth } = this.#setup;
    const { mean, covariance } = predictTurn(this.#estimate, this.#motion.until(frame.time));
    const columnAt = (heading: number) => projector({ ...mean, heading }, camera, markerWidth)({ right: 0, down: 0 }).u;
    let { heading } = mean;
    for (let step = 0; step < 4; step++) heading += (u - columnAt(heading)) / camera.focalLength;
    this.#estimate = { mean: { ...mean, heading }, covariance };
    return this.#update(frame, Number.POSITIVE_INFINITY);
  }

  /** How far a motion may shift the marker from its predicted place, in metres. */
  #leewayFor({ forward, turn, forwardSigma, turnSigma }: Motion): number {
    const swing = Math.hypot(turnSigma, this.sigmaOf('oversteer') * turn, this.sigmaOf('curvature') * forward);
    return 3 * Math.hypot(forwardSigma, this.sigmaOf('overrun') * forward, swing * this.marker.x);
  }

  #update(frame: Frame, leeway: number): Fit | undefined {
    const matches = this.#match(frame);
    if (!matches) return undefined;
    const residuals = (state: DockState) => this.#residuals(state, matches);
    const rms = (): number => Math.sqrt(meanOf(Object.values(residuals(this.#estimate.mean)), (pixels) => pixels ** 2));
    const shift = (rms() * this.marker.x) / this.#setup.camera.focalLength;
    const isSettled = this.#updates >= FIRST_EDGE_ERRORS.length;
    const sigma = FIRST_EDGE_ERRORS[this.#updates++] ?? this.#setup.edgeError;
    const each = (value: number) => Object.fromEntries(matches.map((_, index) => [index, value]));
    this.#estimate = correct(this.#estimate, residuals, each(0), each(sigma));
    return {
      edges: matches.map(({ edge }) => edge),
      jump: isSettled ? Math.max(0, shift - leeway) : 0,
      residual: rms(),
    };
  }

  #match(frame: Frame): Match[] | undefined {
    const project = projector(this.#estimate.mean, this.#setup.camera, this.#setup.markerWidth);
    const expected = this.#points
      .map((point) => ({ point, edge: { ...project(point), axis: point.axis, sign: point.sign } }))
      .filter(({ edge }) => hasRoom(frame, edge));
    const matches = expected.flatMap(({ point, edge: near }) => {
      const edge = findEdge(frame, near);
      return edge ? [{ point, edge }] : [];
    });
    return matches.length >= Math.max(LEAST_EDGES, LEAST_SHARE * expected.length) ? matches : undefined;
  }

  /** By index, how many pixels along its row or column the model's edge lies past each one that was found. */
  #residuals(state: DockState, matches: readonly Match[]): Record<string, number> {
    const project = projector(state, this.#setup.camera, this.#setup.markerWidth);
    const residuals: Record<string, number> = {};
    matches.forEach(({ point, edge }, index) => {
      const { right, down, axis } = point;
      const aside = axis === 'u' ? 'v' : 'u';
      const here = project(point);
      const next = project(axis === 'u' ? { right, down: down + TANGENT_STEP } : { right: right + TANGENT_STEP, down });
      const slope = (next[axis] - here[axis]) / (next[aside] - here[aside]);
      const spread = point.red * state.redSpread + point.green * state.greenSpread;
      residuals[index] = here[axis] + slope * (edge[aside] - here[aside]) - spread - edge[axis];
    });
    return residuals;
  }
}
