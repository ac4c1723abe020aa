import { distinctUntilChanged, map } from 'rxjs';
import { z } from 'zod';
import { angle, defineFilter, type Twist } from '../../core/index.ts';
import { requireSwitch } from '../peripherals/await-switch.ts';

/** The cosine of the widest angle off straight away from the bumper that counts as backing off. */
const AWAY = Math.SQRT1_2;

/**
 * Keeps any skill from driving on into what a bumper has touched.
 *
 * @example filters: [stop-at-bumper, { stop-at-bumper: { name: tail, facing: 180 deg } }]
 */
export const stopAtBumper = defineFilter({
  name: 'stop-at-bumper',
  summary: 'While a bumper is closed, stops the base unless it is backing away.',
  inputs: {
    name: z.string().default('bumper').describe('The switch.'),
    facing: angle.default(0).describe('The side that it is on: 0 is the front, and 180 deg the back.'),
  },
  reads: ['switches'],
  limits: 'base',
  check: ({ inputs, switches }) => requireSwitch(inputs.name, switches.fields),
  run({ inputs: { name, facing }, switches }) {
    const backsAway = ({ forward = 0, sideways = 0 }: Twist): boolean =>
      forward * Math.cos(facing) + sideways * Math.sin(facing) < -AWAY * Math.hypot(forward, sideways);
    return switches.samples$.pipe(
      map((states) => {
        requireSwitch(name, Object.keys(states));
        return states[name];
      }),
      distinctUntilChanged(),
      map((closed) => (twist: Twist) => (!closed || backsAway(twist) ? twist : undefined)),
    );
  },
});
