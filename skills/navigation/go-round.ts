import { concat, first, map, type Observable, scan, switchMap, take, takeUntil } from 'rxjs';
import { z } from 'zod';
import { holdBearing } from '../../algorithms/outdoors/steering.ts';
import { defineSkill, duration, length } from '../../core/index.ts';
import { odometrySteps } from '../localisation/dead-reckoning.ts';
import { pace } from '../motion/shared-inputs.ts';
import { steadyDrive } from '../motion/steady-drive.ts';
import { failWhenSilent } from '../watchdog.ts';
import { failWithoutProgress } from './progress.ts';

/** Degrees clockwise. */
const TURNS = { left: -90, right: 90 };

/**
 * It does not see the obstacle. Back off first. If a blockage pre-empts it and it starts again, it steps further
 * aside.
 *
 * @example { go-round: { side: left, aside: 4 m, past: 6 m } }
 */
export const goRound = defineSkill({
  name: 'go-round',
  summary: 'Goes round what is ahead, by compass and encoders: first to one side, and then on as it was facing.',
  inputs: {
    side: z.enum(['left', 'right']).default('left').describe('Which way round.'),
    aside: length.positive().default('2 m').describe('How far it goes to that side.'),
    past: length.positive().default('4 m').describe('How far it then goes on.'),
    pace,
    silence: duration.positive().default('2 s').describe('It fails if a sensor gives no sample for this long.'),
    patience: duration.positive().default('30 s').describe('It fails if it gets no further for this long.'),
  },
  reads: ['compass', 'odometry'],
  drives: ['base'],
  repeatable: true,
  run(context) {
    const { inputs, compass, odometry, base, clock } = context;
    const { silence, patience } = inputs;
    const headings$ = compass.samples$.pipe(failWhenSilent('compass', clock.scheduler, silence));
    const covered = (distance: number): Observable<unknown> =>
      odometrySteps(odometry).pipe(
        failWhenSilent('odometry', clock.scheduler, silence),
        scan((left, step) => left - step, distance),
        failWithoutProgress(clock.now, patience),
        first((left) => left <= 0),
      );
    const drive = steadyDrive(context);
    const leg = (bearing: number, distance: number): Observable<void> =>
      headings$.pipe(
        map(({ heading }) => drive(holdBearing(heading, bearing, base.spec, inputs.pace))),
        takeUntil(covered(distance)),
      );
    base.drive({});
    return headings$.pipe(
      take(1),
      switchMap(({ heading }) => concat(leg(heading + TURNS[inputs.side], inputs.aside), leg(heading, inputs.past))),
    );
  },
});
