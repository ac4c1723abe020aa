import { NEVER } from 'rxjs';
import { angularSpeed, defineSkill, duration, speed } from '../../core/index.ts';
import { steadyDrive } from './steady-drive.ts';
import { MOVED_UNCOUNTED } from './steer.ts';

/**
 * Drives open loop. To cover a distance, use `drive`.
 *
 * @example { move: { forward: 0.2 m/s, turn: 30 deg/s, for: 3 s } }
 */
export const move = defineSkill({
  name: 'move',
  summary: 'Holds a speed for a time, or until it is halted. It needs no sensor.',
  inputs: {
    forward: speed.default(0).describe('Its speed ahead: backwards if negative.'),
    sideways: speed.default(0).describe('Its speed to the left. Only an omnidirectional base has one.'),
    turn: angularSpeed.default(0).describe('How fast it turns: to the left if positive.'),
    for: duration.optional().describe('How long. Until it is halted, if left out.'),
  },
  drives: ['base'],
  repeatable: true,
  ends: (inputs) => (inputs.for === undefined ? 'never' : 'later'),
  check(context) {
    if (context.inputs.sideways !== 0 && context.base.spec.wheels !== 'omnidirectional')
      throw new Error('its base has differential wheels, and cannot move sideways');
  },
  run(context) {
    const { clock, checkpoint } = context;
    const { forward, sideways, turn, for: seconds } = context.inputs;
    if (seconds !== undefined && checkpoint.isOdometryLost) throw new Error(MOVED_UNCOUNTED);
    steadyDrive(context)({ forward, sideways, turn });
    return seconds === undefined ? NEVER : clock.sleep(seconds - (clock.now() - clock.began));
  },
});
