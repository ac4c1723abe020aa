import type { Observable } from 'rxjs';
import type { Tools } from '../../core/activity.ts';
import { failWhenSilent } from '../silence.ts';

/** Seconds. A robot that steers by a sensor must not go on when that has been silent for so long. */
const SILENCE = 1;

/** A sensor's samples, which fail if they stop. */
export function liveSamples<Sample>(
  name: string,
  { samples$ }: { readonly samples$: Observable<Sample> },
  { scheduler }: Tools['clock'],
): Observable<Sample> {
  return samples$.pipe(failWhenSilent(name, scheduler, SILENCE));
}
