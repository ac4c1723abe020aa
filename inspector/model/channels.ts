import type { RunEvent } from '../../core/event-log.ts';
import type { Density } from './protocol.ts';

export type EventOf<Type extends RunEvent['type']> = Extract<RunEvent, { type: Type }>;

/** The name of a run of events in which each replaces the one before, such as one node's statuses. */
export const channel = (...parts: (string | number)[]): string => parts.join('\u001f');

export function channelOf(event: RunEvent): string {
  switch (event.type) {
    case 'node':
      return channel('node', event.robot, event.tree, event.id);
    case 'state':
    case 'task':
      return channel(event.type, event.robot, event.path);
    case 'write':
      return channel('write', event.robot, event.path, event.key);
    case 'sample':
      return channel('sample', event.robot, event.sensor);
    case 'report':
      return channel('report', event.robot, event.name);
    case 'lease':
    case 'command':
    case 'stop':
      return channel(event.type, event.robot, event.actuator);
    default:
      return event.type;
  }
}

/** Dense events are kept apart, so that a busy sensor cannot crowd the story of a run out of memory. */
export const densityOf = ({ type }: RunEvent): Density =>
  type === 'sample' || type === 'command' || type === 'report' || type === 'truth' ? 'dense' : 'sparse';

/** The others only tell the time. A message that was sent and not lost has been delivered. */
export const isShown = (event: RunEvent): boolean =>
  event.type === 'message' ? event.phase !== 'delivered' : event.type !== 'tick' && event.type !== 'timer';
