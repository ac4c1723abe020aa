import { first, NEVER, pairwise, timestamp } from 'rxjs';
import { DeadBandEstimator } from '../../algorithms/control/dead-band.ts';
import { gainFor, scaled } from '../../algorithms/control/motion-profile.ts';
import { defineSkill, type Tools, type Twist } from '../../core/index.ts';
import { blindLeastSpeed, type DriveContext, pulsedDrive } from './pulsed-drive.ts';

/** It is a task of its own, so that the skill that drives neither needs odometry nor fails with it. */
const awaitDeadBand = defineSkill({
  name: 'await-dead-band',
  summary: 'Succeeds once odometry shows that a wheel stands, although it is told to go slowly.',
  mayRead: ['odometry'],
  run({ odometry, observe, clock }) {
    if (!odometry) return NEVER;
    const { spec, commands$ } = observe<Twist, DriveContext['base']['spec']>('base');
    const estimator = new DeadBandEstimator(spec);
    let told = scaled({}, 0);
    commands$.subscribe((command) => (told = scaled(command, 1)));
    return odometry.samples$.pipe(
      timestamp(clock.scheduler),
      pairwise(),
      first(([from, to]) => {
        const seconds = (to.timestamp - from.timestamp) / 1000;
        estimator.observe(told, from.value, to.value, seconds, 1 / gainFor(spec.lag, seconds), false);
        return estimator.leastSpeed > 0;
      }),
    );
  },
});

/**
 * Gives the base just what it is asked, unless a dead band is stated or odometry shows one. Then it pulses.
 *
 * @example
 * const drive = steadyDrive(context);
 * drive({ forward: 0.01 });
 */
export function steadyDrive(context: DriveContext & Pick<Tools, 'run'>): (twist: Twist) => void {
  const { spec } = context.base;
  const drive = pulsedDrive(context);
  let hasDeadBand = spec.deadBand !== undefined;
  let isWatching = false;
  let wanted: Twist = {};
  const command = (): void => drive(wanted, hasDeadBand ? blindLeastSpeed(spec, wanted) : 0);
  const onStanding = (): void => {
    hasDeadBand = true;
    command();
  };
  return (twist) => {
    wanted = twist;
    if (!hasDeadBand && !isWatching && blindLeastSpeed(spec, twist) > 0) {
      isWatching = true;
      context.run(awaitDeadBand).subscribe({ complete: onStanding, error: () => undefined });
    }
    command();
  };
}
