import { catchError, EMPTY, type Observable, tap, throwError } from 'rxjs';
import { straight } from '../../algorithms/control/manoeuvres.ts';
import { isStall, steer } from '../motion/steer.ts';
import type { Context } from './inputs.ts';

/** Metres a second, and metres. */
const [SPEED, TOLERANCE] = [0.4, 0.04];

/** Edges straight ahead, or back if `distance` is negative. If something stops it, it has gone as far as it can. */
export function makeRoom(context: Context, distance: number, pace: number): Observable<never> {
  if (Math.abs(distance) <= TOLERANCE) return EMPTY;
  const inputs = { ...context.inputs, pace: Math.min(pace, SPEED) };
  return steer({ ...context, inputs, checkpoint: undefined }, 'pose', [straight(distance, TOLERANCE)]).pipe(
    catchError((error) => (isStall(error) ? EMPTY : throwError(() => error))),
    tap({ complete: () => context.base.drive({}) }),
  );
}
