import { clamp, limit } from '../../algorithms/numbers.ts';
import { defineDevice } from '../../core/contracts/define-device.ts';
import { angle } from '../../core/values/quantities.ts';
import { servoFields } from './spec.ts';

export const servo = defineDevice({
  kind: 'servo',
  summary: 'A hobby servo. It does not report its angle, and keeps to the last one when it is stopped.',
  spec: servoFields,
  command: angle,
  verb: 'turnTo',
  stop: 'hold',
  idempotent: true,
  check({ spec, refuse }) {
    if (spec.min >= spec.max) refuse(['max'], 'It must be above min.');
  },
  checkCommand(wanted, { name, spec: { min = -Infinity, max = Infinity } }) {
    if (wanted < min || wanted > max)
      throw new RangeError(`${name} turns from ${min.toFixed(3)} to ${max.toFixed(3)} rad, and cannot reach ${wanted}`);
  },
  // A hobby servo cannot be told to halt, because nobody knows where it is: when stopped, it still ends its turn.
  simulate({ name, spec, engine: { body, savepoint } }) {
    let angle = savepoint?.recall<number>() ?? clamp(0, spec.min, spec.max);
    let goal = angle;
    savepoint?.keep(() => angle);
    body.outputs.set(name, angle);

    return {
      command(wanted) {
        goal = wanted;
      },
      act(seconds) {
        angle += limit(goal - angle, spec.speed * seconds);
        body.outputs.set(name, angle);
      },
    };
  },
});
