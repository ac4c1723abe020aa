// A robot that steers by a sensor must not go on when that has fallen silent.
import {
  first,
  type MonoTypeOperatorFunction,
  map,
  type Observable,
  race,
  type SchedulerLike,
  throwError,
  throwIfEmpty,
  timeout,
} from 'rxjs';
import { undistorted } from '../algorithms/vision/undistorted.ts';
import type { Frame, Pose, Sensors, Tools } from '../core/index.ts';

/** How many frames a camera may skip. */
const CAMERA_SILENT_AFTER = 8;

/** Fails a stream that gives no sample for `silence` seconds, or no first one for `startUp`. */
export function failWhenSilent<Sample>(
  sensor: string,
  scheduler: SchedulerLike,
  silence: number,
  startUp = silence,
): MonoTypeOperatorFunction<Sample> {
  return timeout({
    first: startUp * 1000,
    each: silence * 1000,
    scheduler,
    with: ({ seen }) =>
      throwError(() => new Error(`its ${sensor} has been silent for ${seen > 0 ? silence : startUp} s`)),
  });
}

/** A camera's frames without the distortion that its spec states, which fail if they stop. */
export function liveFrames({ camera, clock }: Pick<Sensors, 'camera'> & Pick<Tools, 'clock'>): Observable<Frame> {
  const silence = CAMERA_SILENT_AFTER * camera.spec.period;
  return camera.frames$.pipe(
    timeout({
      each: silence * 1000,
      scheduler: clock.scheduler,
      with: () => throwError(() => new Error(`the camera has sent no frame for ${silence.toFixed(1)} s`)),
    }),
    map((frame) => undistorted(frame, camera.spec)),
  );
}

/** Where the robot is. It fails if the pose has given no sample within `seconds`. */
export function firstPose(
  { pose, clock }: Pick<Sensors, 'pose'> & Pick<Tools, 'clock'>,
  seconds: number,
): Observable<Pose> {
  return pose.samples$.pipe(first(), failWhenSilent('pose', clock.scheduler, seconds));
}

/** Seconds that a sensor may be silent, and may take to start. */
const [SILENCE, START_UP] = [1, 5];

/** A sensor's samples, which fail if they stop. */
export const liveSamples = <Sample>(
  name: string,
  { samples$ }: { readonly samples$: Observable<Sample> },
  { scheduler }: Tools['clock'],
): Observable<Sample> => samples$.pipe(failWhenSilent(name, scheduler, SILENCE, START_UP));

/** Fails with `reason` if `source$` has not emitted within `seconds`. */
export const failAfter = <Value>(
  source$: Observable<Value>,
  clock: Tools['clock'],
  seconds: number,
  reason: string,
): Observable<Value> => race(source$, clock.sleep(seconds).pipe(throwIfEmpty(() => new Error(reason))));
