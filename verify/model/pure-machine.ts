import { Observable, type Subscriber, Subscription } from 'rxjs';
import {
  type AnyActorScope,
  type AnyEventObject,
  type AnyMachineSnapshot,
  createActor,
  fromPromise,
  fromTransition,
} from 'xstate';
import { OPERATOR } from '../../core/contracts/link.ts';
import { type Data, joinPath, runTask, type TaskScope } from '../../core/kernel/task.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { fillIn } from '../../machines/references.ts';
import { type Call, failureOf } from '../../machines/run-machine.ts';
import { invocationsOf, stateNodesOf, statesOf } from '../../machines/state-graph.ts';
import { talkActions } from '../../machines/talk-actions.ts';
import type { MachineRun, MachineRunner } from './machine-run.ts';
import type { Notes } from './notes.ts';

/** All of a machine but the tasks that it has invoked. It never changes, so it can be put back at any time. */
export interface MachineState {
  readonly snapshot: AnyMachineSnapshot;
  readonly timers: ReadonlyMap<string, AnyEventObject>;
}

type Action = Parameters<AnyActorScope['actionExecutor']>[0];
const ENTERED = 'marsupial.entered';
const IDLE = fromTransition(() => null, null);

/** Runs machines by XState's transition function alone. `onEnter` hears of every state, also one that is passed through. */
export function pureMachines(notes: Notes, onEnter: (machine: string, state: string) => void): MachineRunner<PureRun> {
  const prepared = new Map<Machine, Machine['logic']>();
  const prepare = (machine: Machine): Machine['logic'] => {
    const named = statesOf(machine.config).flatMap(invocationsOf);
    const idle = named.map(({ value }) => [String(value.src), fromPromise(() => new Promise(() => undefined))]);
    const logic = machine.logic.provide({ actors: Object.fromEntries(idle) });
    for (const node of stateNodesOf(logic.root)) node.entry.unshift({ type: ENTERED, params: node.path.join('.') });
    prepared.set(machine, logic);
    return logic;
  };
  return (machine, scope, inputs, onRun) =>
    new Observable((subscriber) => {
      const logic = prepared.get(machine) ?? prepare(machine);
      const run = new PureRun({ machine, logic, scope, inputs, subscriber, notes, onEnter });
      onRun(run);
      run.start();
    });
}

interface Setting {
  readonly machine: Machine;
  readonly logic: Machine['logic'];
  readonly scope: TaskScope;
  readonly inputs: Data;
  readonly subscriber: Subscriber<unknown>;
  readonly notes: Notes;
  onEnter(machine: string, state: string): void;
}

/** Does with a transition's actions what `runMachine` and XState's actor do, in the same order, without waiting. */
export class PureRun implements MachineRun {
  state: MachineState | undefined;
  /** What it has invoked and has not yet ended, by XState's id. */
  readonly invoked = new Map<string, Subscription>();
  /** For each event, the request that it has yet to answer. */
  readonly unanswered = new Map<unknown, string>();
  /** The robots whose messages reach it, if not all. */
  readonly heard: readonly string[] | undefined;
  readonly #setting: Setting;
  readonly #self = createActor(IDLE);
  readonly #talk: ReturnType<typeof talkActions>;

  constructor(setting: Setting) {
    const { machine, inputs } = setting;
    this.heard = machine.listensTo && [OPERATOR, ...(fillIn(machine.listensTo, inputs) as string[])];
    this.#setting = setting;
    this.#talk = talkActions(setting.scope.robot);
  }

  get snapshot(): AnyMachineSnapshot | undefined {
    return this.state?.snapshot;
  }

