import { Subscription } from 'rxjs';
import {
  type AnyActor,
  type AnyActorLogic,
  type AnyActorRef,
  type AnyActorScope,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  fromPromise,
  type InspectionEvent,
} from 'xstate';
import { type Data, joinPath, runTask, type TaskScope } from '../core/kernel/task.ts';
import { suggest } from '../core/values/names.ts';
import { mapValues } from '../core/values/plain-data.ts';
import { eventOutputOf } from './machine-ports.ts';
import { prepareLogic, withAnyName } from './prepare-logic.ts';
import { callOf, type Source, sourceOf } from './sources.ts';
import { StateBranches } from './state-branches.ts';
import { isFailureState, type StateConfig } from './state-graph.ts';
import { eventOf } from './talk-actions.ts';
import { onWallClock, warnOfTimers } from './wall-clock.ts';

/** The ids on the way down from the machine to an actor. */
export const pathTo = ({ _parent: parent, id }: AnyActorRef): string[] => (parent ? [...pathTo(parent), id] : []);
export const addressOf = (actor: AnyActorRef): string => pathTo(actor).join('/');

/**
 * Fits every actor of one running machine to the robot, as XState makes it: invoked, spawned or restored, at any depth.
 * Tasks run under the rules of execution, child machines can talk, and no actor outlives its parent.
 */
export class ActorHost {
  readonly #scope: TaskScope;
  readonly #talk: Data;
  readonly #fail: (error: unknown) => void;
  readonly #tasks = new Subscription();
  /** The actors that have started and not ended. */
  readonly #running = new Set<AnyActorRef>();
  readonly #branches = new Map<AnyActorRef, StateBranches>();
  readonly #childLogics = new WeakMap<AnyStateMachine, AnyStateMachine>();
  /** XState starts what the first state invokes before its entry actions, and what any other invokes after them. */
  #heldBack: (() => void)[] | undefined = [];
  /** The highest number in the id of an actor that was given none. */
  #lastNumber = 0;

  /** `talk` has the actions `send` and `reply`. */
  constructor(scope: TaskScope, talk: Data, fail: (error: unknown) => void) {
    this.#scope = scope;
    this.#talk = talk;
    this.#fail = fail;
  }

