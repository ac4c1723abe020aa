import { z } from 'zod';
import { JOB_REQUESTS } from '../../core/contracts/jobs.ts';
import type { Data, Task } from '../../core/kernel/task.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { taskOf } from '../../language/inventory.ts';
import type { Binding } from '../../trees/binding.ts';
import type { Blackboard } from '../../trees/blackboard.ts';
import type { Blueprint } from '../../trees/blueprint.ts';
import type { NodeDefinition } from '../../trees/define-node.ts';
import type { NodeHandle } from '../../trees/node.ts';
import { BUILT_IN_CONTROLS, BUILT_IN_DECORATORS, BUILT_IN_LEAVES } from '../../trees/nodes/built-in.ts';
import { locate, nearestTo, type SchedulerNode, type SchedulerSensing } from '../../trees/nodes/scheduler/agenda.ts';
import { type JobsNode, jobQueue, NO_JOBS } from '../../trees/nodes/scheduler/job-queue.ts';
import { SchedulerTick, scheduler } from '../../trees/nodes/scheduler/scheduler.ts';
import { nameOf } from '../../trees/nodes/scheduler/tasks.ts';
import { taskNode } from '../../trees/nodes/task-node.ts';
import type { Notes } from './notes.ts';
import { UNKNOWN, unknownsIn } from './unknown.ts';
import { lettingUnknownsPass } from './watch-machine.ts';

export interface TreeWatch {
  readonly notes: Notes;
  /** The names that an expression reads from the robot's devices and services. */
  readonly sensors: ReadonlySet<string>;
  /** What runs in the place of a leaf's task. */
  standIn(task: Task): Task;
  isOwn(type: string): boolean;
  onTick(node: NodeHandle): void;
}

const BUILT_IN = new Set([...BUILT_IN_CONTROLS, ...BUILT_IN_DECORATORS, ...BUILT_IN_LEAVES]);
/** BehaviorTree.CPP's nodes that go by how often an entry has been written, which is not part of a robot's state. */
const COUNTS_WRITES = /Update/;

/** The same tree, but no node can decide anything by a sensor or an unknown value without `notes` hearing of it. */
export function watchTree(node: Blueprint, watch: TreeWatch): Blueprint {
  const { notes, standIn, onTick } = watch;
  const task = taskOf(node);
  const replacement = task
    ? taskNode(standIn(task))
    : watchScheduler(node.definition, notes, watch.sensors.has('pose'));
  const definition: NodeDefinition = replacement ?? node.definition;
  const isTrusted = Boolean(replacement) || BUILT_IN.has(definition);
  const rechecked = /^reactive/i.test(definition.name) ? node.children.slice(0, -1).map(taskOf) : [];
  for (const { name } of rechecked.filter((inner): inner is Task => inner?.kind === 'skill'))
    notes.assume(`${name}, under a reactive node, does not end within its first tick`);
  const tick: NodeDefinition['tick'] = (handle) => {
    onTick(handle);
    if (definition.name === 'receive' && handle.bindings.maxAge)
      notes.markIncomplete(`${handle.path} goes by the age of a message, and timers have no order`);
    return definition.tick(isTrusted ? handle : watchHandle(handle, watch));
  };
  const inputs = mapValues(node.inputs, (binding, port) => watchBinding(node, port, binding, watch));
  const outputs = lettingUnknownsPass(definition.outputs);
  return {
    ...node,
    definition: { ...definition, outputs, tick },
    inputs,
    children: node.children.map((child) => watchTree(child, watch)),
  };
}

function watchBinding(node: Blueprint, port: string, binding: Binding, { notes, sensors }: TreeWatch): Binding {
  if (binding.fixed) return binding;
  const { name: type, inputs } = node.definition;
  const isOurs = BUILT_IN.has(node.definition);
  const onlyCarries = Boolean(taskOf(node) || node.scope) || (isOurs && port === 'data');
  const evaluate: Binding['evaluate'] = (around) => {
    const { blackboard } = around;
    const outside = binding.reads.map(({ name }) => name).filter((name) => blackboard.get(name) === undefined);
    const isUnbounded = outside.includes('time') || binding.reads.some((read) => readsUnknown(blackboard, read));
    if (!isUnbounded && !outside.some((name) => sensors.has(name))) return binding.evaluate(around);
    if (isOurs && type === 'set') return Object.fromEntries((binding.writes ?? []).map((key) => [key, UNKNOWN]));
    if (onlyCarries) return UNKNOWN;
    const cause = `"${binding.text}" in a ${type} node reads data that it cannot bound`;
    if (!(inputs[port] instanceof z.ZodBoolean)) {
      notes.cut(cause);
      return UNKNOWN;
    }
    // A sensor can change at any time. A stored value cannot, and nor can the keys that are tested with it.
    if (isUnbounded || binding.reads.some(({ name }) => !sensors.has(name) && name !== 'places'))
      notes.markIncomplete(cause);
    else notes.assume(`"${binding.text}" may become true or false at any time`);
    return notes.choose(`"${binding.text}"`, [true, false]);
  };
  return { ...binding, evaluate };
}

