import {
  type AnyActorRef,
  type AnyActorScope,
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  createEmptyActor,
  type InspectionEvent,
} from 'xstate';
import { type Data, parseInputs } from '../../core/kernel/task.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { withAnyName } from '../../machines/prepare-logic.ts';
import { fillIn } from '../../machines/references.ts';
import { failureOf } from '../../machines/run-machine.ts';
import { nameOfState } from '../../machines/state-graph.ts';
import { eventOf } from '../../machines/talk-actions.ts';
import { itemsOfMachine, type MachineItems, reachedIn } from '../coverage.ts';
import { type Child, type Children, eventOfChild, standInForChild } from './children.ts';
import { StepEffects } from './effects.ts';
import type { Read } from './fields.ts';
import { messageIn, type PathStep, type Stimulus } from './path.ts';
import { repeatable } from './repeatable.ts';
import { type Decision, Spy } from './spy.ts';

/** A wait in which more timers than this fire is not tried. */
const MOST_FIRINGS = 20_000;

type Action = Parameters<AnyActorScope['actionExecutor']>[0];

interface Timer {
  readonly id: unknown;
  readonly event: AnyEventObject;
  /** In whole microseconds, as on a run's clock. */
  readonly due: number;
}

/** Where some steps have brought a machine, and what the last one showed. */
export interface PredictedState {
  readonly before: PredictedState | undefined;
  readonly step: PathStep;
  readonly depth: number;
  readonly snapshot: AnyMachineSnapshot;
  readonly now: number;
  /** In the order in which they will fire. */
  readonly timers: readonly Timer[];
  readonly children: Children;
  /** The robots whose messages it hears, unless that is all of them. */
  readonly senders: readonly string[] | undefined;
  /** State nodes and transitions. */
  readonly reached: ReadonlySet<object>;
  /** How many events went through the machine. In a wait, each timer that fires is one. */
  readonly macrosteps: number;
  readonly decisions: readonly Decision[];
  readonly effectKinds: ReadonlySet<string>;
}

interface Draft {
  snapshot: AnyMachineSnapshot;
  now: number;
  timers: Timer[];
  macrosteps: number;
  readonly children: Map<AnyActorRef, Child>;
  readonly reached: Set<object>;
  readonly effects: StepEffects;
  readonly reads: Read[];
  readonly decisions: Decision[];
}

/** Works out what a machine will do, by XState's transition function. It runs no action, task or timer. */
export class Prediction {
  readonly items: MachineItems;
  readonly spy: Spy;
  /** How many steps it has worked out. */
  steps = 0;
  /** Whether the machine has asked for the date, so that time matters even where no timer runs. */
  readsClock = false;
  readonly #logic: AnyStateMachine;
  readonly #machine: Machine;
  readonly #scope: AnyActorScope;
  #draft = {} as Draft;

