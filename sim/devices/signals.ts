import { checkSignal } from '../../core/command-checks.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateInput({ initial }: SpecOf<'input'>, { savepoint }: Mount): SimulatedDevice {
  let value = savepoint?.recall<typeof initial>() ?? initial;
  savepoint?.keep(() => value);
  return {
    read: () => ({ value }),
    set(next) {
      value = next;
    },
  };
}

export function simulateOutput(spec: SpecOf<'output'>, { name, body }: Mount): SimulatedDevice {
  const { safe } = spec;
  body.outputs.set(name, safe);
  return {
    actuator: {
      command(value: number | boolean) {
        checkSignal(name, spec, value);
        body.outputs.set(name, value);
      },
      stop(cause) {
        if (cause === 'emergency' && !spec.holdsLoad) body.outputs.set(name, safe);
      },
    },
  };
}
