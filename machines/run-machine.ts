import { format } from 'node:util';
import { Observable } from 'rxjs';
import {
  type AnyActorRef,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  createActor,
  type InspectionEvent,
} from 'xstate';
import type { Clock } from '../core/kernel/clock.ts';
import type { Data, TaskScope } from '../core/kernel/task.ts';
import type { Watch } from '../core/kernel/watch.ts';
import { ActorHost } from './actor-host.ts';
import { keepMachine, type SavedMachine } from './keep-machine.ts';
import { eventInWords, isFailureState, nameOfState, statesIn } from './state-graph.ts';
import { eventOf, hearing, talkActions } from './talk-actions.ts';

interface RunnableMachine {
  readonly logic: AnyStateMachine;
  readonly listensTo: readonly string[] | undefined;
}

/** Runs an XState machine on a robot's clock and link, for as long as the result is subscribed to. */
export function runMachine({ logic, listensTo }: RunnableMachine, scope: TaskScope, inputs: Data): Observable<unknown> {
  const { robot, path } = scope;
  const about = { robot: robot.name, path };

  return new Observable((subscriber) => {
    const { hear, ...talk } = talkActions(robot);
    const host = new ActorHost(scope, talk, (error) => subscriber.error(error));
    subscriber.add(() => host.halt());

    let shown: string | undefined;
    const show = ({ value }: AnyMachineSnapshot, cause?: string): void => {
      const state = nameOfState(value);
      if (state === shown) return;
      shown = state;
      robot.log.add({ type: 'state', ...about, machine: logic.id, state, cause });
    };
    // Microsteps come before the new state's tasks start, and include states that are only passed through.
    const inspect = (step: InspectionEvent): void => {
      host.follow(step);
      scope.inspect?.(step);
      if (step.type === '@xstate.microstep' && shown !== undefined && step.actorRef === actor)
        show(step.snapshot as AnyMachineSnapshot, eventInWords(step.event.type));
    };
    const logger = (...values: unknown[]): void =>
      robot.log.add({ type: 'note', ...about, level: 'info', text: format(...values) });

    if (scope.keeping?.upgraded?.has(logic.id) && scope.savepoint?.recall()) {
      scope.savepoint.forget();
      logger(`An upgrade has changed ${logic.id} since the checkpoint was saved, so it starts afresh`);
    }
    const { snapshot } = scope.savepoint?.recall<SavedMachine>() ?? {};
    const clock = asXStateClock(robot.clock);
    const actor = createActor(host.equip(logic), { input: inputs, snapshot, clock, inspect, logger });
    const resume = scope.savepoint && keepMachine(actor, host, scope.savepoint, robot.clock);
    if (scope.watch) subscriber.add(reportMachine(logic.id, actor, scope.watch));
    subscriber.add(() => actor.stop());
    actor.on('*', ({ type, ...fields }) => {
      robot.log.add({ type: 'report', ...about, name: type, value: fields });
      scope.emit?.(type, fields);
    });
    actor.subscribe({
      error: (error) => subscriber.error(error),
      complete: () => {
        const snapshot: AnyMachineSnapshot = actor.getSnapshot();
        const failure = failureOf(snapshot);
        if (failure !== undefined) return subscriber.error(new Error(failure));
        host.branchesOf(actor).end('success');
        subscriber.next(snapshot.output);
        subscriber.complete();
      },
    });

    const reaches = hearing(listensTo, inputs);
    const inbox = (scope.messages$ ?? robot.link.inbox(robot.name)).subscribe((message) => {
      if (!reaches(message)) return;
      hear(message);
      actor.send(eventOf(message));
    });
    subscriber.add(inbox);

    if (actor.getSnapshot().status !== 'error') show(actor.getSnapshot());
    host.start(actor);
    resume?.();
  });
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

/** Tells a watch of a machine's states and context, from before its actor starts until the result is called. */
function reportMachine(name: string, actor: AnyActorRef, watch: Watch): () => void {
  const report = ({ value, context, status }: AnyMachineSnapshot): void => {
    const states = statesIn(value);
    watch.beforeStep();
    watch.hold(actor, [name, ...states]);
    watch.holdFinal(name, status === 'done' ? states : []);
    watch.write(name, (key) => context?.[key]);
  };
  report(actor.getSnapshot());
  const reports = actor.subscribe({ next: report, error: () => undefined });
  return () => {
    reports.unsubscribe();
    watch.hold(actor, []);
  };
}
