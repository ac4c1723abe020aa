import type { Twist } from '../../core/values/pose.ts';
import { type Avoidance, headingToLane } from '../avoidance/swerve.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { endOf, nearestPoint, type Path, pathLength, pointAt, type Segment } from '../geometry/path.ts';
import { relativeTo } from '../geometry/pose.ts';
import { limit } from '../numbers.ts';
import { type ControlState, face, type Manoeuvre, reach } from './manoeuvres.ts';
import { approachVelocity } from './motion-profile.ts';

/** Seconds over which it goes from one curvature to the next, since its wheels cannot change their speeds at once. */
const EASING = 0.2;
/** The share of the wheels' acceleration, and of the rate of turn, that the path may take. Corrections need the rest. */
const PLANNED_SHARE = 0.75;

/** In m/s^2. */
interface AccelerationLimits {
  /** Along the path. */
  readonly acceleration: number;
  /** Across it. */
  readonly cornering: number;
}

/** The fastest that a robot may go `along` metres into a path, and still slow for each curve and stop at the end. */
function speedOnPath(path: Path, along: number, limits: AccelerationLimits, state: ControlState): number {
  const { base, lever, twist, seconds } = state;
  const [wheels, turnRate] = [PLANNED_SHARE * state.along.acceleration, PLANNED_SHARE * state.about.top];
  const { cornering } = limits;
  const acceleration = Math.min(limits.acceleration, wheels);
  const coasting = twist.forward * (base.lag + seconds);
  let fastest = Math.min(state.along.top, Math.max(twist.forward, 0) + acceleration * seconds);
  const slowTo = (speed: number, gap: number): void => {
    fastest = Math.min(fastest, Math.sqrt(speed ** 2 + 2 * acceleration * Math.max(gap - coasting, 0)));
  };

  let gap = -along;
  for (const [index, { length, curvature }] of path.entries()) {
    const bend = Math.abs(curvature);
    if (gap + length >= 0)
      slowTo(Math.min(base.topSpeed / (1 + bend * lever), turnRate / bend, Math.sqrt(cornering / bend)), gap);
    const change = Math.abs(curvature - (path[index - 1]?.curvature ?? curvature));
    const easing = (EASING * wheels) / (change * lever);
    if (change > 0 && gap + (easing * EASING) / 2 >= 0) slowTo(easing, gap - (easing * EASING) / 2);
    gap += length;
  }
  // `approachVelocity` brakes with half of what it is given.
  return Math.min(fastest, approachVelocity(gap, { ...state.along, acceleration: 2 * acceleration }));
}

/** How a robot stands to its path. Both errors are positive to the left. */
interface PathError {
  readonly along: number;
  readonly crossTrack: number;
  readonly headingError: number;
}

/** Gives the twist for a robot that would like to go at `speed`. It may remember earlier samples. */
type TrackingLaw = (deviation: PathError, speed: number, state: ControlState) => { forward: number; turn: number };

/** Metres. However slowly it goes, it averages the curvature over this much each way. */
const SHORTEST_SMOOTHING = 0.01;
/** Metres. However slowly it goes, it aims this far along the path. */
const NEAREST_AIM = 0.2;
/** Radians. It stands and turns while it faces this far from its aim. */
export const ASKEW = 0.7;

/** Turns as the path just ahead does, and corrects by aiming at the path. */
const feedForward =
  (path: Path): TrackingLaw =>
  ({ along, crossTrack, headingError }, speed, { base, about, seconds }) => {
    const ahead = along + speed * (base.lag + seconds / 2);
    const reach = Math.max((speed * EASING) / 2, SHORTEST_SMOOTHING);
    const [from, to] = [pointAt(path, ahead - reach), pointAt(path, ahead + reach)];
    const curvature = to.along > from.along ? wrapAngle(to.heading - from.heading) / (to.along - from.along) : 0;
    // With the heading's gain at twice `about.gain`, this aim damps the approach critically.
    const aim = Math.max((2 * speed) / about.gain, NEAREST_AIM);
    const bearing = wrapAngle(-Math.atan(crossTrack / aim) - headingError);
    const forward = speed * Math.max(0, 1 - (bearing / ASKEW) ** 4);
    return { forward, turn: forward * curvature + approachVelocity(bearing, { ...about, gain: 2 * about.gain }) };
  };

/** Metres of error to a radian. The source's 3 has no units: read here as millimetres to a degree. */
const HEADING_WEIGHT = (0.003 * 180) / Math.PI;
/** The source gives no gains. These are in radians a second for each metre of error, and in seconds. */
const PID = { gain: 14, integralTime: 1.5, derivativeTime: 0.2 };

