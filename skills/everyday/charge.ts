import { first, throwError, timeout } from 'rxjs';
import { defineSkill } from '../../core/define-skill.ts';
import { duration } from '../../core/quantities.ts';
import { share } from '../../core/specs/fields.ts';

/**
 * Waits for the battery to charge. It does not drive to the charger.
 *
 * @example { charge: 90 % }
 */
export const charge = defineSkill({
  name: 'charge',
  summary: 'Waits on a charger until the battery reaches a level.',
  inputs: {
    until: share.prefault('95 %').describe('The level at which it succeeds.'),
    patience: duration.positive().default('5 s').describe('It fails if the battery is not charging for this long.'),
    silence: duration.positive().default('30 s').describe('It fails if the battery gives no sample for this long.'),
  },
  reads: ['battery'],
  run({ inputs: { until, patience, silence }, battery, clock }) {
    const silent = (): Error => new Error(`its battery has been silent for ${silence} s`);
    let chargedAt = clock.now();
    return battery.samples$.pipe(
      timeout({ each: silence * 1000, scheduler: clock.scheduler, with: () => throwError(silent) }),
      first(({ level, charging }) => {
        if (level >= until) return true;
        if (charging) chargedAt = clock.now();
        if (clock.now() - chargedAt < patience) return false;
        throw new Error(`the battery is at ${Math.floor(level * 100)} % and is not charging. Is it on its charger?`);
      }),
    );
  },
});
