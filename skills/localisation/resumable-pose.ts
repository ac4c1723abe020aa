import { first, ignoreElements, merge, type Observable, switchMap, tap } from 'rxjs';
import { compose, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import { CannotResume, type Pose, resolveSpot, type Sensors, type Spot, spot, type Tools } from '../../core/index.ts';

export const startInput = spot
  .optional()
  .describe('Where the robot stands at first. The origin, facing along x, if left out.');

/** A pose, and what the odometry had counted then. */
interface Fix {
  readonly pose: Pose;
  readonly counted: Pose;
}

type Context = Pick<Tools, 'checkpoint' | 'place' | 'robot'> &
  Pick<Sensors, 'odometry'> & { readonly inputs: { readonly start?: Spot | string | undefined } };

/**
 * For a service that tracks the pose from a known start. After a restart, `track` starts from where the robot then is.
 * If that is not known, nothing is published, and the run waits in its checkpoint for a person to say.
 */
export function resumablePose(context: Context, track: (start: Pose) => Observable<Pose>): Observable<Pose> {
  const { checkpoint, odometry, inputs, place, robot } = context;
  const { x, y, heading = 0 } = checkpoint.placedAt ?? resolveSpot(inputs.start ?? ORIGIN, place);
  const start = { x, y, heading };
  const carriesOn = checkpoint.isResumed && !checkpoint.placedAt;
  if (carriesOn && checkpoint.isOdometryLost)
    throw new CannotResume(
      `it does not know where it is, since it was moving when the run was cut off. Put it at a known place, and resume with --at ${robot}=<place>`,
    );

  let fix: Partial<Fix> = carriesOn ? (checkpoint.recall<Fix>() ?? { pose: start, counted: ORIGIN }) : { pose: start };
  let counted: Pose | undefined;
  checkpoint.keep(() => fix);
  const count = (sample: Pose): void => {
    counted = sample;
    fix = { counted, ...fix };
  };
  const { pose = start, counted: then } = fix;
  const poses$ = then
    ? odometry.samples$.pipe(
        first(),
        switchMap((now) => track(compose(pose, relativeTo(then, now)))),
      )
    : track(pose);
  return merge(
    odometry.samples$.pipe(tap(count), ignoreElements()),
    poses$.pipe(tap((latest) => (fix = { pose: latest, ...(counted && { counted }) }))),
  );
}