  constructor(machine: Machine) {
    this.#machine = machine;
    this.#logic = withAnyName(machine.logic);
    this.items = itemsOfMachine(this.#logic);
    this.spy = new Spy(this.items.transitions.keys(), this.#logic);
    const self = createEmptyActor();
    const ignore = (): void => {};
    // One system serves every branch of the search, so a `systemId` is looked up among the children of the branch.
    const registered = new WeakMap<AnyActorRef, string>();
    let newest: AnyActorRef[] = [];
    const system = Object.assign(self.system, {
      _set: (id: string, actor: AnyActorRef) => {
        registered.set(actor, id);
        newest = [actor, ...newest.filter((other) => registered.get(other) !== id)];
      },
      get: (id: string) => [...this.#draft.children.keys(), ...newest].find((actor) => registered.get(actor) === id),
    });
    system.inspect((event) => this.#note(event));
    const unused = { id: '', sessionId: '', logger: ignore, defer: ignore, emit: ignore, stopChild: ignore };
    const actionExecutor = (action: Action): void => {
      if (!action.type.startsWith('xstate.')) this.spy.onAction(action.exec, action.info.event);
      // What is read here to word an effect is not read by the machine.
      this.spy.during(undefined, () => this.#foresee(action));
    };
    this.#scope = { ...unused, self, system, actionExecutor };
  }

  /** What the last step read of events, also if it threw. */
  get reads(): readonly Read[] {
    return this.#draft.reads;
  }

  /** Throws what a guard or an assignment throws. */
  after(before: PredictedState | undefined, when: Stimulus): PredictedState {
    const draft: Draft = {
      snapshot: before?.snapshot as AnyMachineSnapshot,
      now: before?.now ?? 0,
      timers: [...(before?.timers ?? [])],
      children: new Map(before?.children),
      effects: new StepEffects(this.#machine),
      reached: new Set(),
      macrosteps: 0,
      reads: [],
      decisions: [],
    };
    this.#draft = draft;
    this.steps++;
    const depth = before ? before.depth + 1 : 0;
    const inputs = 'start' in when ? parseInputs(this.#machine, when.start) : {};
    const clock = (): number => {
      this.readsClock = true;
      return draft.now / 1e6;
    };
    repeatable(clock, depth)(() => this.#take(when, inputs));

    const { effects, reads: _, ...shown } = draft;
    const { snapshot } = draft;
    if (before) effects.change(before.snapshot.context, snapshot.context);
    else effects.begin(inputs, snapshot.context);
    if (snapshot.status === 'done') effects.add(failureOf(snapshot) === undefined ? 'succeed' : 'fail');
    const step = { when, state: nameOfState(snapshot.value), does: effects.take() };
    const senders = before ? before.senders : (fillIn(this.#machine.listensTo, inputs) as string[] | undefined);
    return { ...shown, before, step, depth, senders, effectKinds: effects.kinds };
  }

  #take(when: Stimulus, inputs: Data): void {
    const event = 'message' in when ? eventOf(messageIn(when)) : eventOfChild(when, this.#draft.children);
    if (event) this.#send(this.spy.onEvent(event));
    if ('start' in when) this.#settle(() => this.#logic.getInitialSnapshot(this.#scope, inputs));
    this.#pass('wait' in when ? when.wait : 0);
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

  #send(event: AnyEventObject): void {
    this.#settle(() => this.#logic.transition(this.#draft.snapshot, event, this.#scope));
  }

  #settle(macrostep: () => AnyMachineSnapshot): void {
    const draft = this.#draft;
    draft.macrosteps++;
    const snapshot = this.spy.during(draft, macrostep);
    if (snapshot.status === 'error') throw snapshot.error;
    draft.effects.settle(draft.snapshot, snapshot, draft.children);
    for (const node of snapshot._nodes) draft.reached.add(node);
    if (snapshot.status === 'done') draft.timers = [];
    draft.snapshot = snapshot;
  }

  #note(event: InspectionEvent): void {
    standInForChild(event);
    const { states = [], transitions = [] } = reachedIn(event) ?? {};
    for (const item of [...states, ...transitions]) this.#draft.reached.add(item);
  }

  #foresee({ type, params }: Action): void {
    const draft = this.#draft;
    const { id, sendId, event, delay, to } = (params ?? {}) as Data;
    draft.effects.act(type, params);
    if (type === 'send' || type === 'reply') {
      const message = Object(params) as Data;
      if (type === 'reply') draft.effects.reply(message.event, message.data);
      else draft.effects.send(message.to, message.event, message.data, Boolean(message.confirmed));
    }
    if (type === 'xstate.cancel') draft.timers = draft.timers.filter((timer) => timer.id !== sendId);
    if (type !== 'xstate.raise' && type !== 'xstate.sendTo') return;
    const isDelayed = typeof delay === 'number';
    if (isDelayed) draft.effects.setTimer(delay / 1000);
    if (type === 'xstate.raise' ? !isDelayed : to !== this.#scope.self) return;
    const due = draft.now + (isDelayed ? Math.max(0, Math.round(delay * 1000)) : 0);
    draft.timers = [...draft.timers, { id, event: event as AnyEventObject, due }].sort((a, b) => a.due - b.due);
  }
}

/** The situations from the start up to this one. */
export function historyOf(situation: PredictedState): PredictedState[] {
  const history: PredictedState[] = [];
  for (let at: PredictedState | undefined = situation; at; at = at.before) history.push(at);
  return history.reverse();
}
