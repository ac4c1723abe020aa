import { type AnyActorLogic, type AnyStateMachine, createMachine } from 'xstate';
import type { Data } from '../core/kernel/task.ts';
import { mapValues } from '../core/values/plain-data.ts';
import { duration } from '../core/values/quantities.ts';
import { fillIn } from './references.ts';
import { type Call, sourceOf, taskActor } from './sources.ts';
import { itemsOf, type StateConfig, statesOf } from './state-graph.ts';

/** Past this many transitions for one event, a machine is taken to be in a circle. XState would spin for ever. */
const MOST_MICROSTEPS = 10_000;

type Implementations = Partial<Record<keyof AnyStateMachine['implementations'], Data>>;

/** The machine as XState runs it here: each invoked task gets a `Call`, delays may have units, and a circle fails. */
export function prepareLogic(config: StateConfig, implementations: Implementations): AnyStateMachine {
  const { actors = {}, delays } = implementations;
  // These two are the run's. A machine declares them only for their types.
  const { send: _send, reply: _reply, ...actions } = implementations.actions ?? {};
  return createMachine(
    { options: { maxIterations: MOST_MICROSTEPS }, ...withCalls(config, [], actors) } as never,
    { ...implementations, actions, delays: { ...delaysWithUnits(config), ...delays } } as never,
  );
}

/** Makes the input of each invoked task a `Call`, with its `$name`s filled in. */
function withCalls(state: StateConfig, names: readonly string[], actors: Data): StateConfig {
  const invoke = itemsOf(state.invoke, []).map(({ value }) => {
    const { src, input = {} } = value;
    const call = (args: { context: Data }): Call => ({
      state: names.join('.'),
      inputs: typeof input === 'function' ? input(args) : (fillIn(input, args.context) as Data),
    });
    return sourceOf(src, actors).kind === 'task' ? { ...value, input: call } : value;
  });
  const states = state.states && mapValues(state.states, (child, key) => withCalls(child, [...names, key], actors));
  return { ...state, invoke, ...(states && { states }) };
}

/** `after: { 2 s: ... }`, in XState's milliseconds. */
export function delaysWithUnits(config: StateConfig): Record<string, number> {
  const keys = statesOf(config).flatMap(({ value }) => Object.keys(value.after ?? {}));
  return Object.fromEntries(
    keys.flatMap((key) => {
      const seconds = Number.isNaN(Number(key)) ? duration.safeParse(key).data : undefined;
      return seconds === undefined ? [] : [[key, seconds * 1000]];
    }),
  );
}

/**
 * A copy in which any name that is not among the actors gives a `taskActor`. A function may spawn any name, and XState
 * passes over an unknown one in silence. Call it last, since `provide` would undo it.
 */
export function withTasksByName(logic: AnyStateMachine, provided: Implementations = {}): AnyStateMachine {
  const copy = logic.provide(provided as never);
  const byName = new Proxy({}, { get: (_, name): AnyActorLogic => taskActor(String(name)) });
  Object.setPrototypeOf(copy.implementations.actors, byName);
  return copy;
}
