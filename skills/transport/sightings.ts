import { concat, EMPTY, map, type Observable, of, startWith, switchMap } from 'rxjs';
import type { FullPose, Sensors, Tools } from '../../core/index.ts';

/** Seconds. With no newer sighting, the box is out of sight. At two frames a second, one may be missed. */
export const LOST_AFTER = 1.25;

/** The box's pose in the robot's frame, as the robot stood at `time`. */
interface Sighting {
  readonly box: FullPose;
  readonly time: number;
}

export type Sight = Pick<Sensors, 'tracker'> & Pick<Tools, 'clock'>;

/** Each sighting of the box, and `undefined` once each time that it goes out of sight. */
export function sightings({ tracker, clock }: Sight): Observable<Sighting | undefined> {
  return tracker.samples$.pipe(
    map((box): Sighting | undefined => ({ box, time: box.time ?? clock.now() })),
    startWith(undefined),
    switchMap((sighting) => {
      const left = LOST_AFTER - (sighting ? clock.now() - sighting.time : 0);
      if (left <= 0) return of(undefined);
      return concat(sighting ? of(sighting) : EMPTY, clock.sleep(left), of(undefined));
    }),
  );
}
