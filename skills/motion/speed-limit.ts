import { of } from 'rxjs';
import { scaled } from '../../algorithms/control/motion-profile.ts';
import { angularSpeed, defineFilter, speed, type Twist } from '../../core/index.ts';

/**
 * Caps the speed of the base, whichever skill drives it.
 *
 * @example filters: [{ speed-limit: 0.2 m/s }]
 */
export const speedLimit = defineFilter({
  name: 'speed-limit',
  summary: 'Slows any command to the base that is too fast, and keeps its curve.',
  inputs: {
    pace: speed.positive().describe('The highest speed over the floor, in any direction.'),
    rate: angularSpeed.positive().optional().describe('The fastest turn. Any, if left out.'),
  },
  limits: 'base',
  run: ({ inputs: { pace, rate = Infinity } }) =>
    of((twist: Twist) => {
      const { forward = 0, sideways = 0, turn = 0 } = twist;
      const excess = Math.max(Math.hypot(forward, sideways) / pace, Math.abs(turn) / rate);
      return excess > 1 ? scaled(twist, 1 / excess) : twist;
    }),
});
