import { type AnyStateMachine, createMachine } from 'xstate';
import type { Data } from '../core/kernel/task.ts';
import { mapValues } from '../core/values/plain-data.ts';
import { show } from '../core/values/ports.ts';
import { duration } from '../core/values/quantities.ts';
import { fillIn, referencesIn } from './references.ts';
import { type Call, sourceOf, taskActor } from './sources.ts';
import { type Found, idOfState, invocationsOf, repliesOf, type StateConfig, sendsOf, statesOf } from './state-graph.ts';

/** Past this many transitions for one event, a machine is taken to be in a circle. XState would spin for ever. */
const MOST_MICROSTEPS = 10_000;

export type Implementations = Partial<Record<keyof AnyStateMachine['implementations'], Data>>;

/** The machine as XState runs it here: `$name`s are filled in, delays may have units, and a circle fails. */
export function prepareLogic(config: StateConfig, implementations: Implementations): AnyStateMachine {
  const { actors = {}, delays } = implementations;
  // These two are the run's. A machine declares them only for their types.
  const { send: _send, reply: _reply, ...actions } = implementations.actions ?? {};
  const changes = statesOf(config).flatMap((state) => [...callsOf(state, actors), ...messagesOf(state)]);
  return createMachine(
    changes.reduce(withValue, { options: { maxIterations: MOST_MICROSTEPS }, ...config }) as never,
    { ...implementations, actions, delays: { ...delaysWithUnits(config), ...delays } } as never,
  );
}

/** Makes the input of each invoked task a `Call`, with its `$name`s filled in. */
function callsOf(state: Found<StateConfig>, actors: Data): Found<unknown>[] {
  const name = idOfState(state);
  return invocationsOf(state)
    .filter(({ value }) => sourceOf(value.src, actors).kind === 'task')
    .map(({ value: { input = {} }, path }) => ({
      path: [...path, 'input'],
      value: (args: { context: Data }): Call => ({
        state: name,
        inputs: typeof input === 'function' ? input(args) : (fillIn(input, args.context) as Data),
      }),
    }));
}

/** Fills in the `$name`s of the messages that are written out. Text that a function works out stays text. */
const messagesOf = (state: Found<StateConfig>): Found<unknown>[] =>
  [...sendsOf(state), ...repliesOf(state)]
    .filter(({ value }) => referencesIn(value).length > 0)
    .map(({ value, path }) => ({
      path,
      // A diagram shows the event.
      value: Object.assign(({ context }: { context: Data }) => fillIn(value, context), { event: value.event }),
    }));

/** A copy of `whole` with `value` at `path`. */
function withValue(whole: unknown, { path: [key, ...path], value }: Found<unknown>): unknown {
  if (key === undefined) return value;
  const part = withValue(Object(whole)[key], { path, value });
  return Array.isArray(whole) ? whole.with(Number(key), part) : { ...Object(whole), [key]: part };
}

/** `after: { 2 s: ... }`, in XState's milliseconds. */
export function delaysWithUnits(config: StateConfig): Record<string, number> {
  const keys = statesOf(config).flatMap(({ value }) => Object.keys(value.after ?? {}));
  return Object.fromEntries(
    keys.flatMap((key) => {
      const length = Number.isNaN(Number(key)) ? millisecondsOf(key) : undefined;
      return length === undefined ? [] : [[key, length]];
    }),
  );
}

/** A bare number is in milliseconds, as in XState. */
function millisecondsOf(delay: unknown): number | undefined {
  if (typeof delay === 'number') return Number.isNaN(delay) ? undefined : delay;
  const seconds = Number.isNaN(Number(delay)) ? duration.safeParse(delay).data : undefined;
  return seconds === undefined ? undefined : seconds * 1000;
}

/** XState takes a delay that is not a number for none at all. Here it may have a unit, and otherwise it throws. */
const strictDelay =
  (delay: unknown, name: string) =>
  (...args: unknown[]): number => {
    const given = typeof delay === 'function' ? delay(...args) : delay;
    const length = millisecondsOf(given);
    if (length !== undefined) return length;
    throw new TypeError(`the delay "${name}" is ${show(given)}. Give milliseconds, or a duration such as "2 s"`);
  };

/**
 * A copy in which any name that is not among the actors gives a `taskActor`, and any delay has a length. A function may
 * use any name, and XState passes over an unknown one in silence. Call it last, since `provide` would undo it.
 */
export function withAnyName(logic: AnyStateMachine, provided: Implementations = {}): AnyStateMachine {
  const copy = logic.provide({ ...provided, delays: mapValues(logic.implementations.delays, strictDelay) } as never);
  const byName = (make: (name: string) => unknown): object => new Proxy({}, { get: (_, name) => make(String(name)) });
  Object.setPrototypeOf(copy.implementations.actors, byName(taskActor));
  Object.setPrototypeOf(
    copy.implementations.delays,
    byName((name) => strictDelay(name, name)),
  );
  return copy;
}
