import { EMPTY, filter, ignoreElements, map, merge, type Observable, retry, tap, timer } from 'rxjs';
import { z } from 'zod';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import { fromBearing, toBearing } from '../../algorithms/outdoors/geodesy.ts';
import { filteredLocator, latestFixLocator } from '../../algorithms/outdoors/locators.ts';
import { angle, defineService, duration, type Heading, length, type Position } from '../../core/index.ts';
import { odometrySteps } from './dead-reckoning.ts';

/** Milliseconds between two looks at a receiver that has failed. */
const LOOK_AGAIN = 500;
/** Seconds without a fix, after which the operator is told. */
const GAP = 3;

const follow = <Value>(source$: Observable<Value> | undefined, take: (value: Value) => unknown): Observable<never> =>
  source$?.pipe(tap(take), ignoreElements()) ?? EMPTY;

/**
 * With an `imu` it allows for slopes, and with `detect-blockage` for wheels that spin in place.
 *
 * @example services: [{ locate-by-gps: { declination: -8 deg } }]
 */
export const locateByGps = defineService({
  name: 'locate-by-gps',
  summary: 'Publishes the location from GPS and a compass, and dead-reckons by the encoders while there is no fix.',
  inputs: {
    declination: angle
      .default(0)
      .describe('How far east of true north magnetic north lies. A true heading needs none.'),
    method: z.enum(['filtered', 'published']).default('filtered').describe('A Kalman filter, or the latest fix.'),
    gpsError: length.positive().default('2 m').describe("The standard deviation of a fix's error, for the filter."),
    wanderTime: duration.positive().default('1 min').describe('The time in which that error changes, for the filter.'),
  },
  reads: ['gps', 'compass', 'odometry'],
  mayRead: ['imu', 'blockage'],
  publishes: 'location',
  run({ inputs, gps, compass, odometry, imu, blockage, clock, log }) {
    const wander = { error: inputs.gpsError, time: inputs.wanderTime };
    const locator = inputs.method === 'filtered' ? filteredLocator(wander) : latestFixLocator();
    let travel = { x: 0, y: 0 };
    let facing: number | undefined;
    let [pitch, isSlipping, isInGap] = [0, false, false];
    let last = { utc: undefined as string | undefined, at: clock.now() };

    const advance = (step: number): void => {
      if (facing === undefined || isSlipping) return;
      const level = step * Math.cos(pitch);
      travel = { x: travel.x + level * Math.cos(facing), y: travel.y + level * Math.sin(facing) };
    };
    const takeFix = ({ latitude, longitude, utc }: Position): void => {
      if (utc !== undefined && utc === last.utc) return;
      if (isInGap) log(`has a GPS fix again, after ${Math.round(clock.now() - last.at)} s`);
      locator.fix({ latitude, longitude }, travel, clock.now() - last.at);
      [travel, last, isInGap] = [{ x: 0, y: 0 }, { utc, at: clock.now() }, false];
    };
    const locate = ({ heading, reference }: Heading) => {
      facing = fromBearing(reference === 'true' ? heading : heading + toDegrees(inputs.declination));
      const [place, age] = [locator.locate(travel), clock.now() - last.at];
      if (!place) return undefined;
      if (age > GAP && !isInGap) log('has lost its GPS fix, and dead-reckons');
      isInGap = age > GAP;
      return { ...place, heading: toBearing(facing), age };
    };

    return merge(
      follow(gps.samples$.pipe(retry({ delay: () => timer(LOOK_AGAIN, clock.scheduler) })), takeFix),
      follow(imu?.samples$, (attitude) => (pitch = attitude.pitch)),
      follow(blockage?.samples$, ({ straining }) => (isSlipping = straining)),
      follow(odometrySteps(odometry), advance),
      compass.samples$.pipe(
        map(locate),
        filter((location) => location !== undefined),
      ),
    );
  },
});
