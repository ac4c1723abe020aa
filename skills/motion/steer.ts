import { ignoreElements, map, type Observable, takeWhile, throwError, timeout } from 'rxjs';
import type { Manoeuvre } from '../../algorithms/control/manoeuvres.ts';
import { type Helm, type Limits, Pilot } from '../../algorithms/control/pilot.ts';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import type { Tools } from '../../core/activity.ts';
import type { Actuators, Sensors } from '../../core/device-kinds.ts';

type Context<Sensor extends 'odometry' | 'pose'> = Pick<Sensors, Sensor> & {
  readonly inputs: Limits & { readonly patience: number; readonly silence: number };
  readonly base: Actuators['base'];
  readonly clock: Tools['clock'];
};

/** Closes the loop from a sensor to the base until the manoeuvres are done, the robot is stuck or the sensor is silent. */
export function steer<Sensor extends 'odometry' | 'pose'>(
  context: Context<Sensor>,
  sensor: Sensor,
  manoeuvres: readonly Manoeuvre[],
): Observable<never> {
  const { inputs, base, clock } = context;
  const { patience, silence } = inputs;
  const pilot = new Pilot(manoeuvres, base.spec, inputs);
  // A sensor may still be starting up, and until its first sample nothing moves.
  const startUp = Math.max(patience, silence);
  const silent = (seen: number): Error =>
    new Error(`its ${sensor} has been silent for ${seen > 0 ? silence : startUp} s`);
  const sensors: Pick<Sensors, Sensor> = context;

  base.drive({});
  return sensors[sensor].samples$.pipe(
    timeout({
      first: startUp * 1000,
      each: silence * 1000,
      scheduler: clock.scheduler,
      with: ({ seen }) => throwError(() => silent(seen)),
    }),
    map((pose) => {
      if (![pose.x, pose.y, pose.heading].every(Number.isFinite))
        throw new Error(`its ${sensor} gave a sample whose x, y or heading is not a number`);
      const helm = pilot.update(pose, clock.now());
      if (helm && helm.stalled > patience)
        throw new Error(`it has made no progress for ${patience} s, with ${remainder(helm)} to go`);
      if (helm) base.drive(helm.twist);
      return helm;
    }),
    takeWhile(Boolean),
    ignoreElements(),
  );
}

const remainder = ({ manoeuvre, error }: Helm): string =>
  manoeuvre.unit === 'm' ? `${error.toFixed(3)} m` : `${toDegrees(error).toFixed(1)} deg`;
