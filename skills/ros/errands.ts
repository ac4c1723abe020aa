import { filter, first, map, type Observable, tap } from 'rxjs';
import { z } from 'zod';
import type { Errand, Progress } from '../../core/contracts/errand.ts';
import type { Tools } from '../../core/kernel/activity.ts';

/** An action or a service, as a skill that reads and drives it is handed it. */
interface Runner {
  readonly samples$: Observable<unknown>;
  command(errand: Errand): void;
}

/** The driver gives up on a cancel before this, and says why. */
export const WIND_DOWN = '35 s';

/** A ROS message. The server fills in the fields that are left out. */
export const fields = z.record(z.string(), z.unknown());

/** Gives the result, or fails with the reason. Feedback goes to the log, and to the machine that invoked the skill. */
export function runErrand(
  { random, report, emit }: Pick<Tools<'feedback'>, 'random' | 'report' | 'emit'>,
  runner: Runner,
  request: Record<string, unknown>,
): Observable<{ result: unknown }> {
  return progressOf(runner, { ticket: random.uniform(), request }).pipe(
    tap(({ feedback }) => {
      if (feedback === undefined) return;
      report('feedback', feedback);
      emit('feedback', feedback);
    }),
    first(({ status }) => status === 'succeeded' || status === 'failed'),
    map(({ status, result, reason }) => {
      if (status === 'failed') throw new Error(reason);
      return { result };
    }),
  );
}

/** Cancels the goal, and ends when the goal has. */
export const cancelErrand = ({ random }: Pick<Tools, 'random'>, runner: Runner): Observable<unknown> =>
  progressOf(runner, { ticket: random.uniform() }).pipe(first());

function progressOf(runner: Runner, errand: Errand): Observable<Progress> {
  runner.command(errand);
  return (runner.samples$ as Observable<Progress>).pipe(filter(({ ticket }) => ticket === errand.ticket));
}
