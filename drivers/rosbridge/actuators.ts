import { ActionClient } from './action-client.ts';
import { Base, baseSpecOf } from './base.ts';
import type { Member } from './endpoint.ts';
import { output, plainPublisher } from './publishers.ts';
import { kindOf, type Settings, type Topic } from './settings.ts';

/** The topics that are written and the actions, by name: all that can be left running. */
export function actuatorsOf(settings: Settings): Map<string, Member> {
  const members = new Map<string, Member>();
  for (const [name, topic] of Object.entries(settings.topics)) {
    const make = writerOf(topic, settings);
    if (make) members.set(name, { make });
  }
  for (const [name, action] of Object.entries(settings.actions))
    members.set(name, { make: (bridge) => new ActionClient(action, bridge, settings) });
  return members;
}

export function writerOf(topic: Topic, settings: Settings): Member['make'] | undefined {
  const kind = kindOf(topic);
  if (kind === 'base') return (bridge) => new Base(topic, bridge, baseSpecOf(settings));
  if (kind === 'output') return (bridge) => output(topic, bridge);
  return topic.publish ? (bridge) => plainPublisher(topic, bridge) : undefined;
}
