import { first } from 'rxjs';
import { z } from 'zod';
import { defineSkill, duration, length, suggest } from '../../core/index.ts';
import { failAfter } from '../watchdog.ts';

function goalOf(
  { level, height }: { level?: string | undefined; height: number },
  levels: Record<string, number>,
): number {
  if (level === undefined) return height;
  if (Object.hasOwn(levels, level)) return levels[level] as number;
  throw new Error(`the lift has no level "${level}". ${suggest(level, Object.keys(levels))}`);
}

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
  check: ({ inputs, lift }) => ({ lift: goalOf(inputs, lift.spec.levels) }),
  run({ inputs, lift, clock }) {
    const goal = goalOf(inputs, lift.spec.levels);
    lift.moveTo(goal);
    const there$ = lift.samples$.pipe(
      first(({ height, moving }) => !moving && Math.abs(height - goal) <= inputs.tolerance),
    );
    return failAfter(there$, clock, inputs.within, `the lift has not reached ${goal} m within ${inputs.within} s`);
  },
});
