import { ignoreElements, takeWhile, tap, withLatestFrom } from 'rxjs';
import { z } from 'zod';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { compose, directionTo, distanceBetween, ORIGIN } from '../../algorithms/geometry/pose.ts';
import { limit } from '../../algorithms/numbers.ts';
import { returnsOf } from '../../algorithms/scan-matching/scan.ts';
import { cornerSites } from '../../algorithms/sites/corners.ts';
import { angularSpeed, defineSkill, duration, type Pose, type Scan, speed } from '../../core/index.ts';
import { failAfter } from '../watchdog.ts';
import { standOff } from './shared.ts';

/** Radians that it aims at the wall for each metre too far from it, and at most. */
const [AIM_GAIN, STEEPEST_AIM] = [2.5, 0.8];
/** Radians a second for each radian off its aim. */
const TURN_GAIN = 2;
/** Radians. It stands and turns while it faces this far from its aim. */
const ASKEW = 0.7;
/** As shares of the stand-off: how near a site must be to end at, and how far from the start to be another. */
const [NEAR, ANOTHER] = [0.55, 0.8];

/**
 * It keeps abreast of the nearest thing, as far from it as a corner's site is from the corner's walls.
 *
 * @example { follow-wall: { side: left } }
 */
export const followWall = defineSkill({
  name: 'follow-wall',
  summary: 'Follows the nearest wall by lidar, until it nears the site of the next corner.',
  inputs: {
    side: z.enum(['left', 'right']).default('right').describe('The side that it keeps the wall on.'),
    standOff,
    pace: speed.positive().default('0.4 m/s').describe('Its cruising speed.'),
    rate: angularSpeed.positive().default('60 deg/s').describe('The fastest that it turns.'),
    within: duration.positive().default('2 min').describe('It fails if it has come to no corner after this long.'),
  },
  reads: ['laser', 'odometry'],
  drives: ['base'],
  run({ inputs, laser, odometry, base, clock }) {
    const { standOff, pace, rate, within } = inputs;
    const side = inputs.side === 'left' ? 1 : -1;
    let start: Pose | undefined;
    const nearsSite = (scan: Scan, here: Pose): boolean => {
      const from = start ?? here;
      start = from;
      return cornerSites(scan, standOff).some(
        (site) =>
          distanceBetween(ORIGIN, site) < NEAR * standOff &&
          distanceBetween(from, compose(here, site)) > ANOTHER * standOff,
      );
    };
    const follow = (scan: Scan): void => {
      const [nearest] = returnsOf(scan).sort((a, b) => distanceBetween(ORIGIN, a) - distanceBetween(ORIGIN, b));
      if (!nearest) throw new Error('its lidar sees no wall');
      const tooFar = distanceBetween(ORIGIN, nearest) - standOff * Math.SQRT1_2;
      const aim = wrapAngle(
        directionTo(ORIGIN, nearest) - side * (Math.PI / 2 - limit(AIM_GAIN * tooFar, STEEPEST_AIM)),
      );
      base.drive({ forward: pace * Math.max(0, 1 - (aim / ASKEW) ** 2), turn: limit(TURN_GAIN * aim, rate) });
    };
    const following$ = laser.samples$.pipe(
      withLatestFrom(odometry.samples$),
      takeWhile(([scan, here]) => !nearsSite(scan, here)),
      tap(([scan]) => follow(scan)),
      ignoreElements(),
    );
    return failAfter(following$, clock, within, `it has come to no corner in ${within} s`);
  },
});
