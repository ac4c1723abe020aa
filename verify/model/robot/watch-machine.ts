import { type AnyActorLogic, type AnyStateMachine, createMachine } from 'xstate';
import { z } from 'zod';
import { defineSkill } from '../../../core/contracts/define-skill.ts';
import type { Data, Task } from '../../../core/kernel/task.ts';
import { isRecord, mapValues, orNothing } from '../../../core/values/plain-data.ts';
import { delaysWithUnits } from '../../../machines/prepare-logic.ts';
import { sourceOf, taskActor } from '../../../machines/sources.ts';
import { type StateConfig, statesOf } from '../../../machines/state-graph.ts';
import type { Args } from '../data/trial.ts';
import { SOME_TIME } from './manual-clock.ts';
import type { Notes } from './notes.ts';
import { type Code, CodeWatch, isSameCode } from './watch-code.ts';

type Rewrite = (value: never) => unknown;

interface MachineWatch {
  readonly notes: Notes;
  standIn(task: Task): Task;
}

/**
 * The same machine, but no guard or action can decide anything by an unknown value without `notes` hearing of it.
 * Its own actions do nothing, and its own promises, callbacks and observables are stubs, as skills are.
 */
export function watchLogic(logic: AnyStateMachine, watch: MachineWatch): AnyStateMachine {
  const { id: name, config } = logic;
  const { notes } = watch;
  const { guards, actions, delays, actors } = logic.implementations;
  const children = new Map<unknown, unknown>();
  const actor = (src: unknown, label = 'actor'): unknown => {
    if (typeof src === 'string') return src;
    if (!children.has(src)) children.set(src, watchActor(src, label, watch));
    return children.get(src);
  };
  const code = new CodeWatch(name, notes, actor);
  const ifCode = (change: (given: Code) => Code) => (given: unknown) =>
    typeof given === 'function' ? change(given as Code) : given;
  const [table, delay] = [ifCode((given) => code.table(given)), ifCode((given) => code.delay(given))];
  const exact = (what: string) => ifCode((given) => code.exact(given, what));

  // Guards in code may share a name, and are told apart by what they do.
  const inline: Code[] = [];
  const guard = (given: string | Data | Code, key?: string): unknown => {
    if (typeof given === 'function') {
      if ('check' in given) return changed(given, { guards: some(guard) });
      const number = inline.findIndex((other) => isSameCode(other, given)) + 1 || inline.push(given);
      return code.guard(given, key ?? given.name, key ? `"${key}"` : `"${given.name}" (guard ${number} of ${name})`);
    }
    const label = typeof given === 'string' ? given : String(given.type);
    if (Object.hasOwn(guards, label)) return keyed({ params: table })(given as never);
    return (args: Args) => {
      notes.markIncomplete(`in ${name}, the guard "${label}" has no implementation`);
      return code.either(`"${label}"`, args);
    };
  };

  const action = (given: unknown, key?: string): unknown => {
    if (typeof given !== 'function') return keyed({ params: table })(given as never);
    const label = key ?? given.name;
    if (!('resolve' in given))
      return () =>
        notes.assume(`the action "${label}" of ${name} sends nothing, throws nothing and changes no context`);
    return changed(given, {
      assignment: (assignment: Code) => code.assigner(assignment),
      collect: (collect: Code) => code.collector(collect, action, guard as never),
      ...{ event: table, input: table, delay, src: actor, value: () => '' },
      to: exact('the actor that an event is for'),
      id: exact("an actor's id"),
      actorRef: exact('the actor to stop'),
    });
  };

  const transitions = some(keyed({ guard, actions: some(action) }));
  const byEvent = (all: Record<string, never>) => mapValues(all, transitions);
  const invocation = (given: Data): unknown => {
    const handlers = { onDone: transitions, onError: transitions, onSnapshot: transitions };
    const source = sourceOf(given.src, actors);
    if (source.kind !== 'actor' || !source.logic.start)
      return keyed({ ...handlers, src: actor, input: table })(given as never);
    const label = String(typeof given.src === 'string' ? given.src : (given.id ?? 'actor'));
    const id = given.onSnapshot ? (given.id ?? label) : given.id;
    const src = ownActor(source.logic, label, watch, given.onSnapshot ? [`xstate.snapshot.${id}`] : []);
    return keyed(handlers)({ ...given, src, input: {}, ...(id !== undefined && { id }) } as never);
  };
  const state: Rewrite = keyed({
    ...{ on: byEvent, after: byEvent, always: transitions, onDone: transitions, initial: transitions },
    ...{ entry: some(action), exit: some(action), output: table, invoke: some(invocation) },
    context: ifCode((make) => (args: Data) => code.table(fromParams(make))(args as never, args.input)),
    states: (all: Record<string, never>) => mapValues(all, state),
  });

  // XState takes a delay with no implementation as none at all, which would hide all that can happen meanwhile.
  const named = statesOf(config as StateConfig).flatMap(({ value }) => Object.keys(value.after ?? {}));
  const anyLength = Object.fromEntries(named.map((key) => [key, SOME_TIME * 1000]));
  return createMachine(
    state(config as never) as never,
    {
      guards: mapValues(guards, guard as never),
      actions: mapValues(actions, action),
      delays: { ...anyLength, ...delaysWithUnits(config as StateConfig), ...mapValues(delays, delay) },
      actors: mapValues(actors, actor),
    } as never,
  );
}

