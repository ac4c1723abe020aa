import type { SpecOf } from '../../core/device-specs.ts';
import { suggest } from '../../core/values/names.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

/** A shape sets what the body can climb, and leaves its outline as it is. */
export function simulateShaper({ shapes, takes }: SpecOf<'shaper'>, { name, body, savepoint }: Mount): SimulatedDevice {
  const names = Object.keys(shapes);
  let shape = savepoint?.recall<string>() ?? (names[0] as string);
  savepoint?.keep(() => shape);
  let [goal, secondsLeft] = [shape, 0];
  body.ability = shapes[shape];

  return {
    actuator: {
      command(wanted: string) {
        if (!names.includes(wanted))
          throw new RangeError(`${name} has no shape ${JSON.stringify(wanted)}. ${suggest(String(wanted), names)}`);
        if (wanted !== goal) [goal, secondsLeft] = [wanted, takes];
      },
      stop() {
        goal = shape;
      },
    },
    act(seconds) {
      if (goal === shape || !body.powered) return;
      secondsLeft -= seconds;
      if (secondsLeft > 0) return;
      shape = goal;
      body.ability = shapes[shape];
    },
    read: () => ({ shape, moving: goal !== shape }),
  };
}
