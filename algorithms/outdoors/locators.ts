import type { Coordinates } from '../../core/values/samples.ts';
import { type Belief, believe, correct, type Named, predict } from '../estimation/kalman.ts';
import { toRadians } from '../geometry/angles.ts';
import { distanceBetween, type Point } from '../geometry/pose.ts';
import { offsetOf, placeAt } from './geodesy.ts';

/** Keeps a robot's place from fixes and, between them, from how far its compass and encoders say that it has come. */
export interface Locator {
  /** `travel` is in metres east and north since the last fix, which came `seconds` ago. */
  fix(fix: Coordinates, travel: Point, seconds: number): void;
  /** Nothing before the first fix. */
  reckon(travel: Point): Coordinates | undefined;
}

/** The method of Cao, Li and Liu: the latest fix, plus the travel since. */
export function latestFixLocator(): Locator {
  let latest: Coordinates | undefined;
  return {
    fix(fix) {
      latest = fix;
    },
    reckon: (travel) => latest && placeAt(travel, latest),
  };
}

/** How a receiver errs: the standard deviation east and north, and the seconds in which that error changes. */
export interface Wander {
  readonly error: number;
  readonly time: number;
}

/** Standard deviations of what is not known at first: the compass's bias in radians, and the encoders' as a share. */
const [SKEW, STRETCH] = [toRadians(3), 0.03];
/** The standard deviation that reckoning gains over one metre, in metres. */
const SLIP = 0.04;
/** The share of a receiver's error that is new in each fix. */
const JITTER = 0.15;
/** A fix this many standard deviations away means that the robot has been carried, or has slipped unawares. */
const LOST_BEYOND = 5;

type Part = 'x' | 'y' | 'gpsX' | 'gpsY' | 'skew' | 'stretch';

/** The travel, turned and scaled by what has been learned of the compass and the encoders. */
const mended = ({ x, y }: Point, { skew, stretch }: Named<Part>): Point => ({
  x: x * (1 + stretch) - y * skew,
  y: y * (1 + stretch) + x * skew,
});

/**
 * A Kalman filter that averages the receiver's wander away along the track, and learns the errors of the compass and
 * the encoders, which serves it in a gap. Its `x` and `y` count from the estimate at the last fix.
 */
export function filteredLocator({ error, time }: Wander): Locator {
  const unknown = { x: 100 * error, y: 100 * error, gpsX: error, gpsY: error, skew: SKEW, stretch: STRETCH };
  const fresh = believe<Part>({ x: 0, y: 0, gpsX: 0, gpsY: 0, skew: 0, stretch: 0 }, unknown);
  let belief = fresh;
  let anchor: Coordinates | undefined;

  const movedOn = (travel: Point, seconds: number): Belief<Part> => {
    const kept = Math.exp(-seconds / time);
    const [slip, wander] = [SLIP * Math.sqrt(Math.hypot(travel.x, travel.y)), error * Math.sqrt(1 - kept ** 2)];
    return predict(
      belief,
      (state, noise) => ({
        ...state,
        x: state.x + mended(travel, state).x + noise.x,
        y: state.y + mended(travel, state).y + noise.y,
        gpsX: state.gpsX * kept + noise.gpsX,
        gpsY: state.gpsY * kept + noise.gpsY,
      }),
      { x: slip, y: slip, gpsX: wander, gpsY: wander },
    );
  };

  return {
    fix(fix, travel, seconds) {
      belief = movedOn(travel, seconds);
      if (!anchor || distanceBetween(offsetOf(fix, anchor), belief.mean) > LOST_BEYOND * error) {
        anchor = fix;
        belief = fresh;
      }
      const expect = ({ x, y, gpsX, gpsY }: Named<Part>) => ({ x: x + gpsX, y: y + gpsY });
      const { mean, covariance } = correct(
        belief,
        expect,
        { ...offsetOf(fix, anchor) },
        { x: JITTER * error, y: JITTER * error },
      );
      anchor = placeAt(mean, anchor);
      belief = { mean: { ...mean, x: 0, y: 0 }, covariance };
    },
    reckon: (travel) => anchor && placeAt(mended(travel, belief.mean), anchor),
  };
}
