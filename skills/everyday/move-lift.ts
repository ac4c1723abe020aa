import { first, race, throwIfEmpty } from 'rxjs';
import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { suggest } from '../../core/values/names.ts';
import { duration, length } from '../../core/values/quantities.ts';

/**
 * Takes the lift to a height, or to one of its named levels.
 *
 * @example { skill: move-lift, with: { level: bay } }
 */
export const moveLift = defineSkill({
  name: 'move-lift',
  summary: 'Moves the lift to a height, and succeeds when it has stopped there.',
  inputs: {
    level: z.string().optional().describe("One of the levels in the lift's model."),
    height: length.nonnegative().default(0).describe('Where it goes if no level is named.'),
    tolerance: length.positive().default('1 mm').describe('How near is there.'),
    within: duration.positive().default('1 min').describe('It fails if the lift takes longer.'),
  },
  reads: ['lift'],
  drives: ['lift'],
  run({ inputs, lift, clock }) {
    const levels = new Map(Object.entries(lift.spec.levels));
    const goal = inputs.level === undefined ? inputs.height : levels.get(inputs.level);
    if (goal === undefined)
      throw new Error(`the lift has no level "${inputs.level}". ${suggest(String(inputs.level), levels.keys())}`);
    lift.moveTo(goal);
    const late = (): Error => new Error(`the lift has not reached ${goal} m within ${inputs.within} s`);
    const there$ = lift.samples$.pipe(
      first(({ height, moving }) => !moving && Math.abs(height - goal) <= inputs.tolerance),
    );
    return race(there$, clock.sleep(inputs.within).pipe(throwIfEmpty(late)));
  },
});
