import { clamp, limit } from '../../algorithms/numbers.ts';
import { checkAngle } from '../../core/command-checks.ts';
import type { ServoSpec } from '../../core/world/robot-model.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

/** A hobby servo cannot be told to halt, because nobody knows where it is: when stopped, it still ends its turn. */
export function simulateServo(spec: ServoSpec, { name, body, savepoint }: Mount): SimulatedDevice {
  let angle = savepoint?.recall<number>() ?? clamp(0, spec.min, spec.max);
  let goal = angle;
  savepoint?.keep(() => angle);
  body.outputs.set(name, angle);

  return {
    actuator: {
      command(wanted) {
        goal = checkAngle(name, spec, wanted);
      },
      stop() {},
    },
    act(seconds) {
      angle += limit(goal - angle, spec.speed * seconds);
      body.outputs.set(name, angle);
    },
  };
}
