import type { Coordinates } from '../../core/values/samples.ts';
import { correct, type Estimate, initialEstimate, type Named, predict } from '../estimation/ekf.ts';
import { toRadians } from '../geometry/angles.ts';
import { distanceBetween, type Point } from '../geometry/pose.ts';
import { offsetOf, placeAt } from './geodesy.ts';

/** Keeps a robot's place from fixes and, between them, from how far its compass and encoders say that it has come. */
interface Locator {
  /** `travel` is in metres east and north since the last fix, which came `seconds` ago. */
  fix(fix: Coordinates, travel: Point, seconds: number): void;
  /** Nothing before the first fix. */
  locate(travel: Point): Coordinates | undefined;
}

/** The method of Cao, Li and Liu: the latest fix, plus the travel since. */
export function latestFixLocator(): Locator {
  let latest: Coordinates | undefined;
  return {
    fix(fix) {
      latest = fix;
    },
    locate: (travel) => latest && placeAt(travel, latest),
  };
}

/** How a receiver errs: the standard deviation east and north, and the seconds in which that error changes. */
interface GpsNoise {
  readonly error: number;
  readonly time: number;
}

/** Standard deviations of what is not known at first: the compass's bias in radians, and the encoders' as a share. */
const [BIAS_SIGMA, SCALE_SIGMA] = [toRadians(3), 0.03];
/** The standard deviation that dead reckoning gains over one metre, in metres. */
const SLIP_SIGMA = 0.04;
/** The share of a receiver's error that is new in each fix. */
const JITTER = 0.15;
/** A fix this many standard deviations away means that the robot has been carried, or has slipped unawares. */
const RESET_GATE = 5;

type State = 'x' | 'y' | 'gpsX' | 'gpsY' | 'skew' | 'stretch';

/** The travel, turned and scaled by what has been learned of the compass and the encoders. */
const calibrated = ({ x, y }: Point, { skew, stretch }: Named<State>): Point => ({
  x: x * (1 + stretch) - y * skew,
  y: y * (1 + stretch) + x * skew,
});

/**
 * An EKF that averages the receiver's drifting bias away along the track, and learns the errors of the compass and
 * the encoders, which serves it in a gap. Its `x` and `y` count from the estimate at the last fix.
 */
export function filteredLocator({ error, time }: GpsNoise): Locator {
  const sigmas = { x: 100 * error, y: 100 * error, gpsX: error, gpsY: error, skew: BIAS_SIGMA, stretch: SCALE_SIGMA };
  const initial = initialEstimate<State>({ x: 0, y: 0, gpsX: 0, gpsY: 0, skew: 0, stretch: 0 }, sigmas);
  let estimate = initial;
  let anchor: Coordinates | undefined;

  const predicted = (travel: Point, seconds: number): Estimate<State> => {
    const correlation = Math.exp(-seconds / time);
    const [slip, biasNoise] = [
      SLIP_SIGMA * Math.sqrt(Math.hypot(travel.x, travel.y)),
      error * Math.sqrt(1 - correlation ** 2),
    ];
    return predict(
      estimate,
      (state, noise) => ({
        ...state,
        x: state.x + calibrated(travel, state).x + noise.x,
        y: state.y + calibrated(travel, state).y + noise.y,
        gpsX: state.gpsX * correlation + noise.gpsX,
        gpsY: state.gpsY * correlation + noise.gpsY,
      }),
      { x: slip, y: slip, gpsX: biasNoise, gpsY: biasNoise },
    );
  };

  return {
    fix(fix, travel, seconds) {
      estimate = predicted(travel, seconds);
      if (!anchor || distanceBetween(offsetOf(fix, anchor), estimate.mean) > RESET_GATE * error) {
        anchor = fix;
        estimate = initial;
      }
      const expect = ({ x, y, gpsX, gpsY }: Named<State>) => ({ x: x + gpsX, y: y + gpsY });
      const { mean, covariance } = correct(
        estimate,
        expect,
        { ...offsetOf(fix, anchor) },
        { x: JITTER * error, y: JITTER * error },
      );
      anchor = placeAt(mean, anchor);
      estimate = { mean: { ...mean, x: 0, y: 0 }, covariance };
    },
    locate: (travel) => anchor && placeAt(calibrated(travel, estimate.mean), anchor),
  };
}
