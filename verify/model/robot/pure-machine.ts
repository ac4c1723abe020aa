import { type Subscriber, Subscription } from 'rxjs';
import type { AnyActor, AnyActorLogic, AnyActorRef, AnyActorScope, AnyEventObject, AnyMachineSnapshot } from 'xstate';
import type { Message } from '../../../core/contracts/link.ts';
import { type Data, joinPath, runTask, type Task, type TaskScope } from '../../../core/kernel/task.ts';
import { invokerOf, nameOf } from '../../../machines/actor-host.ts';
import type { Machine } from '../../../machines/define-machine.ts';
import { eventOutputOf } from '../../../machines/machine-ports.ts';
import { failureOf } from '../../../machines/run-machine.ts';
import { callOf, sourceOf } from '../../../machines/sources.ts';
import { eventOf, hearing, talkActions } from '../../../machines/talk-actions.ts';
import { type Director, InertActors } from './inert-actors.ts';
import { type MachineRun, timerOf } from './machine-run.ts';
import type { ManualClock } from './manual-clock.ts';
import type { Notes } from './notes.ts';

/** The machine, a child machine or a reducer. */
interface ActorState {
  readonly logic: AnyActorLogic;
  readonly path: string;
  readonly snapshot: AnyMachineSnapshot;
  readonly facts: Notes['facts'];
}

interface Timer {
  readonly source: AnyActorRef;
  readonly target: AnyActorRef;
  readonly event: AnyEventObject;
  readonly id: string | undefined;
}

/** All of a machine but what its tasks hold. It never changes, so it can be put back at any time. */
export interface SavedMachine {
  readonly system: InertActors;
  readonly inputs: Data;
  readonly actors: ReadonlyMap<AnyActorRef, ActorState>;
  readonly tasks: readonly AnyActorRef[];
  readonly timers: readonly Timer[];
  readonly unanswered: readonly Message[];
  readonly lastNumber: number;
}

interface MachineContext {
  readonly machine: Machine;
  readonly scope: TaskScope;
  readonly subscriber: Subscriber<unknown>;
  readonly notes: Notes;
  /** The logic that runs for the machine's own, or for that of a child. */
  prepare(logic: AnyActorLogic): AnyActorLogic;
  /** For an action that `prepare` has added. Returns whether it was one. */
  onAction(type: string, params: unknown): boolean;
  /** Hears of each event that the robot's own code gives a machine. */
  onOwnEvent(event: string): void;
}

/** Past this many, a machine is taken to start actors or timers without end. */
const MOST_PARTS = 64;

/** Runs a machine by XState's transition function alone. It does what `runMachine` and real actors do, in their order. */
export class PureRun implements MachineRun, Director {
  readonly #setting: MachineContext;
  readonly #system: InertActors;
  readonly #inputs: Data;
  readonly #actors: Map<AnyActorRef, ActorState>;
  readonly #tasks = new Map<AnyActorRef, Subscription>();
  readonly #timers = new Map<Timer, () => void>();
  readonly #unanswered = new Map<unknown, Message>();
  /** For each actor that is at work, the events that wait for it. */
  readonly #mailboxes = new Map<AnyActorRef, (AnyEventObject | undefined)[]>();
  readonly #stopped = new Set<AnyActorRef>();
  readonly #talk: ReturnType<typeof talkActions>;
  #lastNumber: number;

  constructor(setting: MachineContext, inputs: Data, saved?: SavedMachine) {
    this.#setting = setting;
    this.#talk = talkActions(setting.scope.robot);
    this.#system = saved?.system ?? new InertActors(this);
    this.#system.director = this;
    this.#inputs = saved?.inputs ?? inputs;
    this.#actors = new Map(saved?.actors);
    this.#lastNumber = saved?.lastNumber ?? 0;
  }

