import { pairwise } from 'rxjs';
import { straight } from '../../algorithms/control/manoeuvres.ts';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { defineSkill, duration, length } from '../../core/index.ts';
import { awaitCharging, chargerInputs, runMove } from './shared.ts';

/** Metres. */
const TOLERANCE = 0.02;

/**
 * It drives straight, whether or not the battery charges, since a full one may not.
 *
 * @example { undock-from-charger: 40 cm }
 */
export const undockFromCharger = defineSkill({
  name: 'undock-from-charger',
  summary: 'Drives off a charger, and checks that the battery has stopped charging.',
  inputs: {
    distance: length.positive().default('40 cm').describe('How far: at least enough to turn round.'),
    within: duration.positive().default('3 s').describe('It fails if the battery still charges after this long.'),
    ...chargerInputs,
  },
  reads: ['odometry', 'battery'],
  drives: ['base'],
  repeatable: true,
  async run(context) {
    const { inputs, odometry, checkpoint } = context;
    // The distance need not be exact, so what it rolled uncounted at a crash does not matter.
    let covered = checkpoint.recall<number>() ?? 0;
    checkpoint.keep(() => covered);
    const manoeuvres = [straight((inputs.backward ? 1 : -1) * Math.max(inputs.distance - covered, 0), TOLERANCE)];
    odometry.samples$.pipe(pairwise()).subscribe(([from, to]) => (covered += distanceBetween(from, to)));
    await runMove(context, { name: 'leave', manoeuvres, pose$: odometry.samples$, approaches: true });
    if (!(await awaitCharging(context, false, inputs.within)))
      throw new Error(
        `the battery is still charging, ${covered.toFixed(2)} m from where it stood. Are its wheels slipping?`,
      );
  },
});
