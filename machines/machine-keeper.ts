import type { AnyActorRef, AnyEventObject, AnyMachineSnapshot, Snapshot } from 'xstate';
import type { Clock } from '../core/kernel/clock.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import type { StateBranches, StateSettings } from './state-branches.ts';

/** An `after`, or a delayed `raise` or `sendTo`. Actors are named by the ids on the way down from the machine. */
interface Timer {
  readonly id: string;
  readonly source: readonly string[];
  readonly target: readonly string[];
  readonly event: AnyEventObject;
  /** On the run's clock, which carries on after a restart. */
  readonly due: number;
}

export interface SavedMachine {
  readonly snapshot: Snapshot<unknown>;
  readonly timers: readonly Timer[];
  readonly latched?: StateSettings;
}

/**
 * Keeps a machine in its savepoint. XState's own snapshot leaves the timers out, so they are noted as they are set.
 * Call it before the actor starts, and its result afterwards, which sets again the timers and outputs from before a restart.
 */
export function keepMachine(
  actor: AnyActorRef,
  branches: StateBranches,
  savepoint: Savepoint,
  clock: Clock,
): () => void {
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
