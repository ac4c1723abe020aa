import { ignoreElements, map, merge, type Observable, tap } from 'rxjs';
import { LeaderTracker } from '../../algorithms/estimation/leader-tracker.ts';
import type { PoseHistory } from '../../algorithms/estimation/pose-history.ts';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import { centroidOf } from '../../algorithms/vision/regions.ts';
import { type Corners, findTailMarker } from '../../algorithms/vision/tail-marker.ts';
import { locateUpright, projectionOf, type UprightPose } from '../../algorithms/vision/upright-pose.ts';
import {
  type Actuators,
  duration,
  length,
  type Mark,
  type Pose,
  type SkillContext,
  type Twist,
} from '../../core/index.ts';
import { PanServo } from '../motion/pan-servo.ts';
import { liveFrames } from '../watchdog.ts';

/** The event by which a leader tells its follower how it moves. */
export const MOTION = 'motion';

/** What every skill that looks at a leader's tail takes. */
export const tailInputs = {
  markerHeight: length.positive().default('3.7 cm').describe("The height of the marker's red rectangle."),
  tail: length.default('11.5 cm').describe("How far the marker is behind the leader's centre."),
  patience: duration.positive().default('5 s').describe('It fails if it cannot see the marker for this long.'),
};

/** Seconds between two corrections. Images come more slowly, and dead reckoning fills the gaps. */
export const PERIOD = 0.05;
/** Where the camera looks in turn until it has first seen the marker. */
const SWEEP = [0, 35, 70, -35, -70].map(toRadians);
/** How many frames it gives each of them. */
const FRAMES_A_LOOK = 5;
/** The camera stays as it is while the marker is this near its axis, so that a standing robot's servo rests. */
const PAN_SLACK = toRadians(0.5);

interface Tracking {
  /** The follower's pose in the leader's frame once it has one, and how many frames in a row have lacked the marker. */
  readonly fixes$: Observable<{ readonly pose: Pose | undefined; readonly misses: number }>;
  /** The base, which notes each command for dead reckoning. */
  readonly base: Actuators['base'];
  /** Takes what the leader reports. */
  readonly leader: PoseHistory;
}

/** Keeps the pan camera on a leader's marker and the follower's pose up to date. It fails once the marker is lost. */
export function trackLeader(context: SkillContext<typeof tailInputs, 'camera', 'base' | 'servo'>): Tracking {
  const { inputs, camera, base, servo, clock } = context;
  const tracker = new LeaderTracker(clock.now(), { camera: camera.spec, lag: base.spec.lag, tail: inputs.tail });
  const pan = new PanServo(servo, clock);
  let seenAt = clock.now();
  let misses = 0;

  const sightings$ = watchTail(context).pipe(
    tap(({ time, marker }) => {
      const angle = pan.angleAt(time);
      if (angle === undefined) return;
      misses = marker ? 0 : misses + 1;
      if (!marker) return;
      seenAt = clock.now();
      tracker.correct(time, marker, angle);
    }),
    ignoreElements(),
  );
  const fixes$ = clock.every(PERIOD).pipe(
    map((now) => {
      if (now - seenAt > inputs.patience)
        throw new Error(`it has not seen the leader's marker for ${inputs.patience} s`);
      const pose = tracker.locate(now);
      const look = SWEEP[Math.floor(misses / FRAMES_A_LOOK) % SWEEP.length] ?? 0;
      const wanted = pose ? tracker.panToMarker(now, pose) : look;
      if (Math.abs(wanted - pan.goal) > PAN_SLACK) pan.turnTo(wanted);
      return { pose, misses };
    }),
  );
  const drive = (twist: Twist): void => {
    tracker.commanded(clock.now(), twist);
    base.drive(twist);
  };
  drive({});
  return { fixes$: merge(sightings$, fixes$), base: { spec: base.spec, drive }, leader: tracker.leader };
}

/** Measures the tail marker in each frame, and reports each sighting. `time` is when the frame was taken. */
export function watchTail(
  context: SkillContext<Pick<typeof tailInputs, 'markerHeight'>, 'camera', never>,
): Observable<{ readonly time: number; readonly marker: UprightPose | undefined }> {
  const projection = projectionOf(context.camera.spec);
  let corners: Corners | undefined;
  return liveFrames(context).pipe(
    map((frame) => {
      const { time } = frame;
      corners = findTailMarker(frame, corners);
      const marker = corners && locateUpright(corners, projection, context.inputs.markerHeight);
      if (corners && marker) {
        const { x: ahead, y: left, heading } = marker;
        context.report('tail', { ahead, left, heading, time, marks: marksOf(corners) });
      }
      return { time, marker };
    }),
  );
}

function marksOf({ a, b, c, d }: Corners): Mark[] {
  return [
    { shape: 'line', through: [a, b, c, d, a] },
    { shape: 'point', ...centroidOf([a, b, c, d]), label: 'tail marker' },
  ];
}
