import { angle, defineSkill } from '../../core/index.ts';

/**
 * Turns a servo to an angle, with no feedback.
 *
 * @example { turn-servo: 90 deg }
 */
export const turnServo = defineSkill({
  name: 'turn-servo',
  summary: 'Turns a servo, which reports nothing, and waits for as long as that could take.',
  inputs: { angle: angle.describe('Counter-clockwise from its centre.') },
  drives: ['servo'],
  check: ({ inputs }) => ({ servo: inputs.angle }),
  run({ inputs, servo, clock }) {
    const { min, max, speed } = servo.spec;
    servo.turnTo(inputs.angle);
    return clock.sleep(Math.max(inputs.angle - min, max - inputs.angle) / speed);
  },
});
