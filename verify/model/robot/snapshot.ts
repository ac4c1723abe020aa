import type { Data } from '../../../core/kernel/task.ts';
import { keyOf } from '../data/unknown.ts';
import type { Execution, Standing } from './execution.ts';
import type { SavedTree } from './live-tree.ts';
import type { SavedTalk } from './model-talk.ts';
import type { PureRun, SavedMachine } from './pure-machine.ts';
import { describeMachine, nameOfActor, type PureMachines } from './pure-machines.ts';
import type { Stub } from './stubs.ts';

/** A state of a robot that can be put back as it is. */
export interface Snapshot {
  readonly standing: Standing;
  readonly values: Data;
  readonly tree: SavedTree;
  readonly machines: readonly { readonly path: string; readonly saved: SavedMachine }[];
  readonly stubs: readonly Pick<Stub, 'path' | 'inputs'>[];
  readonly talk: SavedTalk;
}

/**
 * Text that is equal only for states in which a robot will do the same, and a snapshot. There is none while a clean-up,
 * a wind-down, a machine's tree, a request or a meeting is under way, since those live in subscriptions.
 */
export function capture(execution: Execution<PureRun>): { key: string; snapshot: Snapshot | undefined } {
  const { standing, trees, talk, clock, handover, variables, logic } = execution;
  const stubs = [...execution.stubs.running.values()];
  const machines = execution.machines.map(({ machine, path, run }) => ({ machine, path, saved: run.save() }));
  const savedTrees = trees.all.map((tree) => ({ tree, saved: tree.save() }));
  const ticketOf = talk.ticketOf.bind(talk);
  const ofOther = (object: object): string => {
    if ('sessionId' in object)
      return nameOfActor(
        object as never,
        machines.map(({ saved }) => saved),
      );
    if (typeof object === 'function') return String(object);
    logic.notes.cut(`it keeps a ${object.constructor?.name} or data that holds itself, which cannot be compared`);
    return '?';
  };
  const text = (value: unknown): string => keyOf(value, ofOther);
  const isOver = execution.activeTrees.length + trees.queued.length === 0;
  const key = text([
    [standing, variables.values],
    isOver ? [] : savedTrees.map(({ tree, saved }) => tree.describe(saved, ticketOf)),
    trees.queued.map(({ path }) => path),
    machines.map(({ machine, path, saved }) => [path, describeMachine(machine, saved, ticketOf)]),
    stubs.map((stub) => text(describeStub(stub))).sort(),
    [[...execution.stubs.windingDown.keys()], talk.describe(isOver), [...clock.alarms.keys()].sort()],
  ]);

  const [own, other] = savedTrees;
  if (!own || other || trees.queued.length > 0 || !handover.isClear || stubs.some(({ subscriber }) => !subscriber))
    return { key, snapshot: undefined };
  const kept = { standing, values: variables.values, tree: own.saved, machines, talk: talk.save() };
  return { key, snapshot: { ...kept, stubs: stubs.map(({ path, inputs }) => ({ path, inputs })) } };
}

const describeStub = ({ path, skill, inputs, ending, subscriber }: Stub): unknown =>
  subscriber
    ? [path, typeof ending === 'number' || ending, skill.outline(inputs).talks, skill.choices?.(inputs)]
    : [path, inputs];

/** Throws away whatever is under way, and puts a snapshot in its place. */
export function restore(execution: Execution<PureRun>, snapshot: Snapshot, machines: PureMachines): void {
  const { clock, stubs, talk, ownTree } = execution;
  discard(execution);
  talk.restore(snapshot.talk);
  const leaves = ownTree.restore(snapshot.tree);
  const turnOf = ({ path }: { path: string }): number =>
    snapshot.machines.findIndex((machine) => machine.path === path);

  [stubs.resuming, machines.resuming] = [snapshot.stubs, [...snapshot.machines]];
  for (const leaf of leaves.sort((a, b) => turnOf(a) - turnOf(b))) {
    // As a running leaf it would take itself for one that has been cut off.
    leaf.status = 'idle';
    leaf.tick();
  }
  stubs.resuming = undefined;
  while (clock.runNext());
  execution.standing = snapshot.standing;
  execution.variables.values = snapshot.values;
}

function discard(execution: Execution<PureRun>): void {
  const { clock, stubs, trees, ownTree } = execution;
  execution.isDiscarding = true;
  ownTree.root.resetChildren();
  for (const { root } of trees.all.slice(1)) root.wake();
  do for (const { end } of stubs.windingDown.values()) end();
  while (clock.runNext());
  execution.isDiscarding = false;
  trees.queued.length = 0;
}