/** A function for `context` is given `input`, which is watched as params are. */
const fromParams =
  (make: Code): Code =>
  (args: Data, input) =>
    make({ ...args, input } as never);

function watchActor(src: unknown, label: string, watch: MachineWatch): unknown {
  const source = sourceOf(src);
  if (source.kind === 'task') return taskActor(source.name);
  if (source.kind === 'machine') return watchLogic(source.logic, watch);
  if (source.logic.start) return ownActor(source.logic, label, watch);
  // A reducer is pure, and runs as it is.
  watch.notes.assume(`the reducer "${label}" goes by no data from outside`);
  return src;
}

/** A promise or an observable may end at any time. A callback never does, and what it sends is the environment's. */
function ownActor(logic: AnyActorLogic, name: string, { notes, standIn }: MachineWatch, emits: string[] = []): unknown {
  const first = logic.getInitialSnapshot(undefined as never, undefined);
  const hasResolved = orNothing(() => logic.transition(first, { type: 'xstate.promise.resolve' }, undefined as never));
  const canEnd = hasResolved?.status === 'done' || '_subscription' in first;
  const outputs = { output: z.unknown() };
  const skill = defineSkill({
    name,
    summary: '',
    outputs,
    emits,
    ends: canEnd ? 'later' : 'never',
    canFail: canEnd,
    run: () => undefined as never,
  });
  notes.assume(
    `the actor "${name}" is not run. ${canEnd ? 'It may succeed or fail at any time' : 'What it sends may come at any time'}`,
  );
  return taskActor(standIn(Object.assign(skill, { hasWholeOutput: true, takesAnyInput: true })));
}

/** XState takes one or a list nearly everywhere. */
const some =
  (change: Rewrite): Rewrite =>
  (given: unknown) =>
    Array.isArray(given) ? given.map((item) => change(item as never)) : change(given as never);

const changesTo = (given: object, changes: Readonly<Record<string, Rewrite>>): Data =>
  Object.fromEntries(
    Object.entries(given).flatMap(([key, value]) =>
      value !== undefined && Object.hasOwn(changes, key) ? [[key, changes[key]?.(value as never)]] : [],
    ),
  );

const keyed =
  (changes: Readonly<Record<string, Rewrite>>): Rewrite =>
  (given: unknown) =>
    isRecord(given) ? { ...given, ...changesTo(given, changes) } : given;

/** XState's own actions and guards are functions that hold their settings. */
const changed = (given: object, changes: Readonly<Record<string, Rewrite>>): unknown =>
  Object.assign(() => undefined, given, changesTo(given, changes));
