import { distinctUntilChanged, filter, map, pairwise, startWith, withLatestFrom } from 'rxjs';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { blockageDetector } from '../../algorithms/outdoors/blockage.ts';
import { current as amperes, defineService, duration } from '../../core/index.ts';

/**
 * Feels that the robot is pushing against something, from its motor current.
 *
 * @example services: [{ detect-blockage: 4 A }]
 */
export const detectBlockage = defineService({
  name: 'detect-blockage',
  summary: 'Publishes whether the robot is blocked: its encoders keep turning, and its motor current stays high.',
  inputs: {
    above: amperes.positive().describe('A current that only pushing against something reaches, and no climb.'),
    lasting: duration.default('10 s').describe('How long it must strain to be blocked.'),
  },
  reads: ['odometry', 'current'],
  publishes: 'blockage',
  run({ inputs, odometry, current, clock }) {
    const detect = blockageDetector(inputs.above, inputs.lasting);
    const counts$ = odometry.samples$.pipe(
      pairwise(),
      filter(([before, now]) => distanceBetween(before, now) > 0 || before.heading !== now.heading),
      map(() => clock.now()),
      startWith(Number.NEGATIVE_INFINITY),
    );
    return current.samples$.pipe(
      withLatestFrom(counts$, (sample, countedAt) => detect({ time: clock.now(), current: sample.current, countedAt })),
      distinctUntilChanged((a, b) => a.straining === b.straining && a.blocked === b.blocked),
    );
  },
});
