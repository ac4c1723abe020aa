import { type Observable, throwError, timeout } from 'rxjs';
import type { Tools } from '../../core/activity.ts';

/** Seconds. A robot that steers by a sensor must not go on when that has been silent for so long. */
const SILENCE = 1;

/** A sensor's samples, which fail if they stop. */
export function liveSamples<Sample>(
  name: string,
  { samples$ }: { readonly samples$: Observable<Sample> },
  { scheduler }: Tools['clock'],
): Observable<Sample> {
  const silent = (): Error => new Error(`its ${name} has been silent for ${SILENCE} s`);
  return samples$.pipe(timeout({ each: SILENCE * 1000, scheduler, with: () => throwError(silent) }));
}
