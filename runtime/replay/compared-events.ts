import { isDeepStrictEqual } from 'node:util';
import { OPERATOR } from '../../core/contracts/link.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { parseExact, stringifyExact } from '../../recording/exact-json.ts';

/** An event that tells what the logic did, which a replay must repeat. */
export type ComparedEvent = Extract<
  RunEvent,
  { type: 'state' | 'node' | 'task' | 'call' | 'command' | 'stop' | 'message' | 'end' }
>;

const TYPES: ReadonlySet<RunEvent['type']> = new Set(['state', 'task', 'call', 'command', 'stop', 'end']);
const PHASES = {
  started: 'starts',
  running: 'starts',
  success: 'succeeds',
  failure: 'fails',
  halted: 'is halted',
  skipped: 'is skipped',
} as const;
const LONGEST_VALUE = 200;

/** Of a tree's nodes only the leaves count. What the others decide shows in the leaves that they start and halt. */
export function isCompared(event: RunEvent): event is ComparedEvent {
  if (event.type === 'message') return event.phase === 'sent' && event.message.from !== OPERATOR;
  return event.type === 'node' ? event.isLeaf : TYPES.has(event.type);
}

/** Whether two events are the same, whenever they were done. */
export function isSameEvent(a: ComparedEvent, b: ComparedEvent): boolean {
  const [first, second] = [stringifyExact(comparedPartsOf(a)), stringifyExact(comparedPartsOf(b))];
  return first === second || isDeepStrictEqual(parseExact(first), parseExact(second));
}

/**
 * Inputs and reasons are left out. They quote settings, and a changed setting counts only when it changes an event.
 * Only a leaf needs its path, since a task is placed by the leaf or the state that runs it.
 */
function comparedPartsOf(event: ComparedEvent): unknown[] {
  if (event.type === 'message') return [event.type, event.message];
  if (event.type === 'end') return [event.type, event.status];
  const about = [event.type, event.robot];
  if (event.type === 'state') return [...about, event.machine, event.state];
  if (event.type === 'node') return [...about, event.name, event.path, event.status];
  if (event.type === 'task') return [...about, event.kind === 'tree' || event.name, event.phase];
  // A program is not run again, so its recorded answers hold only for the same inputs.
  if (event.type === 'call') return [...about, event.name, event.inputs];
  return [...about, event.actuator, event.type === 'command' ? event.command : event.cause];
}

export const robotOf = (event: ComparedEvent): string | undefined =>
  event.type === 'message' ? event.message.from : 'robot' in event ? event.robot : undefined;

export function describeEvent(event: ComparedEvent): string {
  const because = 'reason' in event && event.reason ? ` (${event.reason})` : '';
  if (event.type === 'end') return `the mission ends as ${event.status}${because}`;
  if (event.type === 'message') {
    const { from, to, event: name, data } = event.message;
    return `${from} sends "${name}" to ${to}${data === undefined ? '' : ` with ${shown(data)}`}`;
  }
  const { robot } = event;
  if (event.type === 'state') return `${robot}'s ${event.machine} enters "${event.state}"`;
  if (event.type === 'call') return `${robot} calls "${event.name}" with ${shown(event.inputs)}`;
  if (event.type === 'command') return `${robot} commands ${event.actuator} with ${shown(event.command)}`;
  if (event.type === 'stop') return `${robot} stops ${event.actuator}${event.cause === 'emergency' ? ' for good' : ''}`;
  const phase = PHASES[event.type === 'task' ? event.phase : event.status];
  return `${robot}'s ${event.type === 'task' ? event.kind : 'node'} "${event.path || event.name}" ${phase}${because}`;
}

function shown(value: unknown): string {
  const text = stringifyExact(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text;
}
