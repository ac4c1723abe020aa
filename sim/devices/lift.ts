import { checkHeight } from '../../core/command-checks.ts';
import type { LiftSpec } from '../../core/robot-model.ts';
import { liftHeight } from '../shape.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

/** A lift that jams keeps trying, and reports that it is not moving. */
export function simulateLift({ speed, travel }: LiftSpec, { name, body, space }: Mount): SimulatedDevice {
  const height = (): number => liftHeight(body.stance, name);
  let goal = height();
  let moving = false;

  return {
    actuator: {
      command(wanted) {
        goal = height();
        goal = checkHeight(name, travel, wanted);
      },
      stop() {
        goal = height();
      },
    },
    act(seconds) {
      const next = Math.min(Math.max(goal, height() - speed * seconds), height() + speed * seconds);
      moving = next !== height() && space.moveLift(body, name, next) && next !== goal;
    },
    read: () => ({ height: height(), moving }),
  };
}