  get snapshot(): AnyMachineSnapshot | undefined {
    return this.snapshotOf(this.#system.root);
  }

  begin(saved?: SavedMachine): void {
    const { machine, scope, subscriber } = this.#setting;
    const reaches = hearing(machine.listensTo, this.#inputs);
    const inbox = scope.robot.link.inbox(scope.robot.name).subscribe((message) => {
      if (!reaches(message)) return;
      this.#hear(message);
      this.#take(this.#system.root, eventOf(message));
    });
    subscriber.add(inbox);
    subscriber.add(() => this.#stopParts(this.#system.root));
    if (!saved) return void this.#startActor(this.#system.root, machine.logic, scope.path);
    for (const message of saved.unanswered) this.#hear(message);
    for (const { source, target, event, id } of saved.timers) this.schedule(source, target, event, 0, id);
    for (const actor of saved.tasks) this.start(actor);
  }

  save(): SavedMachine {
    return {
      ...{ system: this.#system, inputs: this.#inputs, actors: new Map(this.#actors), tasks: [...this.#tasks.keys()] },
      ...{ timers: [...this.#timers.keys()], unanswered: [...this.#unanswered.values()], lastNumber: this.#lastNumber },
    };
  }

  snapshotOf(actor: AnyActorRef): AnyMachineSnapshot | undefined {
    return this.#actors.get(actor)?.snapshot;
  }

  actors(): AnyActorRef[] {
    return [...this.#actors.keys(), ...this.#tasks.keys()];
  }

  nextNumber(): number {
    return ++this.#lastNumber;
  }

  start(actor: AnyActorRef): void {
    const parent = this.#actors.get(actor._parent as AnyActorRef);
    if (!parent || this.#stopped.has(actor) || this.#setting.subscriber.closed || this.#isFull()) return;
    const source = sourceOf(this.#system.logicOf(actor));
    if (source.kind !== 'task')
      return void this.#startActor(actor, source.logic, joinPath(parent.path, invokerOf(actor), nameOf(actor)));
    const task = (source.definition as Task | undefined) ?? this.#setting.scope.tasks.get(source.name);
    if (task) this.#startTask(actor, task, parent.path);
    else this.#end(actor, { error: new Error(`there is no task "${source.name}" to invoke`) });
  }

  deliver(actor: AnyActorRef, event: AnyEventObject): void {
    if (actor === this.#system.root) this.#setting.onOwnEvent(event.type);
    this.#take(actor, event);
  }

  schedule(source: AnyActorRef, target: AnyActorRef, event: AnyEventObject, milliseconds: number, id?: string): void {
    if (this.#isFull() || !this.#actors.has(source)) return;
    const { robot, path } = this.#setting.scope;
    const [clock, timer] = [robot.clock as ManualClock, { source, target, event, id }];
    const ring = (): void => {
      this.#timers.delete(timer);
      this.deliver(target, event);
    };
    this.#timers.set(
      timer,
      clock.naming(timerOf(path, source, event), () => clock.after(milliseconds / 1000, ring)),
    );
  }

  cancel(source: AnyActorRef, id: string): void {
    const timer = [...this.#timers.keys()].findLast((each) => each.source === source && each.id === id);
    if (timer) this.#clear(timer);
  }

  #clear(timer: Timer): void {
    this.#timers.get(timer)?.();
    this.#timers.delete(timer);
  }

  #isFull(): boolean {
    const { notes, machine } = this.#setting;
    const isFull = this.#actors.size + this.#tasks.size + this.#timers.size > MOST_PARTS;
    if (isFull)
      notes.cut(`${machine.name} can have over ${MOST_PARTS} actors and timers at once, so it cannot bound them`);
    return isFull;
  }

  #hear(message: Message): void {
    if (message.request !== undefined) this.#unanswered.set(message.event, message);
    this.#talk.hear(message);
  }

  #startActor(actor: AnyActorRef, logic: AnyActorLogic, path: string): void {
    this.#actors.set(actor, { logic: this.#setting.prepare(logic), path, snapshot: undefined as never, facts: {} });
    this.#take(actor, undefined);
  }

  #startTask(actor: AnyActorRef, task: Task, parentPath: string): void {
    const { scope } = this.#setting;
    const running = new Subscription();
    this.#tasks.set(actor, running);
    const pass = (action: () => void): void => scope.robot.clock.soon(() => running.closed || action());
    const emit = (event: string, data?: unknown): void =>
      pass(() => this.#take(actor._parent as AnyActorRef, eventOf({ event, data })));
    const { state, inputs } = callOf((actor as AnyActor).options.input);
    running.add(
      runTask(task, { ...scope, path: joinPath(parentPath, state, task.name), emit }, inputs).subscribe({
        next: (outputs) => pass(() => this.#end(actor, { output: eventOutputOf(task, outputs) })),
        error: (error) => pass(() => this.#end(actor, { error })),
      }),
    );
  }

  /** Without an event, the actor starts. */
  #take(actor: AnyActorRef, event: AnyEventObject | undefined): void {
    const waiting = this.#mailboxes.get(actor);
    if (waiting) return void waiting.push(event);
    const mailbox = [event];
    this.#mailboxes.set(actor, mailbox);
    for (const [count, next] of mailbox.entries()) {
      if (count > MOST_PARTS ** 2) this.#setting.notes.cut('its actors send each other events without end');
      else if (this.#actors.has(actor) && !this.#setting.subscriber.closed) this.#step(actor, next);
    }
    this.#mailboxes.delete(actor);
    if (this.#mailboxes.size === 0) this.#system.endStep();
  }

  #step(actor: AnyActorRef, event: AnyEventObject | undefined): void {
    const { notes, scope, machine } = this.#setting;
    const state = this.#actors.get(actor) as ActorState;
    const isRoot = actor === this.#system.root;
    const deferred: (() => void)[] = [];
    const actorScope = this.#scopeOf(actor, deferred);
    let snapshot: AnyMachineSnapshot;
    try {
      notes.facts = state.facts;
      snapshot = event
        ? state.logic.transition(state.snapshot, event, actorScope)
        : state.logic.getInitialSnapshot(actorScope, isRoot ? this.#inputs : (actor as AnyActor).options.input);
      if (snapshot.status === 'error') throw snapshot.error;
    } catch (error) {
      return void this.#end(actor, { error });
    }
    this.#actors.set(actor, { ...state, snapshot, facts: notes.facts });
    if (isRoot) scope.watch?.write(machine.name, (key) => snapshot.context?.[key]);
    for (const action of deferred) action();
    if (snapshot.status === 'done') this.#end(actor, { output: snapshot.output });
    else if (Object(actor).options.syncSnapshot)
      this.#take(actor._parent as AnyActorRef, { type: `xstate.snapshot.${actor.id}`, snapshot });
  }

  #scopeOf(self: AnyActorRef, deferred: (() => void)[]): AnyActorScope {
    const { scope, onAction, onOwnEvent } = this.#setting;
    return {
      ...{ self, id: self.id, sessionId: self.sessionId, system: self.system, logger() {} },
      defer: (action) => deferred.push(action),
      stopChild: (child) => this.#stop(child),
      emit: ({ type, ...fields }) => {
        if (self !== this.#system.root || !scope.emit) return;
        onOwnEvent(type);
        scope.emit(type, fields);
      },
      actionExecutor: ({ type, info, params, exec }) => {
        if (type === 'xstate.raise' && self === this.#system.root) onOwnEvent(Object(params).event.type);
        if (type === 'send' || type === 'reply') this.#talk[type](info, params);
        else if (!onAction(type, params)) exec?.(info, params);
        if (type === 'reply') this.#unanswered.delete(Object(params).event);
      },
    };
  }

  #end(actor: AnyActorRef, result: { output: unknown } | { error: unknown }): void {
    const { subscriber } = this.#setting;
    if (actor._parent) {
      this.#stop(actor);
      const type = `xstate.${'error' in result ? 'error' : 'done'}.actor.${actor.id}`;
      return void this.#take(actor._parent, { type, actorId: actor.id, ...result });
    }
    if ('error' in result) return void subscriber.error(result.error);
    const failure = failureOf(this.snapshot as AnyMachineSnapshot);
    if (failure !== undefined) return void subscriber.error(new Error(failure));
    subscriber.next(result.output);
    subscriber.complete();
  }

  #stop(actor: AnyActorRef): void {
    this.#stopped.add(actor);
    this.#stopParts(actor);
    this.#tasks.get(actor)?.unsubscribe();
    this.#tasks.delete(actor);
    this.#actors.delete(actor);
  }

  #stopParts(parent: AnyActorRef): void {
    for (const timer of this.#timers.keys()) if (timer.source === parent) this.#clear(timer);
    for (const actor of this.actors()) if (actor._parent === parent) this.#stop(actor);
  }
}
