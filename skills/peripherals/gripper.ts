import { first, map, type Observable } from 'rxjs';
import { defineSkill, duration, type SkillContext } from '../../core/index.ts';
import { failAfter } from '../watchdog.ts';

const inputs = { within: duration.positive().default('5 s').describe('It fails if the jaws take longer.') };

/** Gives whether the jaws hold something, once they have got there. */
function moveJaws(closed: boolean, context: SkillContext<typeof inputs, 'gripper', 'gripper'>): Observable<boolean> {
  const { gripper, clock } = context;
  const { within } = context.inputs;
  gripper.grip(closed);
  const there$ = gripper.samples$.pipe(
    first((jaws) => jaws.closed === closed),
    map(({ holding }) => holding),
  );
  return failAfter(there$, clock, within, `the gripper has not ${closed ? 'closed' : 'opened'} within ${within} s`);
}

/**
 * Takes hold of what is between the jaws.
 *
 * @example { skill: grip }
 */
export const grip = defineSkill({
  name: 'grip',
  summary: 'Closes the gripper, and fails if it holds nothing.',
  inputs,
  reads: ['gripper'],
  drives: ['gripper'],
  run: (context) =>
    moveJaws(true, context).pipe(
      map((holding) => {
        if (!holding) throw new Error('the gripper has closed on nothing');
      }),
    ),
});

/**
 * Lets go of what the gripper holds.
 *
 * @example { skill: release }
 */
export const release = defineSkill({
  name: 'release',
  summary: 'Opens the gripper.',
  inputs,
  reads: ['gripper'],
  drives: ['gripper'],
  run: (context) => moveJaws(false, context),
});
