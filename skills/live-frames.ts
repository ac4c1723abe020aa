import { type Observable, throwError, timeout } from 'rxjs';
import type { Tools } from '../core/activity.ts';
import type { Frame, Sensors } from '../core/device-kinds.ts';

/** A robot that steers by sight must not go on when its camera has skipped this many frames. */
const CAMERA_SILENT_AFTER = 8;

/** A camera's frames, which fail if they stop. */
export function liveFrames({ camera, clock }: Pick<Sensors, 'camera'> & Pick<Tools, 'clock'>): Observable<Frame> {
  const silence = CAMERA_SILENT_AFTER * camera.spec.period;
  return camera.frames$.pipe(
    timeout({
      each: silence * 1000,
      scheduler: clock.scheduler,
      with: () => throwError(() => new Error(`the camera has sent no frame for ${silence.toFixed(1)} s`)),
    }),
  );
}
