import { assign } from 'xstate';
import { evaluateGuard } from 'xstate/guards';
import type { Data } from '../../core/kernel/task.ts';
import { isRecord, mapValues } from '../../core/values/plain-data.ts';
import type { Ports } from '../../core/values/ports.ts';
import { defineMachine, type Machine } from '../../machines/define-machine.ts';
import { statesOf } from '../../machines/state-graph.ts';
import type { Notes } from './notes.ts';
import { UNKNOWN, unknownsIn, watched } from './unknown.ts';

type Args = { readonly context: Data; readonly event: Data };
type Rewrite = (value: never) => unknown;

/** XState's own actions that are functions of nothing but what `watchMachine` watches. */
const FOLLOWED = ['xstate.raise', 'xstate.cancel', 'xstate.log', 'xstate.emit'];

/** Ports that let unknown values through, and check all others as before. */
export function lettingUnknownsPass(ports: Ports): Ports {
  const lenient = (port: Ports[string]) => ({
    safeParse: (data: unknown) => (unknownsIn(data) > 0 ? { success: true, data } : port.safeParse(data)),
  });
  return mapValues(ports, (port) => lenient(port) as never);
}

/** The same machine, but no guard or action can decide anything by an unknown value without `notes` hearing of it. */
export function watchMachine(machine: Machine, notes: Notes): Machine {
  const { name, logic, listensTo } = machine;
  const { guards, actions, delays, actors } = logic.implementations;
  const markIncomplete = (cause: string): void => notes.markIncomplete(`in ${name}, ${cause}`);

  let guardCount = 0;
  const guard = (original: string | { type?: string; name?: string }) => {
    const label = typeof original === 'string' ? original : (original.type ?? original.name);
    const number = ++guardCount;
    const isMissing = typeof original !== 'function' && !Object.hasOwn(guards, String(label));
    const check = (snapshot: never, args: Args): boolean => {
      // Guards in code may share a name, and are told apart by their order in the machine.
      const question = typeof original === 'string' ? `"${label}"` : `"${label}" (guard ${number} of ${name})`;
      if (!isMissing && !notes.isSettled(question)) {
        const run = ({ context, event }: Args) => evaluateGuard(original as never, context, event as never, snapshot);
        const { result, reads } = counting(run, args);
        if (reads === 0) return Boolean(result);
      }
      markIncomplete(`the guard "${label}" ${isMissing ? 'has no implementation' : 'reads data that it cannot bound'}`);
      return notes.choose(question, [true, false]);
    };
    return Object.assign(() => false, { check });
  };

  /** Puts `instead` of its result in the place of what a function gives after reading an unknown value. */
  const onUnknownRead =
    (instead: (result: unknown) => unknown) =>
    (given: unknown): unknown => {
      if (typeof given !== 'function') return given;
      return (args: Args, params: unknown) => {
        const { result, reads } = counting((inner) => given(inner, params), args);
        return reads === 0 ? result : instead(result);
      };
    };
  const value = onUnknownRead(() => UNKNOWN);
  const ports = onUnknownRead(allUnknown);
  // Which keys it gives may hang on what it has read, unless it has only copied.
  const data = onUnknownRead((result) => {
    const values = Object.values(isRecord(result) ? result : {});
    if (values.length === 0 || values.some((item) => item !== UNKNOWN))
      markIncomplete('an action works something out from data that it cannot bound');
    return allUnknown(result);
  });

  const action = (given: string | Data | ((...args: never[]) => unknown)): unknown => {
    if (isRecord(given)) return 'params' in given ? { ...given, params: data(given.params) } : given;
    if (typeof given === 'string' || !('resolve' in given)) return given;
    const { type, assignment, event, resolve } = given as unknown as Data;
    if (type === 'xstate.assign')
      return assign((isRecord(assignment) ? mapValues(assignment, value) : data(assignment)) as never);
    if (FOLLOWED.includes(String(type))) return Object.assign(() => undefined, given, { event: data(event) });
    const watchedResolve = (scope: unknown, snapshot: unknown, args: Args, ...rest: unknown[]): unknown => {
      if (type !== 'xstate.enqueueActions' || unknownsIn([args.context, args.event]) > 0)
        markIncomplete(`it cannot follow the action ${type}`);
      return (resolve as (...all: unknown[]) => unknown)(scope, snapshot, args, ...rest);
    };
    return Object.assign(() => undefined, given, { resolve: watchedResolve });
  };

  const transitions = some(keyed({ guard, actions: some(action) }));
  const table = (all: Record<string, never>) => mapValues(all, transitions);
  const state: Rewrite = keyed({
    ...{ on: table, after: table, always: transitions, onDone: transitions, initial: transitions },
    ...{ entry: some(action), exit: some(action), output: ports },
    invoke: some(keyed({ input: ports, onDone: transitions, onError: transitions })),
    states: (all: Record<string, never>) => mapValues(all, state),
  });
  // XState takes a delay with no implementation as none at all, which would hide all that can happen meanwhile.
  const named = statesOf(machine.config).flatMap(({ value }) => Object.keys(value.after ?? {}));
  const anyLength = Object.fromEntries(named.map((delay) => [delay, 1]));
  return defineMachine({
    ...{
      guards,
      delays: { ...anyLength, ...delays },
      actors,
      listensTo,
      actions: mapValues(actions, (given) => action(given as never)),
    },
    ...{ inputs: lettingUnknownsPass(machine.inputs), outputs: lettingUnknownsPass(machine.outputs) },
    config: state(machine.config as never),
  } as never);
}

/** Runs a user's function, and counts the unknown values that it reads. After reading one, it may well throw. */
function counting(run: (args: Args) => unknown, args: Args): { result: unknown; reads: number } {
  let reads = 0;
  // A skill that is not defined here has no outputs that could be named.
  const isBlank = isRecord(args.event.output) && Object.keys(args.event.output).length === 0;
  const given = { context: args.context, event: isBlank ? { ...args.event, output: UNKNOWN } : args.event };
  const { context, event } = watched(given, () => reads++);
  try {
    const result = run({ ...args, context, event });
    const before = reads;
    // Copying reads whatever unknown values it has handed on whole, which must not count.
    return { result: unwatched(result), reads: before };
  } catch (error) {
    if (reads === 0) throw error;
    return { result: undefined, reads };
  }
}

function unwatched(value: unknown): unknown {
  if (unknownsIn(value) === 0) return value;
  if (Array.isArray(value)) return value.map(unwatched);
  return isRecord(value) ? mapValues(value, unwatched) : value;
}

const allUnknown = (result: unknown): Data => mapValues(isRecord(result) ? result : {}, () => UNKNOWN);

/** XState takes one or a list nearly everywhere. */
const some =
  (change: Rewrite): Rewrite =>
  (given: unknown) =>
    Array.isArray(given) ? given.map((item) => change(item as never)) : change(given as never);

const keyed =
  (changes: Readonly<Record<string, Rewrite>>): Rewrite =>
  (given: unknown) => {
    if (!isRecord(given)) return given;
    const keys = Object.keys(changes).filter((key) => given[key] !== undefined);
    return { ...given, ...Object.fromEntries(keys.map((key) => [key, changes[key]?.(given[key] as never)])) };
  };
