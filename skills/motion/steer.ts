import { finalize, ignoreElements, Observable, takeUntil, takeWhile } from 'rxjs';
import type { Manoeuvre } from '../../algorithms/control/manoeuvres.ts';
import {
  type ControlOutput,
  type Limits,
  MotionController,
  type MotionProgress,
} from '../../algorithms/control/motion-controller.ts';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import { type Actuators, cutOff, type Pose, type Sensors, type Tools, type Twist } from '../../core/index.ts';
import { type GivingWayContext, givingWay } from './giving-way.ts';
import { pulsedDrive } from './pulsed-drive.ts';

type Context<Sensor extends 'odometry' | 'pose'> = Pick<Sensors, Sensor> &
  GivingWayContext & {
    readonly inputs: Limits & { readonly patience: number; readonly silence: number };
    readonly base: Actuators['base'];
    readonly observe: Tools['observe'];
    readonly shared?: Tools['shared'];
    /** For a skill that is nothing but these manoeuvres. */
    readonly checkpoint?: Tools['checkpoint'] | undefined;
    /** The command that it carries on from, if not from rest. */
    readonly underWay?: Twist | undefined;
  };

/** The robot gets no nearer to its goal. */
class Stall extends Error {}

/** Whether a failure comes of a robot's getting no nearer. */
export const isStall = (error: unknown): boolean =>
  error instanceof Stall || (error instanceof Error && isStall(error.cause));

/** Seconds. Less than this is no time to the clock. */
const TICK = 5e-7;

/**
 * Closes the loop from a sensor to the base until the manoeuvres are done, the robot is stuck or the sensor is silent.
 * With a `checkpoint` it keeps its progress, and carries on from that after a restart.
 */
export function steer<Sensor extends 'odometry' | 'pose'>(
  context: Context<Sensor>,
  sensor: Sensor,
  manoeuvres: readonly Manoeuvre[],
): Observable<never> {
  const { inputs, base, clock, checkpoint, underWay = {} } = context;
  const { patience, silence } = inputs;
  const controller = new MotionController(manoeuvres, base.spec, inputs, underWay);
  const before =
    checkpoint &&
    (sensor === 'pose' ? checkpoint.recall<MotionProgress | null>() : recallMove<MotionProgress>(checkpoint));
  if (before) controller.restore(before);
  checkpoint?.keep(() => controller.save() ?? null);
  // A sensor may still be starting up, and until its first sample nothing moves.
  const startUp = Math.max(patience, silence);
  const began = clock.now();
  let heardAt: number | undefined;
  // It looks only when time could be up. A timer for each sample would be much of the cost of a swarm.
  const watch = (): Observable<never> =>
    new Observable((subscriber) =>
      clock.scheduler.schedule(function () {
        const allowed = heardAt === undefined ? startUp : silence;
        const left = (heardAt ?? began) + allowed - clock.now();
        if (left > TICK) this.schedule(undefined, Math.min(left, silence) * 1000);
        else subscriber.error(new Error(`its ${sensor} has been silent for ${allowed} s`));
      }, silence * 1000),
    );
  const { samples$ }: { readonly samples$: Observable<Pose> } = context[sensor];
  const drive = pulsedDrive(context);
  const { decide, listening$ } = givingWay(context);

  base.drive(underWay);
  return samples$.pipe(
    takeWhile((pose) => {
      heardAt = clock.now();
      if (![pose.x, pose.y, pose.heading].every(Number.isFinite))
        throw new Error(`its ${sensor} gave a sample whose x, y or heading is not a number`);
      if (context.shared?.isHeldBack()) controller.hold();
      const output = controller.update(pose, clock.now());
      if (output && output.stalled > patience)
        throw new Stall(`it has made no progress for ${patience} s, with ${remainder(output)} to go`);
      if (!output) return false;
      const decision = decide(pose, output);
      if (typeof decision === 'object') throw new Stall(decision.reason);
      if (decision === 'go') drive(output.twist, output.leastSpeed);
      else {
        controller.hold();
        drive({}, 0);
      }
      return true;
    }),
    // No sample need pass through what follows.
    ignoreElements(),
    takeUntil(listening$),
    takeUntil(watch()),
    finalize(drive.cancel),
  );
}

const remainder = ({ manoeuvre, error }: ControlOutput): string =>
  manoeuvre.unit === 'm' ? `${error.toFixed(3)} m` : `${toDegrees(error).toFixed(1)} deg`;

export const MOVED_UNCOUNTED = cutOff('it was cut off in mid-move, and cannot tell how far the robot has come');

/**
 * The progress of a move that is measured from where it began, or nothing if it had not begun to move. Throws if it is
 * not known how far the robot has come. Such a skill keeps `null` until it moves.
 */
export function recallMove<Kept>(checkpoint: Tools['checkpoint'], isByOdometry = true): Kept | undefined {
  const kept = checkpoint.recall<Kept | null>();
  if (checkpoint.isResumed && (kept === undefined || (isByOdometry && checkpoint.isOdometryLost)))
    throw new Error(MOVED_UNCOUNTED);
  return kept ?? undefined;
}
