import { clamp } from '../../algorithms/numbers.ts';
import { checkHeight } from '../../core/command-checks.ts';
import type { LiftSpec } from '../../core/world/robot-model.ts';
import { liftHeight } from '../shape.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

/** A lift that jams keeps trying, and reports that it is not moving. */
export function simulateLift({ speed, travel, homing }: LiftSpec, { name, body, space }: Mount): SimulatedDevice {
  const height = (): number => liftHeight(body.stance, name);
  let goal: number | undefined;
  let isHomed = !homing;
  let moving = false;

  return {
    actuator: {
      command(wanted) {
        goal = undefined;
        goal = checkHeight(name, travel, wanted);
      },
      stop() {
        goal = undefined;
      },
    },
    act(seconds) {
      isHomed ||= goal !== undefined && height() === travel;
      const aim = goal === undefined ? height() : isHomed ? goal : travel;
      const next = clamp(aim, height() - speed * seconds, height() + speed * seconds);
      moving = next !== height() && space.moveLift(body, name, next, speed) && next !== goal;
    },
    read: () => (isHomed ? { height: height(), moving } : undefined),
  };
}
