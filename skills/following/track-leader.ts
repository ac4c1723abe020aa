import { ignoreElements, map, merge, type Observable, tap } from 'rxjs';
import { LeaderTracker } from '../../algorithms/estimation/leader-tracker.ts';
import type { PoseHistory } from '../../algorithms/estimation/pose-history.ts';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import type { SkillContext } from '../../core/contracts/define-skill.ts';
import type { Actuators } from '../../core/contracts/device-kinds.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import { Pan } from './pan.ts';
import type { tailSight } from './shared-inputs.ts';
import { watchTail } from './watch-tail.ts';

/** Seconds between two corrections. Pictures come more slowly, and reckoning fills the gaps. */
export const PERIOD = 0.05;
/** Where the camera looks in turn until it has first seen the marker. */
const SWEEP = [0, 35, 70, -35, -70].map(toRadians);
/** How many frames it gives each of them. */
const FRAMES_A_LOOK = 5;
/** The camera stays as it is while the marker is this near its axis, so that a standing robot's servo rests. */
const PAN_SLACK = toRadians(0.5);

export interface Tracking {
  /** The follower's pose in the leader's frame once it has one, and how many frames in a row have lacked the marker. */
  readonly fixes$: Observable<{ readonly pose: Pose | undefined; readonly misses: number }>;
  /** The base, which notes each command for the reckoning. */
  readonly base: Actuators['base'];
  /** Takes what the leader reports. */
  readonly leader: PoseHistory;
}

export function requirePanCamera({ camera }: { camera: { spec: { pan?: string | undefined } } }): void {
  if (camera.spec.pan === undefined)
    throw new Error('its camera is not on a servo. Name one as the "pan" of the camera');
}

/** Keeps the pan camera on a leader's marker and the follower's pose up to date. It fails once the marker is lost. */
export function trackLeader(context: SkillContext<typeof tailSight, 'camera', 'base' | 'servo'>): Tracking {
  const { inputs, camera, base, servo, clock } = context;
  const tracker = new LeaderTracker(clock.now(), { camera: camera.spec, lag: base.spec.lag, tail: inputs.tail });
  const pan = new Pan(servo, clock);
  let seenAt = clock.now();
  let misses = 0;

  const sightings$ = watchTail(context).pipe(
    tap(({ time, marker }) => {
      const angle = pan.angleAt(time);
      if (angle === undefined) return;
      misses = marker ? 0 : misses + 1;
      if (!marker) return;
      seenAt = clock.now();
      tracker.sighted(time, marker, angle);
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
