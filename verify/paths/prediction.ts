import {
  type AnyActorRef,
  type AnyActorScope,
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  createEmptyActor,
  fromPromise,
  type InspectionEvent,
} from 'xstate';
import { OPERATOR } from '../../core/contracts/link.ts';
import { type Data, joinPath } from '../../core/kernel/task.ts';
import { parsePorts } from '../../core/values/ports.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { fillIn } from '../../machines/references.ts';
import type { Call } from '../../machines/run-machine.ts';
import { failureOf } from '../../machines/run-machine.ts';
import { invocationsOf, nameOfState, statesOf } from '../../machines/state-graph.ts';
import { reachedIn } from '../coverage.ts';
import { Effects, type PathStep, type Stimulus } from './path.ts';

/** A wait in which more timers than this fire is not tried. */
const MOST_FIRINGS = 20_000;
export const STAND_IN_FAILURE = 'the test made it fail';

interface Timer {
  readonly id: unknown;
  readonly event: AnyEventObject;
  /** In whole microseconds, as on a run's clock. */
  readonly due: number;
}

/** Where some steps have brought a machine. */
export interface Situation {
  readonly snapshot: AnyMachineSnapshot;
  readonly now: number;
  /** In the order in which they will fire. */
  readonly timers: readonly Timer[];
  /** The invoked tasks that are running, each with its name in a path. */
  readonly tasks: ReadonlyMap<AnyActorRef, string>;
  readonly steps: readonly PathStep[];
  /** The state nodes and the transitions that the last step reached. */
  readonly reached: ReadonlySet<object>;
}

type Draft = { -readonly [Key in 'snapshot' | 'now']: Situation[Key] } & {
  timers: Timer[];
  readonly tasks: Map<AnyActorRef, string>;
  readonly reached: Set<object>;
  readonly effects: Effects;
};

export const taskNamesOf = ({ config }: Machine): string[] =>
  statesOf(config)
    .flatMap(invocationsOf)
    .map(({ value }) => String(value.src));

/** Works out what a machine will do, by XState's transition function. It runs no action, task or timer. */
export class Prediction {
  readonly logic: AnyStateMachine;
  readonly #machine: Machine;
  readonly #scope: AnyActorScope;
  #draft = {} as Draft;

  constructor(machine: Machine) {
    const never = fromPromise(() => new Promise(() => {}));
    this.#machine = machine;
    this.logic = machine.logic.provide({
      actors: Object.fromEntries(taskNamesOf(machine).map((name) => [name, never])),
    });
    const self = createEmptyActor();
    const ignore = (): void => {};
    // One system serves every branch of the search, so no `systemId` may stay taken.
    const system = Object.assign(self.system, { _set: ignore });
    system.inspect((event) => this.#note(event));
    const unused = { id: '', sessionId: '', logger: ignore, defer: ignore, emit: ignore, stopChild: ignore };
    this.#scope = { ...unused, self, system, actionExecutor: (action) => this.#foresee(action) };
  }

  /** Throws what a guard or an assignment throws. */
  after(before: Situation | undefined, when: Stimulus): Situation {
    const { snapshot, now = 0, timers = [], tasks, steps = [] } = before ?? {};
    const kept = { snapshot: snapshot as AnyMachineSnapshot, now, timers: [...timers], tasks: new Map(tasks) };
    const draft: Draft = { ...kept, reached: new Set(), effects: new Effects() };
    this.#draft = draft;
    if ('start' in when)
      this.#settle(this.logic.getInitialSnapshot(this.#scope, parsePorts(this.#machine.inputs, when.start, 'input')));
    const { context } = draft.snapshot;
    if ('message' in when) this.#send({ type: when.message, from: when.from ?? OPERATOR, data: when.data });
    if ('succeed' in when) this.#end(when.succeed, 'done', { output: when.output ?? {} });
    if ('fail' in when) this.#end(when.fail, 'error', { error: new Error(STAND_IN_FAILURE) });
    this.#pass('wait' in when ? when.wait : 0);

    const { effects, ...situation } = draft;
    const { status, value } = draft.snapshot;
    if (before) effects.change(context, draft.snapshot.context);
    if (status === 'done') effects.add(failureOf(draft.snapshot) === undefined ? 'succeed' : 'fail');
    return { ...situation, steps: [...steps, { when, state: nameOfState(value), does: effects.take() }] };
  }

  #pass(seconds: number): void {
    const draft = this.#draft;
    const until = draft.now + Math.round(seconds * 1e6);
    for (let firings = 0; (draft.timers[0]?.due ?? Number.POSITIVE_INFINITY) <= until; firings++) {
      if (firings === MOST_FIRINGS) throw new Error(`over ${MOST_FIRINGS} timers fire in a wait of ${seconds} s`);
      const { due, event } = draft.timers.shift() as Timer;
      draft.now = due;
      this.#send(event);
    }
    draft.now = until;
  }

