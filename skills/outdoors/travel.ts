import { map, type Observable, pairwise } from 'rxjs';
import { relativeTo } from '../../algorithms/geometry/pose.ts';
import type { Sensors } from '../../core/contracts/device-kinds.ts';

/** The metres that the encoders count from each sample to the next: negative backwards. */
export const stridesOf = ({ samples$ }: Sensors['odometry']): Observable<number> =>
  samples$.pipe(
    pairwise(),
    map(([before, now]) => relativeTo(before, now).x),
  );
