import type { Observable } from 'rxjs';
import type { Tools } from '../../core/kernel/activity.ts';
import { failWhenSilent } from '../silence.ts';

/** Seconds that a sensor may be silent, and may take to start. */
const [SILENCE, START_UP] = [1, 5];

/** A sensor's samples, which fail if they stop. */
export const liveSamples = <Sample>(
  name: string,
  { samples$ }: { readonly samples$: Observable<Sample> },
  { scheduler }: Tools['clock'],
): Observable<Sample> => samples$.pipe(failWhenSilent(name, scheduler, SILENCE, START_UP));