  #end(task: string, how: 'done' | 'error', result: Data): void {
    const { tasks } = this.#draft;
    const [actor] = [...tasks].find(([, name]) => name === task) as [AnyActorRef, string];
    tasks.delete(actor);
    this.#send({ type: `xstate.${how}.actor.${actor.id}`, actorId: actor.id, ...result });
  }

  #send(event: AnyEventObject): void {
    this.#settle(this.logic.transition(this.#draft.snapshot, event, this.#scope));
  }

  #settle(snapshot: AnyMachineSnapshot): void {
    if (snapshot.status === 'error') throw snapshot.error;
    const draft = this.#draft;
    const childrenOf = (of?: AnyMachineSnapshot): AnyActorRef[] =>
      of?.status === 'active' ? Object.values(of.children) : [];
    const [before, now] = [childrenOf(draft.snapshot), childrenOf(snapshot)];
    for (const [actor, name] of draft.tasks) {
      if (now.includes(actor)) continue;
      draft.tasks.delete(actor);
      draft.effects.add(`halt ${name}`);
    }
    for (const actor of now) {
      const { src, options } = actor as AnyActorRef & { options: { input: Call } };
      if (before.includes(actor) || !this.#isTask(src)) continue;
      const name = joinPath(options.input.state, src);
      draft.tasks.set(actor, name);
      draft.effects.start(name, options.input.inputs);
    }
    for (const node of snapshot._nodes) draft.reached.add(node);
    if (snapshot.status === 'done') draft.timers = [];
    draft.snapshot = snapshot;
  }

  #isTask(src: unknown): src is string {
    return typeof src === 'string' && !Object.hasOwn(this.#machine.logic.implementations.actors, src);
  }

  #note(event: InspectionEvent): void {
    const { states = [], transitions = [] } = reachedIn(event) ?? {};
    for (const item of [...states, ...transitions]) this.#draft.reached.add(item);
  }

  #foresee({ type, params, info }: Parameters<AnyActorScope['actionExecutor']>[0]): void {
    const draft = this.#draft;
    const { id, sendId, event, delay } = (params ?? {}) as Data;
    const isOwn = Object.hasOwn(this.logic.implementations.actions, type);
    if (type === 'send' || (type === 'reply' && !isOwn)) {
      const message = fillIn(params ?? {}, info.context) as Data;
      if (type === 'reply') draft.effects.reply(message.event, message.data);
      else draft.effects.send(message.to, message.event, message.data, Boolean(message.confirmed));
    } else if (type === 'xstate.cancel') draft.timers = draft.timers.filter((timer) => timer.id !== sendId);
    else if (type === 'xstate.raise' && typeof delay === 'number') {
      const due = draft.now + Math.max(0, Math.round(delay * 1000));
      draft.timers = [...draft.timers, { id, event: event as AnyEventObject, due }].sort((a, b) => a.due - b.due);
      draft.effects.setTimer(delay / 1000);
    } else if (isOwn) draft.effects.add(`do ${type}`);
  }
}
