import type { SpecOf } from '../../core/device-specs.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateInput({ initial }: SpecOf<'input'>): SimulatedDevice {
  let value = initial;
  return {
    read: () => ({ value }),
    set(next) {
      value = next;
    },
  };
}

export function simulateOutput({ safe }: SpecOf<'output'>, { name, body }: Mount): SimulatedDevice {
  body.outputs.set(name, safe);
  return {
    actuator: {
      command(value: number | boolean) {
        if (typeof value !== typeof safe) {
          const takes = typeof safe === 'boolean' ? 'digital, and takes true or false' : 'analog, and takes a number';
          throw new TypeError(`${name} is ${takes}, not ${JSON.stringify(value)}`);
        }
        body.outputs.set(name, value);
      },
      stop(cause) {
        if (cause === 'emergency') body.outputs.set(name, safe);
      },
    },
  };
}
