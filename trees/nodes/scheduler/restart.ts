import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { matchName, suggest } from '../../../core/values/names.ts';
import { parsePort } from '../../../core/values/ports.ts';
import { locate, type SchedulerNode } from './agenda.ts';
import { JOBS, label, type QueuedTask, TRAVEL, taskSchema } from './tasks.ts';

const restartSchema = taskSchema.extend({ blocked: z.array(label).default([]) });

/** What an operator asks at a restart: the zones that are blocked from now on, and perhaps a task to do first. */
interface Restart {
  readonly blocked: string[];
  readonly task: QueuedTask | undefined;
}

/** Why a name is not one of the known ones, if it is not. */
export const whyUnknown = (what: string, name: string | undefined, known: readonly string[]): string | undefined =>
  name === undefined || matchName(name, known) !== undefined
    ? undefined
    : `There is no ${what} "${name}". ${suggest(name, known)}`.trim();

export const actionsAmong = (children: readonly string[]): string[] =>
  children.filter((name) => name !== TRAVEL && name !== JOBS);

/** The order, or what is wrong with it. */
export function readRestart(node: SchedulerNode, data: unknown): Restart | string {
  const parsed = parsePort(restartSchema, data ?? {});
  if (!parsed.ok) return parsed.why;
  const { blocked, ...task } = parsed.value as z.output<typeof restartSchema>;
  const { goal, action } = task;
  const faults = [
    ...blocked.map((name) => whyUnknown('zone', name, Object.keys(node.input('zones')))),
    whyUnknown('action', action, actionsAmong(node.input('actions'))),
    typeof goal === 'string' && whyUnknown('place', goal, Object.keys(node.host.scope?.robot.places ?? {})),
  ];
  return faults.find(Boolean) || { blocked, task: goal === undefined && action === undefined ? undefined : task };
}

/** Puts the operator's task first. If the same is waiting, that is moved up, so that it is not done twice. */
export function forceFirst(node: SchedulerNode, task: QueuedTask): void {
  const { memory } = node;
  const identity = ({ goal, action = '' }: QueuedTask): unknown => [
    locate(node, goal),
    matchName(action, node.input('actions')),
  ];
  const same = [...memory.forced, ...memory.waiting].find(
    (other) =>
      isDeepStrictEqual(identity(other), identity(task)) &&
      (task.data === undefined || isDeepStrictEqual(other.data, task.data)),
  );
  memory.waiting = memory.waiting.filter((other) => other !== same);
  memory.forced = [
    { ...same, from: undefined, until: undefined, ...task },
    ...memory.forced.filter((other) => other !== same),
  ];
}
