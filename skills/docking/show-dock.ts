import { NEVER } from 'rxjs';
import { angularSpeed, defineSkill } from '../../core/index.ts';

/** The mother's `linking`. @example invoke: { src: 'show-dock' }, on: { sighted: 'aligning' } */
export const showDock = defineSkill({
  name: 'show-dock',
  summary: 'Turns in place until it is halted, so that the dock marker faces every way in turn.',
  inputs: {
    // The child turns 4.375 times as fast. With a whole number, they could miss each other on every round.
    rate: angularSpeed.default('16 deg/s').describe('Slow enough for the child to look all round meanwhile.'),
  },
  drives: ['base'],
  repeatable: true,
  run({ inputs, base }) {
    base.drive({ turn: inputs.rate });
    return NEVER;
  },
});