  start(): void {
    const { scope, subscriber } = this.#setting;
    const inbox = scope.robot.link.inbox(scope.robot.name).subscribe((message) => {
      const { event, from, data, request } = message;
      if (event.startsWith('xstate.') || (this.heard && !this.heard.includes(from))) return;
      if (request !== undefined) this.unanswered.set(event, `${from} ${request}`);
      this.#talk.hear(message);
      this.#take({ type: event, from, data });
    });
    subscriber.add(inbox);
    subscriber.add(() => this.#stop([...this.invoked.keys()]));
    this.#take(undefined);
  }

  timers(): string[] {
    return [...(this.state?.timers.values() ?? [])].map(({ type }) => type).sort();
  }

  ring(timer: string): void {
    const [id, event] = [...(this.state?.timers ?? [])].find(([, { type }]) => type === timer) ?? [];
    this.#take(event, id);
  }

  #take(event: AnyEventObject | undefined, rung?: string): void {
    const { logic, inputs, subscriber } = this.#setting;
    if (subscriber.closed) return;
    const timers = new Map(this.state?.timers);
    if (rung !== undefined) timers.delete(rung);
    const starts = new Map<string, Data>();
    const stops: string[] = [];
    const self = this.#self;
    const actionExecutor = (action: Action): void => this.#execute(action, timers, starts, stops);
    const inert = { self, system: self.system, actionExecutor, stopChild() {}, defer() {} } as unknown as AnyActorScope;
    try {
      const snapshot: AnyMachineSnapshot = this.state
        ? logic.transition(this.state.snapshot, event, inert)
        : logic.getInitialSnapshot(inert, inputs);
      if (snapshot.status === 'error') throw snapshot.error;
      this.state = { snapshot, timers };
    } catch (error) {
      subscriber.error(error);
      return;
    }
    this.#stop(stops);
    if (this.state.snapshot.status === 'done') this.#finish(this.state.snapshot);
    else for (const [id, params] of starts) this.#invoke(id, params);
  }

  #execute(action: Action, timers: Map<string, AnyEventObject>, starts: Map<string, Data>, stops: string[]): void {
    const { machine, notes, onEnter } = this.#setting;
    const { type, info, exec } = action;
    const params = action.params as Data;
    if (type === ENTERED) onEnter(machine.name, String(params));
    else if (type === 'send') this.#talk.send(info, params);
    else if (type === 'reply' && !exec) {
      this.#talk.reply(info, params);
      this.unanswered.delete(fillIn(params.event, info.context));
    } else if (type === 'xstate.spawnChild') starts.set(String(params.id), params);
    else if (type === 'xstate.stopChild') {
      if (params && !starts.delete(String(params.id))) stops.push(String(params.id));
    } else if (type === 'xstate.cancel') timers.delete(String(params.sendId));
    else if (type === 'xstate.raise') {
      if (typeof params.delay !== 'number') return;
      const event = params.event as AnyEventObject;
      const id = String(params.id ?? event.type);
      if (timers.has(id) || [...timers.values()].some(({ type }) => type === event.type))
        notes.cut(`in ${machine.name}, the delayed event "${event.type}" is raised again while it waits`);
      timers.set(id, event);
    } else if (type === 'xstate.sendTo')
      notes.markIncomplete(`in ${machine.name}, it cannot follow the action ${type}`);
    else if (exec && !type.startsWith('xstate.'))
      notes.assume(`the action "${type}" of ${machine.name} sends nothing, throws nothing and changes no context`);
  }

  #invoke(id: string, { src, input }: Data): void {
    const { machine, scope, notes, subscriber } = this.#setting;
    const isOwnActor = Object.hasOwn(machine.logic.implementations.actors, String(src));
    const task = typeof src === 'string' && !isOwnActor ? scope.tasks.get(src) : undefined;
    if (!task) notes.cut(`${machine.name} runs an XState actor of its own, which it cannot look into`);
    if (!task || subscriber.closed) return;
    const invocation = new Subscription();
    this.invoked.set(id, invocation);
    const pass = (action: () => void): void => scope.robot.clock.soon(() => invocation.closed || action());
    const end = (event: AnyEventObject): void =>
      pass(() => {
        this.#stop([id]);
        this.#take({ ...event, actorId: id });
      });
    const emit = (type: string, data?: unknown): void => pass(() => this.#take({ type, data }));
    const { state, inputs } = input as Call;
    invocation.add(
      runTask(task, { ...scope, path: joinPath(scope.path, state, task.name), emit }, inputs).subscribe({
        next: (output) => end({ type: `xstate.done.actor.${id}`, output }),
        error: (error) => end({ type: `xstate.error.actor.${id}`, error }),
      }),
    );
  }

  #stop(ids: readonly string[]): void {
    for (const id of ids) {
      const invocation = this.invoked.get(id);
      this.invoked.delete(id);
      invocation?.unsubscribe();
    }
  }

  #finish(snapshot: AnyMachineSnapshot): void {
    const { subscriber } = this.#setting;
    const failure = failureOf(snapshot);
    if (failure !== undefined) subscriber.error(new Error(failure));
    subscriber.next(snapshot.output);
    subscriber.complete();
  }
}
