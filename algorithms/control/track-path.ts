import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { endOf, nearestPoint, type Path, pathLength, type Segment } from '../geometry/path.ts';
import { relativeTo } from '../geometry/pose.ts';
import { face, type Manoeuvre, reach } from './manoeuvres.ts';
import { type Comfort, speedOnPath } from './path-speed.ts';
import { feedForward, incrementalPid } from './tracking-laws.ts';

/** A joint that turns by more than this is a corner, at which it stops and turns on the spot. */
const SMOOTH_JOINT = toRadians(5);
/** Metres. It looks for itself this far each way from where it should be, so that it cannot skip a loop. */
const SEARCH = 0.1;
/** Metres. A shorter segment has no direction to speak of. */
const SHORTEST_SEGMENT = 1e-6;

const TRACKING_LAWS = { 'feed-forward': feedForward, pid: incrementalPid };

export interface Tracking extends Comfort {
  readonly controller: keyof typeof TRACKING_LAWS;
  readonly tolerance: number;
}

/** Faces along a path, follows it, and stops at its end. */
export function trackPath(path: Path, tracking: Tracking): Manoeuvre[] {
  const stretches: [Segment, ...Segment[]][] = [];
  for (const segment of path.filter(({ length }) => length >= SHORTEST_SEGMENT)) {
    const stretch = stretches.at(-1);
    const kink = stretch && wrapAngle(segment.start.heading - endOf(stretch.at(-1) as Segment).heading);
    if (kink !== undefined && Math.abs(kink) <= SMOOTH_JOINT) stretch?.push(segment);
    else stretches.push([segment]);
  }
  const last = path.at(-1);
  return [
    ...stretches.flatMap((stretch) => {
      const { stay: _, ...swing } = face(stretch[0].start.heading, SMOOTH_JOINT);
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
    steer(situation) {
      const { reached } = progress;
      const { pose, twist, seconds, lever } = situation;
      const point = nearestPoint(path, pose, reached - SEARCH, reached + Math.abs(twist.forward) * seconds + SEARCH);
      const { x: beyond, y: crossTrack, heading: headingError } = relativeTo(point, pose);
      progress.reached = point.along;
      const along = Math.min(point.along + Math.min(beyond, 0), length);
      const speed = speedOnPath(path, along, tracking, situation);
      const error = length - along;
      return {
        twist: law({ along, crossTrack, headingError }, speed, situation),
        error,
        toGo: error + Math.abs(crossTrack) + lever * Math.abs(headingError),
      };
    },
  };
}
