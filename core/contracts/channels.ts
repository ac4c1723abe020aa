import type { RunEvent } from '../kernel/event-log.ts';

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
    case 'fault':
      return channel('fault', event.robot, event.device);
    case 'lease':
    case 'command':
    case 'stop':
      return channel(event.type, event.robot, event.actuator);
    default:
      return event.type;
  }
}

/** The reports of queues and of shared things. */
const STANDING: ReadonlySet<string> = new Set(['tasks', 'jobs', 'job-types', 'robots', 'shared']);

/** Whether it is a report that comes only with a change, and so holds however old it is. */
export const isStandingReport = (event: RunEvent): boolean =>
  event.type === 'report' && STANDING.has(event.name) && typeof event.value === 'object';

/** Dense events are kept apart, so that a busy sensor cannot crowd out the story of a run. */
export type Density = 'sparse' | 'dense';

const DENSE: ReadonlySet<RunEvent['type']> = new Set([
  'sample',
  'command',
  'report',
  'truth',
  'tick',
  'timer',
  'saved',
  'answer',
]);

export const densityOf = ({ type }: RunEvent): Density => (DENSE.has(type) ? 'dense' : 'sparse');
