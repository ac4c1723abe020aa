import { Observable, Subscription } from 'rxjs';
import {
  type AnyActorRef,
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  createActor,
  fromPromise,
  type InspectionEvent,
  type Snapshot,
} from 'xstate';
import { OPERATOR } from '../core/contracts/link.ts';
import type { Clock } from '../core/kernel/clock.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import { type Data, joinPath, runTask, type TaskScope } from '../core/kernel/task.ts';
import { suggest } from '../core/values/names.ts';
import { fillIn } from './references.ts';
import { reportMachine } from './report-machine.ts';
import { StateBranches, type StateSettings } from './state-branches.ts';
import { eventInWords, isFailureState, nameOfState } from './state-graph.ts';
import { talkActions } from './talk-actions.ts';

/** The input of the actor that runs an invoked task. */
export interface Call {
  readonly state: string;
  readonly inputs: Data;
}

interface RunnableMachine {
  readonly name: string;
  readonly logic: AnyStateMachine;
  readonly taskNames: readonly string[];
  readonly listensTo: readonly string[] | undefined;
}

/** Runs an XState machine on a robot's clock and link, for as long as the result is subscribed to. */
export function runMachine(machine: RunnableMachine, scope: TaskScope, inputs: Data): Observable<unknown> {
  const { robot, path } = scope;

  return new Observable((subscriber) => {
    // When an action or a guard throws, XState leaves its children running. These end with the machine, come what may.
    const children = new Subscription();
    subscriber.add(children);

    // XState starts what the first state invokes before its entry actions, and what any other invokes after them.
    let heldBack: (() => void)[] | undefined = [];

    const invoke = (name: string) =>
      fromPromise<Data, Call>(({ input, signal, self }) => {
        const task = scope.tasks.get(name);
        if (!task) throw new Error(`there is no task "${name}" to invoke. ${suggest(name, scope.tasks.keys())}`);
        return new Promise((resolve, reject) => {
          const invocation = new Subscription();
          children.add(invocation);
          if (invocation.closed) return;
          signal.addEventListener('abort', () => invocation.unsubscribe());
          // Through the queue, so that a task is never halted from inside its own code, and a loop that takes no time is caught.
          const pass = (action: () => void): void => robot.clock.soon(() => invocation.closed || action());
          const end = (settle: () => void): void =>
            pass(() => {
              invocation.unsubscribe();
              settle();
            });
          const emit = (type: string, data?: unknown): void => pass(() => actor.send({ type, data }));
          const savepoint = scope.savepoint?.open(self.id);
          const branch = branches.at(input.state);
          const inner = { ...scope, path: joinPath(path, input.state, name), emit, savepoint, branch };
          const start = (): void => {
            if (invocation.closed) return;
            invocation.add(
              runTask(task, inner, input.inputs).subscribe({
                next: (outputs) => end(() => resolve(outputs)),
                error: (error) => end(() => reject(error)),
              }),
            );
          };
          if (heldBack) heldBack.push(start);
          else start();
        });
      });
    const talk = talkActions(robot);

    let shown: string | undefined;
    const show = ({ value }: AnyMachineSnapshot, cause?: string): void => {
      const state = nameOfState(value);
      if (state === shown) return;
      shown = state;
      robot.log.add({ type: 'state', robot: robot.name, path, machine: machine.name, state, cause });
    };
    // Microsteps come before the new state's tasks start, and include states that are only passed through.
    const inspect = (step: InspectionEvent): void => {
      scope.inspect?.(step);
      if (step.type !== '@xstate.microstep' || shown === undefined || step.actorRef !== actor) return;
      branches.step(step._transitions, step.snapshot as AnyMachineSnapshot);
      show(step.snapshot as AnyMachineSnapshot, eventInWords(step.event.type));
    };

    const actors = Object.fromEntries(machine.taskNames.map((name) => [name, invoke(name)]));
    const actions = catchPromises(machine.logic.implementations.actions, (work) =>
      work.catch(subscriber.error.bind(subscriber)),
    );
    const guards = catchPromises(machine.logic.implementations.guards, (_, name) => {
      throw new TypeError(`the guard "${name}" must answer at once. A promise would count as true`);
    });
    const logic: AnyStateMachine = machine.logic.provide({
      actors,
      guards,
      actions: { reply: talk.reply, ...actions, send: talk.send },
    });
    // Through the queue, so that a machine that has just been restored can still be halted without a word.
    const branches = new StateBranches(logic.root, scope, (error) => robot.clock.soon(() => subscriber.error(error)));
    subscriber.add(() => branches.end('halted'));
    const { snapshot } = scope.savepoint?.recall<SavedMachine>() ?? {};
    const actor = createActor(logic, { input: inputs, snapshot, clock: asXStateClock(robot.clock), inspect });
    const resume = scope.savepoint && keepMachine(actor, branches, scope.savepoint, robot.clock);
    if (scope.watch) subscriber.add(reportMachine(machine.name, actor, scope.watch));
    subscriber.add(() => actor.stop());
    actor.subscribe({
      error: (error) => subscriber.error(error),
      complete: () => {
        const snapshot: AnyMachineSnapshot = actor.getSnapshot();
        const failure = failureOf(snapshot);
        if (failure !== undefined) return subscriber.error(new Error(failure));
        branches.end('success');
        subscriber.next(snapshot.output);
        subscriber.complete();
      },
    });

    const heard = machine.listensTo && [OPERATOR, ...(fillIn(machine.listensTo, inputs) as string[])];
    const inbox = robot.link.inbox(robot.name).subscribe((message) => {
      const { event, from, data } = message;
      // A message must not pass for one of XState's own events, such as a task's result.
      if (event.startsWith('xstate.') || (heard && !heard.includes(from))) return;
      talk.hear(message);
      actor.send({ type: event, from, data });
    });
    subscriber.add(inbox);

    if (actor.getSnapshot().status !== 'error') show(actor.getSnapshot());
    actor.start();
    const starts = heldBack;
    heldBack = undefined;
    for (const start of starts) start();
    resume?.();
  });
}