function readsUnknown(blackboard: Blackboard, { name, field }: Binding['reads'][number]): boolean {
  const value = blackboard.get(name);
  return value === UNKNOWN || unknownsIn(field === undefined ? value : (value as Data | undefined)?.[field]) > 0;
}

/** A node that is not ours may reach past its inputs and its memory, which are all that the search compares. */
function watchHandle(handle: NodeHandle, { notes, sensors, isOwn }: TreeWatch): NodeHandle {
  const { path, type, blackboard } = handle;
  if (isOwn(type) && handle.children.length === 0)
    notes.assume(`the node "${type}" depends only on its inputs, its memory and the blackboard`);
  else if (COUNTS_WRITES.test(type)) notes.markIncomplete(`${path} counts the writes to an entry`);
  return new Proxy(handle, {
    get(_, key) {
      if (key === 'hold' || key === 'host') notes.cut(`${path} works through its "${key}", which it cannot follow`);
      if (key === 'blackboard' && blackboard.keys().some((name) => unknownsIn(blackboard.get(name)) > 0))
        notes.markIncomplete(`${path} may read data that it cannot bound`);
      if (key === 'lookUp' && (sensors.size > 0 || isOwn(type)))
        notes.markIncomplete(`${path} may read a sensor or the time`);
      const member: unknown = Reflect.get(handle, key);
      return typeof member === 'function' ? member.bind(handle) : member;
    },
    set: (_, key, value) => Reflect.set(handle, key, value),
  });
}

/** Seconds past the end of a window at which it counts as closed. */
const JUST_AFTER = 1e-3;

/** A scheduler, or its desk, that asks `notes` whatever the world would decide. Nothing for any other node. */
function watchScheduler(definition: NodeDefinition, notes: Notes, hasPose: boolean): NodeDefinition | undefined {
  if (definition === jobQueue) return { ...definition, track: (node) => trackAnyJob(node as JobsNode, notes) };
  if (definition !== scheduler) return undefined;
  const sensing = anySensing(notes, hasPose);
  const tick = (node: SchedulerNode) => {
    const { restart, actions } = node.bindings;
    if (restart) notes.assume(`no operator restarts ${node.path}`);
    if (actions && node.children.some(({ type }) => type === jobQueue.name) && Object.keys(node.outputKeys).length > 1)
      notes.markIncomplete(`${node.path} counts jobs, of which there may be any number`);
    const status = new SchedulerTick(node, sensing).tick();
    // Why a task has failed decides nothing, and would only tell equal states apart.
    node.memory.ended = node.memory.ended.map(({ reason }) => ({ name: '', reason: reason && 'failed' }));
    node.memory.ended.sort((a, b) => Number(Boolean(a.reason)) - Number(Boolean(b.reason)));
    return status;
  };
  return { ...definition, tick: tick as NodeDefinition['tick'] };
}

function anySensing(notes: Notes, hasPose: boolean): SchedulerSensing {
  return {
    time({ memory, path }, tasks) {
      const known = memory as { earliest?: number };
      const { earliest = 0 } = known;
      const bounds = tasks.flatMap(({ from = 0, until }) =>
        until === undefined ? [from] : [from, until + JUST_AFTER],
      );
      const times = [...new Set([earliest, ...bounds.filter((time) => time > earliest)])].sort((a, b) => a - b);
      known.earliest =
        times.length > 1 ? notes.choose(`the time at ${path}, of ${times.join(', ')} s,`, times) : earliest;
      return known.earliest;
    },
    nearest(node, tasks) {
      if (!hasPose) return nearestTo(locate(node, node.memory.lastGoal), node, tasks);
      const names = tasks.map((task, index) => `${nameOf(task)} (${index + 1})`);
      return tasks[names.indexOf(notes.choose(`the nearest of ${names.join(', ')}`, names))];
    },
  };
}

/** One job stands for all: it is of any type, and can come or be cancelled at any time. */
function trackAnyJob(node: JobsNode, notes: Notes): void {
  const { memory, host, path } = node;
  const hasCome = (event: string): boolean => host.mailbox?.take(event, () => true) !== undefined;
  notes.assume(`the jobs of ${path} come one at a time, with no window or priority of their own`);
  Object.assign(memory, { ended: [], counts: { ...NO_JOBS.counts } });
  if (hasCome(JOB_REQUESTS.cancel)) memory.open.length = 0;
  const types = node.input('types');
  if (!hasCome(JOB_REQUESTS.submit) || memory.open.length > 0 || Object.keys(types).length === 0) return;
  const action = notes.choose(`the type of the job at ${path}`, Object.keys(types));
  const { priority = 0, needsGoal } = types[action] ?? {};
  const goal = needsGoal || notes.choose(`whether the job at ${path} has a goal`, [true, false]) ? UNKNOWN : undefined;
  const task = { job: 'any', name: UNKNOWN, action, goal, data: UNKNOWN, priority };
  memory.open.push({ id: 'any', peer: 'operator', state: 'queued', task });
}
