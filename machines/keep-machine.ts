import type { AnyActorRef, AnyEventObject, AnyMachineSnapshot, Snapshot } from 'xstate';
import type { Clock } from '../core/kernel/clock.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import { type ActorHost, addressOf, pathTo } from './actor-host.ts';
import type { StateSettings } from './state-branches.ts';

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
  /** The same for each child machine, by its address. */
  readonly latchedBelow?: Readonly<Record<string, StateSettings>>;
}

/**
 * Keeps a machine in its savepoint. XState's own snapshot leaves the timers out, so they are noted as they are set.
 * Call it before the actor starts, and its result afterwards, which sets again the timers and outputs from before a restart.
 */
export function keepMachine(actor: AnyActorRef, host: ActorHost, savepoint: Savepoint, clock: Clock): () => void {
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
      snapshot: persist(actor, host),
      latched: host.branchesOf(actor).save(),
      latchedBelow: Object.fromEntries(
        host.childMachines().map((child) => [addressOf(child), host.branchesOf(child).save()]),
      ),
      timers: pending().map((timer) => ({
        id: timer.id,
        event: timer.event,
        due: dues.get(timer) ?? clock.now(),
        source: pathTo(timer.source),
        target: pathTo(timer.target),
      })),
    }),
  );
  return () => {
    const { latched, latchedBelow, timers = [] } = savepoint.recall<SavedMachine>() ?? {};
    host.branchesOf(actor).resume(latched);
    for (const child of host.childMachines()) host.branchesOf(child).resume(latchedBelow?.[addressOf(child)]);
    for (const { id, source, target, event, due } of timers) {
      const [from, to] = [actorAt(actor, source), actorAt(actor, target)];
      if (from && to) system.scheduler.schedule(from, to, event, (due - clock.now()) * 1000, id);
    }
  };
}

const actorAt = (root: AnyActorRef, path: readonly string[]): AnyActorRef | undefined =>
  path.reduce<AnyActorRef | undefined>(
    (actor, id) => (actor?.getSnapshot() as AnyMachineSnapshot | undefined)?.children[id],
    root,
  );

/** XState's persisted snapshot, with the children that it loses: it files each `spawnChild` without an id under one key. */
function persist(actor: AnyActorRef, host: ActorHost): Snapshot<unknown> {
  const snapshot: AnyMachineSnapshot = actor.getSnapshot();
  if (!snapshot.machine) return actor.getPersistedSnapshot();
  const all = [...Object.values<AnyActorRef>(snapshot.children), ...host.childrenOf(actor)];
  const children = all.map((child) => {
    if (typeof child.src !== 'string')
      throw new Error(`${snapshot.machine.id} spawns an actor that has no name. Declare it under "actors" in setup`);
    return [child.id, Object.create(child, { getPersistedSnapshot: { value: () => persist(child, host) } })];
  });
  return snapshot.machine.getPersistedSnapshot({ ...snapshot, children: Object.fromEntries(children) });
}
