import { type DeviceDeclaration, defineDriver } from '../../core/define-driver.ts';
import { PROGRESS_FIELDS } from '../../core/errand.ts';
import { ActionClient } from './action-client.ts';
import { base, baseSpecOf, publisher } from './publishers.ts';
import { cameraSpecOf, subscriber } from './sensors.ts';
import { serviceClient } from './service-client.ts';
import { type Member, Session } from './session.ts';
import { kindOf, type Settings, settings, type Topic } from './settings.ts';

/** `stale` marks a sensor that may be silent for any time, unless the rig gives it a `staleAfter`. */
type Planned = Member & { readonly declaration: DeviceDeclaration & { readonly stale?: undefined } };

const ERRANDS = { sensor: true, actuator: true, fields: PROGRESS_FIELDS, stale: undefined };

export const rosbridge = defineDriver({
  name: 'rosbridge',
  summary: "A ROS 2 robot's topics, actions and services, through its rosbridge server.",
  settings,
  devices: (given) => Object.fromEntries([...plan(given)].map(([name, { declaration }]) => [name, declaration])),
  open: (given, outlet) => new Session(given, plan(given), outlet),
});

function plan(given: Settings): Map<string, Planned> {
  const planned = new Map<string, Planned>();
  const add = (name: string, device: Planned): void => {
    if (planned.has(name)) throw new Error(`"${name}" names two of its topics, actions and services. Rename one.`);
    planned.set(name, device);
  };
  for (const [name, topic] of Object.entries(given.topics)) add(name, planTopic(topic, given));
  for (const [name, action] of Object.entries(given.actions)) {
    const make: Member['make'] = (bridge) => new ActionClient(action, bridge, given.cancelWithin);
    add(name, { declaration: { kind: 'action', ...ERRANDS }, make });
  }
  for (const [name, service] of Object.entries(given.services))
    add(name, { declaration: { kind: 'service', ...ERRANDS }, make: (bridge) => serviceClient(service, bridge) });
  if (planned.size === 0) throw new Error('it has no devices. Give it "topics", "actions" or "services".');
  return planned;
}

function planTopic(topic: Topic, given: Settings): Planned {
  const kind = kindOf(topic);
  if (kind === 'base') {
    const spec = baseSpecOf(given);
    return { declaration: { kind, actuator: true, spec }, make: (bridge) => base(topic, bridge, spec) };
  }
  if (topic.publish) return { declaration: { kind, actuator: true }, make: (bridge) => publisher(topic, bridge) };
  const make: Member['make'] = (bridge) => subscriber(topic, bridge);
  if (kind === 'topic') return { declaration: { kind, stale: undefined }, make };
  return { declaration: { kind, ...(kind === 'camera' && { spec: cameraSpecOf(topic) }) }, make, awaits: topic.topic };
}
