import { first } from 'rxjs';
import { defineSkill, duration, ratio } from '../../core/index.ts';
import { failWhenSilent } from '../watchdog.ts';

/**
 * Waits for the battery to charge. It does not drive to the charger.
 *
 * @example { charge: 90 % }
 */
export const charge = defineSkill({
  name: 'charge',
  summary: 'Waits on a charger until the battery reaches a level.',
  inputs: {
    until: ratio
      .refine((level) => level >= 0 && level <= 1, 'It must be from 0 to 100 %, such as "5 %".')
      .prefault('95 %')
      .describe('The level at which it succeeds.'),
    patience: duration.positive().default('5 s').describe('It fails if the battery is not charging for this long.'),
    silence: duration.positive().default('30 s').describe('It fails if the battery gives no sample for this long.'),
  },
  reads: ['battery'],
  run({ inputs: { until, patience, silence }, battery, clock }) {
    let chargedAt = clock.now();
    return battery.samples$.pipe(
      failWhenSilent('battery', clock.scheduler, silence),
      first(({ level, charging }) => {
        if (level >= until) return true;
        if (charging) chargedAt = clock.now();
        if (clock.now() - chargedAt < patience) return false;
        throw new Error(`the battery is at ${Math.floor(level * 100)} % and is not charging. Is it on its charger?`);
      }),
    );
  },
});
