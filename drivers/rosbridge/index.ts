import { pathToFileURL } from 'node:url';
import { type DeviceDeclaration, defineDriver } from '../../core/contracts/define-driver.ts';
import { builtFile } from '../../core/files/package-folder.ts';
import { PROGRESS_FIELDS } from '../../protocols/rosbridge.ts';
import { ActionClient } from './action-client.ts';
import { actuatorsOf, writerOf } from './actuators.ts';
import { baseSpecOf } from './base.ts';
import { cameraSpecOf } from './camera.ts';
import type { Member } from './endpoint.ts';
import { subscriber } from './sensors.ts';
import { serviceClient } from './service-client.ts';
import { Session } from './session.ts';
import { kindOf, outputSpecOf, type Settings, settings, type Topic, warningsOf } from './settings.ts';

/** `stale` marks a sensor that may be silent for any time, unless the rig gives it a `staleAfter`. */
type Planned = Member & { readonly declaration: DeviceDeclaration & { readonly stale?: undefined } };

const CALLABLE_DEVICE = { sensor: true, actuator: true, fields: PROGRESS_FIELDS, stale: undefined };
/** Seconds. The Create 3's simulator publishes its battery every 10 s, of a time that may run slow. */
const LONGEST_BATTERY_PERIOD = 25;
const LAST_RESORT = pathToFileURL(builtFile('drivers/rosbridge/last-resort.js')).href;

export const rosbridge = defineDriver({
  name: 'rosbridge',
  summary: "A ROS 2 robot's topics, actions and services, through its rosbridge server.",
  settings,
  devices: (given) => Object.fromEntries([...plan(given)].map(([name, { declaration }]) => [name, declaration])),
  open: (given, outlet) => new Session(given, plan(given), outlet),
  warnings: warningsOf,
  lastResortStopsAll: true,
  lastResort: (given) => (actuatorsOf(given).size > 0 ? { module: LAST_RESORT, data: given } : undefined),
});

function plan(given: Settings): Map<string, Planned> {
  const planned = new Map<string, Planned>();
  const add = (name: string, device: Planned): void => {
    if (planned.has(name)) throw new Error(`"${name}" names two of its topics, actions and services. Rename one.`);
    planned.set(name, device);
  };
  for (const [name, topic] of Object.entries(given.topics)) add(name, planTopic(topic, given));
  for (const [name, action] of Object.entries(given.actions)) {
    const make: Member['make'] = (bridge) => new ActionClient(action, bridge, given);
    add(name, { declaration: { kind: 'action', ...CALLABLE_DEVICE }, make });
  }
  for (const [name, service] of Object.entries(given.services))
    add(name, {
      declaration: { kind: 'service', ...CALLABLE_DEVICE },
      make: (bridge) => serviceClient(service, bridge),
    });
  if (planned.size === 0) throw new Error('it has no devices. Give it "topics", "actions" or "services".');
  return planned;
}

function planTopic(topic: Topic, given: Settings): Planned {
  const kind = kindOf(topic);
  const spec = specOf(topic, given);
  const declaration = { kind, ...(spec && { spec }) };
  const write = writerOf(topic, given);
  if (write) return { declaration: { ...declaration, actuator: true }, make: write };
  const make: Member['make'] = (bridge) => subscriber(topic, bridge);
  if (kind === 'topic') return { declaration: { kind, stale: undefined }, make };
  return {
    declaration,
    make,
    awaits: topic.depth ? `both ${topic.topic} and ${topic.depth}` : topic.topic,
    isSlow: kind === 'battery',
  };
}

/** A sensor's `period` is added to the time after which it is stale. */
function specOf(topic: Topic, given: Settings): object | undefined {
  switch (kindOf(topic)) {
    case 'base':
      return baseSpecOf(given);
    case 'output':
      return outputSpecOf(topic);
    case 'camera':
      return cameraSpecOf(topic);
    case 'battery':
      return { period: Math.max(topic.period ?? 0, LONGEST_BATTERY_PERIOD) };
    default:
      return undefined;
  }
}
