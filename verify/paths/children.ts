// A path tests one machine. Each task or actor that it invokes or spawns is a stand-in, which runs until a step ends it.
import {
  type AnyActorRef,
  type AnyEventObject,
  type AnyMachineSnapshot,
  fromTransition,
  type InspectionEvent,
} from 'xstate';
import { joinPath } from '../../core/kernel/task.ts';
import { callOf, sourceOf } from '../../machines/sources.ts';
import { isAnonymous, type Stimulus } from './path.ts';

export interface Child {
  /** As a path has it. */
  readonly name: string;
  readonly inputs: unknown;
}

export type Children = ReadonlyMap<AnyActorRef, Child>;

const STAND_IN = fromTransition((context) => context, {});

/** XState announces an actor before it first uses its logic. Only then can one that is spawned inline be replaced. */
export function standInForChild(event: InspectionEvent): void {
  if (event.type === '@xstate.actor' && (event.actorRef as AnyActorRef)._parent)
    Object.assign(event.actorRef, { logic: STAND_IN, _syncSnapshot: false });
}

export function describeChild(actor: AnyActorRef, { _nodes: active, machine }: AnyMachineSnapshot): Child {
  const { id, src, options } = actor as AnyActorRef & { options: { input: unknown } };
  const state = active.find(({ invoke }) => invoke.some((invocation) => invocation.id === id));
  const index = state?.invoke.findIndex((invocation) => invocation.id === id) ?? 0;
  // XState makes up a `src` and an `id` where none is written.
  const written = state ? [state.config.invoke].flat()[index] : { src, id: isAnonymous(id) ? undefined : id };
  const source = sourceOf(written?.src, machine.implementations.actors);
  if (source.kind === 'task') {
    const call = callOf(options.input);
    return { name: joinPath(call.state, source.name), inputs: call.inputs };
  }
  const name = typeof written?.src === 'string' ? written.src : (written?.id ?? index + 1);
  return { name: joinPath(state?.path.join('.') ?? '', `actor ${name}`), inputs: { input: options.input } };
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
