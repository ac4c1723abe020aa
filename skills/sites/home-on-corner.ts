import { concat, defer, EMPTY, type Observable, switchMap } from 'rxjs';
import { route } from '../../algorithms/control/manoeuvres.ts';
import { compose, distanceBetween, isApart, ORIGIN } from '../../algorithms/geometry/pose.ts';
import { cornerSites } from '../../algorithms/sites/corners.ts';
import { angle, defineSkill, length } from '../../core/index.ts';
import { controlInputs, pace, rate } from '../motion/shared-inputs.ts';
import { steer } from '../motion/steer.ts';
import { freshScan, standOff } from './shared.ts';

const MOST_MOVES = 6;
/** In stand-offs. The way to a site that is farther off may not be free. */
const REACH = 1.5;

/**
 * A corner's site is on its bisector, and faces it. The corner must be square, and may jut out or in.
 *
 * @example { home-on-corner: { standOff: 1 m } }
 */
export const homeOnCorner = defineSkill({
  name: 'home-on-corner',
  summary: 'Takes up the site of the nearest corner by lidar, so that each visit ends in the same pose.',
  inputs: {
    standOff,
    tolerance: length.positive().default('4 cm').describe('How near the site is there.'),
    headingTolerance: angle.positive().default('1.5 deg').describe('How squarely it must face the corner.'),
    pace,
    rate,
    ...controlInputs,
  },
  reads: ['laser', 'odometry'],
  drives: ['base'],
  run(context) {
    const { standOff, tolerance, headingTolerance } = context.inputs;
    const finely = { tolerance: tolerance / 2, headingTolerance: headingTolerance / 2 };
    const home = (moves: number): Observable<never> =>
      freshScan(context).pipe(
        switchMap(([scan, here]) => {
          const [site] = cornerSites(scan, standOff).sort((a, b) => Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y));
          if (!site || distanceBetween(ORIGIN, site) > REACH * standOff) throw new Error('it sees no corner nearby');
          if (!isApart(ORIGIN, site, tolerance, headingTolerance)) return EMPTY;
          if (moves === MOST_MOVES) throw new Error(`it is still off the corner's site after ${moves} moves`);
          // If only its heading is off, it turns where it is.
          const isThere = distanceBetween(ORIGIN, site) <= tolerance;
          const goal = compose(here, isThere ? { ...ORIGIN, heading: site.heading } : site);
          const moving$ = steer({ ...context, checkpoint: undefined }, 'odometry', route([goal], finely));
          const stop = (): Observable<never> => {
            context.base.drive({});
            return home(moves + 1);
          };
          return concat(moving$, defer(stop));
        }),
      );
    context.base.drive({});
    return home(0);
  },
});
