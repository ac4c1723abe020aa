import { type AnyActorLogic, type AnyStateMachine, fromPromise } from 'xstate';
import type { Data, Task } from '../core/kernel/task.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { actionsOf, type Found, type Invocation, invocationsOf, type StateConfig, statesOf } from './state-graph.ts';

/** A skill, a machine or a subtree, as a module exports it. */
export type Definition = Task | { readonly kind: 'subtree'; readonly name: string; readonly summary?: string };

/** What the `src` of an `invoke` or a spawn stands for. */
export type Source =
  /** It runs through `runTask`, and is found by its name. */
  | { readonly kind: 'task'; readonly name: string; readonly definition?: Definition | undefined }
  /** A child in the same XState system. It may run tasks and send messages too. */
  | { readonly kind: 'machine'; readonly logic: AnyStateMachine }
  /** A promise, a callback, an observable or a reducer. */
  | { readonly kind: 'actor'; readonly logic: AnyActorLogic };

export interface Implemented {
  readonly config: object;
  readonly implementations: AnyStateMachine['implementations'];
}

/** Actor logic that only marks a task. A run puts the real one in its place. */
export function taskActor(task: string | Definition): AnyActorLogic {
  const name = typeof task === 'string' ? task : task.name;
  const refuse = () => Promise.reject(new Error(`${name} runs only in a mission. Provide another actor in its place.`));
  return Object.assign(fromPromise(refuse), { task });
}

/** By its shape, since it may come from another copy of XState. */
export const isXStateMachine = (value: object): value is AnyStateMachine => 'provide' in value && 'config' in value;

/** `src` is a name or logic. A name that is not among `actors` is that of a task. */
export function sourceOf(src: unknown, actors: Data = {}): Source {
  const logic = typeof src === 'string' && Object.hasOwn(actors, src) ? actors[src] : src;
  if (typeof logic !== 'object' || logic === null) return { kind: 'task', name: String(logic) };
  if (isXStateMachine(logic)) return { kind: 'machine', logic };
  // JavaScript lets a skill stand among the actors without `fromTask`.
  const task = ('task' in logic ? logic.task : 'kind' in logic && logic) as string | Definition | false;
  if (!task) return { kind: 'actor', logic: logic as AnyActorLogic };
  return typeof task === 'string' ? { kind: 'task', name: task } : { kind: 'task', name: task.name, definition: task };
}

/** The `spawnChild` actions that show without running any code. */
export function spawnsOf({ config, implementations: { actions } }: Implemented): Found<Invocation>[] {
  const written = statesOf(config as StateConfig)
    .flatMap(actionsOf)
    .map(({ value, path }) => ({ value: typeof value.type === 'string' ? actions[value.type] : value.type, path }));
  return written.filter(({ value }) => Object(value).type === 'xstate.spawnChild') as unknown as Found<Invocation>[];
}

/** All that a machine declares, invokes or visibly spawns. */
function sourcesOf(machine: Implemented): Source[] {
  const { actors } = machine.implementations;
  const started = [...statesOf(machine.config as StateConfig).flatMap(invocationsOf), ...spawnsOf(machine)];
  return [...new Set([...started.map(({ value }) => value.src), ...Object.keys(actors)])].map((src) =>
    sourceOf(src, actors),
  );
}

/** A machine and its child machines, at any depth. */
export function familyOf(root: AnyStateMachine): AnyStateMachine[] {
  const family = new Set([root]);
  for (const member of family)
    for (const source of sourcesOf(member)) if (source.kind === 'machine') family.add(source.logic);
  return [...family];
}

/** The tasks that a machine or its child machines can be seen to run. */
export const tasksOf = (root: AnyStateMachine): Extract<Source, { kind: 'task' }>[] =>
  familyOf(root)
    .flatMap(sourcesOf)
    .filter((source) => source.kind === 'task');

/** How a machine starts a task. Checkpoints hold it, as the input of an invoked one's actor. */
export interface Call {
  /** The state that invokes it. One that is spawned belongs to the whole machine, whose name is empty. */
  readonly state: string;
  readonly inputs: Data;
}

/** The call that the input of a task's actor stands for. */
export function callOf(input: unknown = {}): Call {
  const isInvoked = isRecord(input) && Object.keys(input).sort().join() === 'inputs,state';
  return isInvoked ? (input as unknown as Call) : { state: '', inputs: input as Data };
}
