import { isDeepStrictEqual } from 'node:util';
import { OPERATOR } from '../../core/contracts/link.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { parseExact, stringifyExact } from '../../recording/exact-json.ts';

/** An event that tells what the logic did, which a replay must repeat. */
export type Deed = Extract<
  RunEvent,
  { type: 'state' | 'node' | 'task' | 'call' | 'command' | 'stop' | 'message' | 'end' }
>;

const TYPES: ReadonlySet<RunEvent['type']> = new Set(['state', 'node', 'task', 'call', 'command', 'stop', 'end']);
const PHASES = {
  started: 'starts',
  running: 'starts',
  success: 'succeeds',
  failure: 'fails',
  halted: 'is halted',
  skipped: 'is skipped',
} as const;
const LONGEST_VALUE = 200;

export const isDeed = (event: RunEvent): event is Deed =>
  event.type === 'message' ? event.phase === 'sent' && event.message.from !== OPERATOR : TYPES.has(event.type);

/** Whether two deeds are the same, whenever they were done. */
export function isSameDeed(a: Deed, b: Deed): boolean {
  const [first, second] = [stringifyExact(essenceOf(a)), stringifyExact(essenceOf(b))];
  return first === second || isDeepStrictEqual(parseExact(first), parseExact(second));
}

/** Inputs and reasons are left out. They quote settings, and a changed setting counts only when it changes a deed. */
function essenceOf(deed: Deed): unknown[] {
  if (deed.type === 'message') return [deed.type, deed.message];
  if (deed.type === 'end') return [deed.type, deed.status];
  const about = [deed.type, deed.robot];
  if (deed.type === 'state') return [...about, deed.path, deed.state];
  if (deed.type === 'node') return [...about, deed.path, deed.status];
  if (deed.type === 'task') return [...about, deed.path, deed.phase];
  // A program is not run again, so its recorded answers hold only for the same inputs.
  if (deed.type === 'call') return [...about, deed.name, deed.inputs];
  return [...about, deed.actuator, deed.type === 'command' ? deed.command : deed.cause];
}

export const robotOf = (deed: Deed): string | undefined =>
  deed.type === 'message' ? deed.message.from : 'robot' in deed ? deed.robot : undefined;

export function describeDeed(deed: Deed): string {
  const because = 'reason' in deed && deed.reason ? ` (${deed.reason})` : '';
  if (deed.type === 'end') return `the mission ends as ${deed.status}${because}`;
  if (deed.type === 'message') {
    const { from, to, event, data } = deed.message;
    return `${from} sends "${event}" to ${to}${data === undefined ? '' : ` with ${shown(data)}`}`;
  }
  const { robot } = deed;
  if (deed.type === 'state') return `${robot}'s ${deed.machine} enters "${deed.state}"`;
  if (deed.type === 'call') return `${robot} calls "${deed.name}" with ${shown(deed.inputs)}`;
  if (deed.type === 'command') return `${robot} commands ${deed.actuator} with ${shown(deed.command)}`;
  if (deed.type === 'stop') return `${robot} stops ${deed.actuator}${deed.cause === 'emergency' ? ' for good' : ''}`;
  const phase = PHASES[deed.type === 'task' ? deed.phase : deed.status];
  return `${robot}'s ${deed.type === 'task' ? deed.kind : 'node'} "${deed.path || deed.name}" ${phase}${because}`;
}

function shown(value: unknown): string {
  const text = stringifyExact(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text;
}