/** XState overlooks the promise that an `async` action or guard returns. Its own, such as `assign`, have properties. */
function catchPromises<Table extends object>(
  table: Table,
  onPromise: (work: Promise<unknown>, name: string) => void,
): Table {
  const watched = Object.entries(table).map(([name, original]) => {
    const call = (...args: unknown[]): unknown => {
      const result = original(...args);
      if (result instanceof Promise) onPromise(result, name);
      return result;
    };
    return [name, typeof original === 'function' && Object.keys(original).length === 0 ? call : original];
  });
  return Object.fromEntries(watched);
}

/** The reason, if a machine that is done has ended in a failure that it declares. */
export function failureOf({ _nodes: active }: AnyMachineSnapshot): string | undefined {
  const final = active.find(isFailureState);
  return final && (final.description ?? `it ended in the state "${final.path.join('.')}"`);
}

const asXStateClock = (clock: Clock) => ({
  setTimeout: (action: () => void, milliseconds: number): unknown => clock.after(milliseconds / 1000, action),
  clearTimeout: (cancel: () => void): void => cancel(),
});

/** An `after`, or a delayed `raise` or `sendTo`. Actors are named by the ids on the way down from the machine. */
interface Timer {
  readonly id: string;
  readonly source: readonly string[];
  readonly target: readonly string[];
  readonly event: AnyEventObject;
  /** On the run's clock, which carries on after a restart. */
  readonly due: number;
}

interface SavedMachine {
  readonly snapshot: Snapshot<unknown>;
  readonly timers: readonly Timer[];
  readonly latched?: StateSettings;
}

/**
 * Keeps a machine in its savepoint. XState's own snapshot leaves the timers out, so they are noted as they are set.
 * Call it before the actor starts, and its result afterwards, which sets again the timers and outputs from before a restart.
 */
function keepMachine(actor: AnyActorRef, branches: StateBranches, savepoint: Savepoint, clock: Clock): () => void {
  const { system } = actor;
  const { schedule } = system.scheduler;
  const pending = () => Object.values(system.getSnapshot()._scheduledEvents);
  const dues = new WeakMap<object, number>();
  system.scheduler.schedule = (...timer) => {
    schedule(...timer);
    for (const set of pending()) if (!dues.has(set)) dues.set(set, clock.now() + set.delay / 1000);
  };

  savepoint.keep(
    (): SavedMachine => ({
      snapshot: actor.getPersistedSnapshot(),
      latched: branches.save(),
      timers: pending().map((timer) => ({
        ...{ id: timer.id, event: timer.event, due: dues.get(timer) ?? clock.now() },
        ...{ source: pathTo(timer.source), target: pathTo(timer.target) },
      })),
    }),
  );
  return () => {
    branches.resume(savepoint.recall<SavedMachine>()?.latched);
    for (const { id, source, target, event, due } of savepoint.recall<SavedMachine>()?.timers ?? []) {
      const [from, to] = [actorAt(actor, source), actorAt(actor, target)];
      if (from && to) system.scheduler.schedule(from, to, event, (due - clock.now()) * 1000, id);
    }
  };
}

const pathTo = ({ _parent: parent, id }: AnyActorRef): string[] => (parent ? [...pathTo(parent), id] : []);

const actorAt = (root: AnyActorRef, path: readonly string[]): AnyActorRef | undefined =>
  path.reduce<AnyActorRef | undefined>(
    (actor, id) => (actor?.getSnapshot() as AnyMachineSnapshot | undefined)?.children[id],
    root,
  );
