import { type DeviceDeclaration, defineDriver } from '../../core/contracts/define-driver.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Session } from './session.ts';
import { type DeviceSettings, settings } from './settings.ts';

/** These say how a device is reached or what is wrong with it, which is no business of a skill's. */
const NOT_IN_SPEC = ['topic', 'joints', 'joint', 'state', 'errors'];

export const gazebo = defineDriver({
  name: 'gazebo',
  summary: "A model in a running Gazebo, which is stepped in lockstep with the run's clock.",
  settings,
  devices: ({ devices }) => mapValues(devices, declarationOf),
  simulator: async (run) => new (await import('./session.ts')).Session(run),
  open(given, outlet) {
    if (!outlet.simulator) throw new Error('gazebo works only in a run. To see a topic, use "gz topic -e".');
    return (outlet.simulator.world as Session).join(outlet.simulator.robot, given, outlet);
  },
  stopsByItself: true,
  warnings: ({ model, contacts }) =>
    contacts ? [] : [`No collision of ${model} is judged. Give "contacts" the topic of a contact sensor on its body.`],
});

function declarationOf(device: DeviceSettings): DeviceDeclaration {
  const { kind } = device;
  if (kind === 'switches') return { kind, fields: Object.keys(device.topics) };
  if (kind === 'base' && device.joints && (device.topic || device.wheels !== 'differential'))
    throw new Error('a base with "joints" has differential wheels, and no "topic".');
  const spec = Object.fromEntries(Object.entries(device).filter(([key]) => !NOT_IN_SPEC.includes(key)));
  return {
    kind,
    spec,
    actuator: ['base', 'servo', 'lift'].includes(kind),
    sensor: kind !== 'base' && kind !== 'servo',
  };
}
