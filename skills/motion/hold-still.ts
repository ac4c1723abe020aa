import { NEVER } from 'rxjs';
import { defineSkill } from '../../core/index.ts';

/**
 * Keeps the base at rest beside other work. It never ends by itself, so race it with that work.
 *
 * @example { race: [{ skill: hold-still }, { skill: move-lift, with: { height: 18 cm } }] }
 */
export const holdStill = defineSkill({
  name: 'hold-still',
  summary: 'Stops the base and keeps its lease until it is halted, so that nothing else can move the robot.',
  drives: ['base'],
  repeatable: true,
  ends: 'never',
  run({ base }) {
    base.drive({});
    return NEVER;
  },
});