  /** Prepared logic with what only a run has. */
  equip(logic: AnyStateMachine): AnyStateMachine {
    const guards = mapValues(logic.implementations.guards, answeringAtOnce);
    return withAnyName(logic, { guards, actions: this.#talk });
  }

  start(root: AnyActorRef): void {
    root.start();
    const starts = this.#heldBack ?? [];
    this.#heldBack = undefined;
    for (const start of starts) start();
  }

  /** Halts every task at once, whatever XState is in the middle of. */
  halt(): void {
    this.#tasks.unsubscribe();
    for (const branches of this.#branches.values()) branches.end('halted');
  }

  /** Must be given each inspection event of the machine's system. */
  follow(step: InspectionEvent): void {
    const actor = step.actorRef as AnyActor;
    if (step.type === '@xstate.actor') {
      this.#watchActions(actor);
      if (actor._parent) this.#fit(actor);
    } else if (step.type === '@xstate.event' && step.event.type === 'xstate.init') this.#supervise(actor);
    else if (step.type === '@xstate.microstep')
      this.#branches.get(actor)?.step(step._transitions, step.snapshot as AnyMachineSnapshot);
  }

  childrenOf(parent: AnyActorRef): AnyActorRef[] {
    return [...this.#running].filter((actor) => actor._parent === parent);
  }

  childMachines(): AnyActorRef[] {
    return [...this.#running].filter((actor) => actor._parent && actor.getSnapshot().machine);
  }

  /** The stays of a machine's actor in its states. */
  branchesOf(actor: AnyActorRef): StateBranches {
    const known = this.#branches.get(actor);
    if (known) return known;
    const { robot, branch: outermost } = this.#scope;
    const branch = actor._parent ? this.branchesOf(actor._parent).at(invokerOf(actor)) : outermost;
    // Through the queue, so that a machine that has just been restored can still be halted without a word.
    const fail = (error: Error): void => robot.clock.soon(() => this.#fail(error));
    const made = new StateBranches(actor.getSnapshot().machine.root, { ...this.#scope, branch }, fail);
    this.#branches.set(actor, made);
    return made;
  }

  /** XState announces an actor just before it first uses the actor's logic. */
  #fit(actor: AnyActor): void {
    // XState's own numbers count through the whole process, so they would differ between runs and clash after a resume.
    if (actor.id === actor.sessionId) actor.id = `x:${++this.#lastNumber}`;
    this.#lastNumber = Math.max(this.#lastNumber, Number(/^x:(\d+)$/.exec(actor.id)?.[1] ?? 0));
    const source = sourceOf(actor.logic);
    if (source.kind === 'task') {
      // A checkpoint can hold only a name.
      if (typeof actor.src !== 'string') actor.src = source.name;
      actor.logic = this.#taskLogic(source);
    } else if (source.kind === 'machine') actor.logic = this.#childLogic(source.logic);
    else actor.logic = onWallClock(source.logic, this.#scope.robot, () => this.#pathOf(actor));
  }

  /** XState overlooks what an action leaves behind, whether it is named, inline or enqueued: a promise or a timer. */
  #watchActions(actor: AnyActor): void {
    const scope = (actor as unknown as { _actorScope: AnyActorScope })._actorScope;
    const { actionExecutor } = scope;
    scope.actionExecutor = (action) => {
      const { type, exec } = action;
      if (!exec || type.startsWith('xstate.') || Object.hasOwn(this.#talk, type)) return actionExecutor(action);
      const watched: typeof exec = (info, params) => {
        const result: unknown = warnOfTimers(
          () => exec(info, params),
          this.#scope.robot,
          () => this.#pathOf(actor),
        );
        if (result instanceof Promise) result.catch(this.#fail);
      };
      actionExecutor({ ...action, exec: watched });
    };
  }

  #childLogic(written: AnyStateMachine): AnyStateMachine {
    const logic =
      this.#childLogics.get(written) ??
      this.equip(prepareLogic(written.config as StateConfig, written.implementations));
    this.#childLogics.set(written, logic);
    return logic;
  }

  /** When an action or a guard throws, XState leaves the machine's children running. */
  #supervise(actor: AnyActor): void {
    const end = (): void => {
      this.#running.delete(actor);
      for (const orphan of this.childrenOf(actor)) (orphan as unknown as { _stop(): void })._stop();
      const snapshot: AnyMachineSnapshot = actor.getSnapshot();
      const hasSucceeded = snapshot.status === 'done' && !snapshot._nodes?.some(isFailureState);
      this.#branches.get(actor)?.end(hasSucceeded ? 'success' : 'halted');
      this.#branches.delete(actor);
    };
    this.#running.add(actor);
    actor.subscribe({ error: end, complete: end });
  }

  #pathOf(actor: AnyActorRef): string {
    return actor._parent ? joinPath(this.#pathOf(actor._parent), invokerOf(actor), nameOf(actor)) : this.#scope.path;
  }

  #taskLogic({ name, definition }: Extract<Source, { kind: 'task' }>): AnyActorLogic {
    const scope = this.#scope;
    return fromPromise(({ input, signal, self }) => {
      const task = scope.tasks.get(name) ?? (definition && 'start' in definition ? definition : undefined);
      if (!task) throw new Error(`there is no task "${name}" to invoke. ${suggest(name, scope.tasks.keys())}`);
      const { state, inputs } = callOf(input);
      const parent = self._parent as AnyActorRef;
      return new Promise((resolve, reject) => {
        const running = new Subscription();
        this.#tasks.add(running);
        if (running.closed) return;
        signal.addEventListener('abort', () => running.unsubscribe());
        // Through the queue, so that a task is never halted from inside its own code, and a loop that takes no time is caught.
        const pass = (action: () => void): void => scope.robot.clock.soon(() => running.closed || action());
        const end = (settle: () => void): void =>
          pass(() => {
            running.unsubscribe();
            settle();
          });
        const inner = {
          ...scope,
          path: joinPath(this.#pathOf(parent), state, name),
          emit: (event: string, data?: unknown) => pass(() => parent.send(eventOf({ event, data }))),
          savepoint: scope.savepoint?.open(addressOf(self)),
          branch: this.branchesOf(parent).at(state),
        };
        const start = (): void => {
          if (running.closed) return;
          running.add(
            runTask(task, inner, inputs).subscribe({
              next: (outputs) => end(() => resolve(eventOutputOf(task, outputs))),
              error: (error) => end(() => reject(error)),
            }),
          );
        };
        if (this.#heldBack) this.#heldBack.push(start);
        else start();
      });
    });
  }
}

/** The name of the state that has invoked an actor. It is empty for one that was spawned. */
export function invokerOf({ _parent: parent, id }: AnyActorRef): string {
  const active: AnyMachineSnapshot['_nodes'] = parent?.getSnapshot()._nodes ?? [];
  return active.find(({ invoke }) => invoke.some((invoked) => invoked.id === id))?.path.join('.') ?? '';
}

/** XState makes up a `src` for logic that is written in place. */
export const nameOf = ({ src, id }: AnyActorRef): string =>
  typeof src === 'string' && !src.startsWith('xstate.') ? src : id;

/** XState's own guards, such as `and`, have properties. */
function answeringAtOnce(guard: unknown, name: string): unknown {
  if (typeof guard !== 'function' || Object.keys(guard).length > 0) return guard;
  return (...args: unknown[]): unknown => {
    const answer = guard(...args);
    if (answer instanceof Promise)
      throw new TypeError(`the guard "${name}" must answer at once. A promise would count as true`);
    return answer;
  };
}
