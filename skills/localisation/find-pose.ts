import { ignoreElements, merge, pairwise, tap } from 'rxjs';
import { wander } from '../../algorithms/control/wander.ts';
import { TURN } from '../../algorithms/geometry/angles.ts';
import { relativeTo } from '../../algorithms/geometry/pose.ts';
import { defineSkill, duration, length } from '../../core/index.ts';
import { liveSamples } from '../watchdog.ts';

/** Seconds for which it stands first: a crowd may pass, or whoever carries it may set it down. */
const PAUSE = 2;
/** Metres, for a robot without a model. */
const USUAL_SIZE = { length: 0.5, width: 0.5 };

export const searchInputs = {
  searchFor: length
    .nonnegative()
    .default('15 m')
    .describe('How far a robot that is lost on a map may drive to find itself. At 0 it only stands and looks.'),
  searchWithin: duration.default('2 min').describe('How long it may take over that.'),
};

/** It only moves. `laser-localisation` does the finding, and then this is halted. */
export const findPose = defineSkill({
  name: 'find-pose',
  summary: 'Turns round and then wanders slowly, by lidar and odometry, and fails at its limit.',
  inputs: searchInputs,
  reads: ['laser', 'odometry'],
  drives: ['base'],
  run({ inputs: { searchFor, searchWithin }, laser, odometry, base, clock, size = USUAL_SIZE }) {
    let [travelled, turned] = [0, 0];
    const giveUp = (): never => {
      const search = `${travelled.toFixed(1)} m and ${Math.round(clock.now() - clock.began)} s`;
      throw new Error(`it is lost, and has not found itself on the map in ${search}. Check the map and its start`);
    };
    const count$ = liveSamples('odometry', odometry, clock).pipe(
      pairwise(),
      tap(([before, now]) => {
        const { x, y, heading } = relativeTo(before, now);
        travelled += Math.hypot(x, y);
        turned += heading;
        if (searchFor > 0 && travelled >= searchFor) giveUp();
      }),
    );
    const drive$ = liveSamples('laser', laser, clock).pipe(
      tap((scan) => {
        const mayMove = searchFor > 0 && clock.now() - clock.began >= PAUSE;
        base.drive(mayMove ? wander(scan, size, turned < TURN && travelled < size.length) : {});
      }),
    );
    base.drive({});
    return merge(count$, drive$, clock.sleep(searchWithin).pipe(tap({ complete: giveUp }))).pipe(ignoreElements());
  },
});