/** The published law: an incremental PID on `crossTrack + k * headingError`, which knows nothing of the curvature. */
function incrementalPid(): TrackingLaw {
  let turn = 0;
  let last: { error: number; slope: number } | undefined;
  return ({ crossTrack, headingError }, speed, { about, seconds }) => {
    const error = crossTrack + HEADING_WEIGHT * headingError;
    const change = error - (last?.error ?? 0);
    const slope = last && seconds > 0 ? change / seconds : 0;
    const increment = change + (error * seconds) / PID.integralTime + PID.derivativeTime * (slope - (last?.slope ?? 0));
    last = { error, slope };
    turn -= PID.gain * increment;
    return { forward: speed, turn: limit(turn, about.top) };
  };
}

/** The twist of a robot that gives way: it stands, or steers gently for its lane. */
function swerving(
  { offset, turnRate, speed: allowed }: Avoidance,
  { crossTrack, headingError }: PathError,
  { speed, curvature, toStop }: Record<'speed' | 'curvature' | 'toStop', number>,
  { along, about }: ControlState,
): Twist | undefined {
  if (allowed <= 0) return { forward: 0 };
  if (turnRate === undefined || Math.abs(headingError) > ASKEW) return undefined;
  const bearing = headingToLane(offset, crossTrack, toStop, along.top) - headingError;
  return { forward: speed, turn: speed * curvature + limit(2 * about.gain * bearing, turnRate) };
}

/** A joint that turns by more than this is a corner, at which it stops and turns on the spot. */
const SMOOTH_JOINT = toRadians(5);
/** Metres. It looks for itself this far each way from where it should be, so that it cannot skip a loop. */
const SEARCH = 0.1;
/** Metres. A shorter segment has no direction to speak of. */
const SHORTEST_SEGMENT = 1e-6;

const TRACKING_LAWS = { 'feed-forward': feedForward, pid: incrementalPid };

interface Tracking extends AccelerationLimits {
  readonly controller: keyof typeof TRACKING_LAWS;
  readonly tolerance: number;
  readonly avoidance?: Avoidance | undefined;
  /** A robot that is moving already steers onto the path if it can, and does not stop to face along it. */
  readonly isUnderWay?: boolean;
}

/** The parts of a path between its corners. */
export function stretchesOf(path: Path): [Segment, ...Segment[]][] {
  const stretches: [Segment, ...Segment[]][] = [];
  for (const segment of path.filter(({ length }) => length >= SHORTEST_SEGMENT)) {
    const stretch = stretches.at(-1);
    const kink = stretch && wrapAngle(segment.start.heading - endOf(stretch.at(-1) as Segment).heading);
    if (kink !== undefined && Math.abs(kink) <= SMOOTH_JOINT) stretch?.push(segment);
    else stretches.push([segment]);
  }
  return stretches;
}

/** Faces along a path, follows it, and stops at its end. */
export function trackPath(path: Path, tracking: Tracking): Manoeuvre[] {
  const last = path.at(-1);
  return [
    ...stretchesOf(path).flatMap((stretch, index) => {
      const askew = index === 0 && tracking.isUnderWay ? ASKEW : SMOOTH_JOINT;
      const { stay: _, ...swing } = face(stretch[0].start.heading, askew);
      return [swing, follow(stretch, tracking)];
    }),
    ...(last ? [reach(endOf(last), tracking.tolerance)] : []),
  ];
}

function follow(path: Path, tracking: Tracking): Manoeuvre {
  const law = TRACKING_LAWS[tracking.controller](path);
  const length = pathLength(path);
  const progress = { reached: 0 };
  return {
    unit: 'm',
    tolerance: tracking.tolerance / 2,
    progress,
    steer(state) {
      const { reached } = progress;
      const { pose, twist, seconds, lever } = state;
      const point = nearestPoint(path, pose, reached - SEARCH, reached + Math.abs(twist.forward) * seconds + SEARCH);
      const { x: beyond, y: crossTrack, heading: headingError } = relativeTo(point, pose);
      progress.reached = point.along;
      const along = Math.min(point.along + Math.min(beyond, 0), length);
      const { avoidance } = tracking;
      const speed = Math.min(speedOnPath(path, along, tracking, state), avoidance?.speed ?? Infinity);
      const error = length - along;
      const deviation = { along, crossTrack, headingError };
      const swerve =
        avoidance && swerving(avoidance, deviation, { speed, curvature: point.curvature, toStop: error }, state);
      return {
        twist: swerve ?? law(deviation, speed, state),
        error,
        toGo: error + Math.abs(crossTrack) + lever * Math.abs(headingError),
      };
    },
  };
}
