// A path tests one machine. Each task or actor that it invokes or spawns is a stand-in, which runs until a step ends it.
import {
  type AnyActorRef,
  type AnyEventObject,
  type AnyMachineSnapshot,
  fromTransition,
  type InspectionEvent,
} from 'xstate';
import { joinPath } from '../../core/kernel/task.ts';
import type { Machine } from '../../machines/define-machine.ts';
import type { Call } from '../../machines/run-machine.ts';
import { isAnonymous, type Stimulus } from './path.ts';

export interface Child {
  /** As a path has it. */
  readonly name: string;
  readonly inputs: unknown;
  /** A skill, tree or machine, and not an XState actor of the machine's own. */
  readonly isTask: boolean;
}

export type Children = ReadonlyMap<AnyActorRef, Child>;

export const STAND_IN = fromTransition((context) => context, {});

/** XState announces an actor before it first uses its logic. Only then can one that is spawned inline be replaced. */
export function standInForChild(event: InspectionEvent): void {
  if (event.type === '@xstate.actor' && (event.actorRef as AnyActorRef)._parent)
    Object.assign(event.actorRef, { logic: STAND_IN, _syncSnapshot: false });
}

export function describeChild(actor: AnyActorRef, { _nodes: active }: AnyMachineSnapshot, machine: Machine): Child {
  const { id, src, options } = actor as AnyActorRef & { options: { input: unknown } };
  const isNamed = typeof src === 'string' && !src.startsWith('xstate.invoke.');
  if (isNamed && !Object.hasOwn(machine.logic.implementations.actors, src)) {
    const { state, inputs } = options.input as Call;
    return { name: joinPath(state, src), inputs, isTask: true };
  }
  const state = active.find(({ invoke }) => invoke.some((invocation) => invocation.id === id));
  const index = state?.invoke.findIndex((invocation) => invocation.id === id) ?? 0;
  const hasOwnId = !isAnonymous(id) && id !== `${index}.${state?.id}`;
  const name = `actor ${isNamed ? src : hasOwnId ? id : index + 1}`;
  return { name: joinPath(state?.path.join('.') ?? '', name), inputs: { input: options.input }, isTask: false };
}

/** The event by which XState tells a machine of its child. One that has ended is taken out of `children`. */
export function eventOfChild(when: Stimulus, children: Map<AnyActorRef, Child>): AnyEventObject | undefined {
  const find = (name: string, nth = 1, hasEnded = true): string => {
    const [actor] = [...children].filter(([, child]) => child.name === name)[nth - 1] ?? [];
    if (!actor) throw new Error(`${name} is not running.`);
    if (hasEnded) children.delete(actor);
    return actor.id;
  };
  if ('succeed' in when) {
    const { output = {} } = structuredClone(when);
    const actorId = find(when.succeed, when.nth);
    return { type: `xstate.done.actor.${actorId}`, actorId, output };
  }
  if ('fail' in when) {
    const error = Object.assign(new Error('the test made it fail'), structuredClone(when.error));
    const actorId = find(when.fail, when.nth);
    return { type: `xstate.error.actor.${actorId}`, actorId, error };
  }
  if (!('update' in when)) return undefined;
  const snapshot = { status: 'active', ...structuredClone(when.snapshot) };
  return { type: `xstate.snapshot.${find(when.update, when.nth, false)}`, snapshot };
}
