import { withoutSeals } from '../../../core/files/known-secrets.ts';
import type { Saved } from '../../../core/kernel/savepoint.ts';
import { isRecord } from '../../../core/values/plain-data.ts';
import type { RobotShape, Shape } from '../../../recording/checkpoint/shape.ts';
import type { SavedTree } from '../../../trees/tree-keeper.ts';
import type { SavedRobot } from '../saved-robot.ts';
import { carrySharing } from './carry-sharing.ts';
import { type CarriedTree, carryTree, fillTree, Misfit, refuseRepeat } from './carry-tree.ts';
import { isSame, type Step, treeOf } from './step.ts';

export interface Change {
  readonly before: Shape;
  readonly after: Shape;
  /** The params that have other values, with the new ones. */
  readonly params: Readonly<Record<string, unknown>>;
}

export interface Carried {
  readonly progress: Saved;
  /** What starts afresh or is passed over, in sentences. */
  readonly notes: readonly string[];
}

/** A run's progress as the changed mission takes it up. Throws a `Misfit` if work would be lost, or done twice. */
export function carryOver(progress: Saved, given: Change): Carried {
  const change = {
    ...given,
    before: withOnceTasks(given.before, progress),
    after: withOnceTasks(given.after, progress),
  };
  const { before, after } = change;
  if (before.secrets !== after.secrets && withoutSeals(progress) !== progress)
    throw new Misfit('its progress holds a secret, and secrets have been added, removed or moved');
  const parts = { ...progress.below };
  const notes: string[] = [];
  const here = Object.keys(before.robots).filter((name) => parts[`robot ${name}`]);
  for (const name of here) {
    try {
      notes.push(...carryRobot(name, parts, change).map((note) => `${name}: ${note}`));
    } catch (error) {
      throw error instanceof Misfit ? new Misfit(`${name}: ${error.message}`) : error;
    }
  }

  // A robot that is gone may be there under another name.
  const [gone, added] = [
    here.filter((name) => !after.robots[name]),
    Object.keys(after.robots).filter((name) => !before.robots[name]),
  ];
  const treesOf = (shape: Shape, names: string[], saved?: Saved): Step[] =>
    names.flatMap((name) => {
      const root = rootOf(shape, name);
      const robot = saved?.below?.[`robot ${name}`];
      const isDone = (robot?.own as SavedRobot | undefined)?.isDone;
      if (root && isDone) root.progress = { status: 'success', children: [] };
      return root ? (isDone ? root : fillTree(root, robot?.below?.tree)) : [];
    });
  refuseRepeat(treesOf(before, gone, progress), treesOf(after, added), new Set());

  if (before.deadline !== after.deadline) parts.mission = { own: { ...Object(parts.mission?.own), dueAt: undefined } };
  if (parts.site) parts.site = withoutOtherReferees(parts.site, change);
  return { progress: { ...progress, below: parts }, notes };
}

/** Marks the steps whose task has been seen to run an at-most-once step from its code. */
function withOnceTasks(shape: Shape, { below }: Saved): Shape {
  const robots = Object.entries(below ?? {}).filter(([key]) => key.startsWith('robot '));
  const names = new Set(robots.flatMap(([, { own }]) => (own as SavedRobot).onceTasks ?? []));
  return { ...shape, nodes: shape.nodes.map((node) => (names.has(node.type) ? { ...node, isOnce: true } : node)) };
}

function rootOf(shape: Shape, robot: string): Step | undefined {
  const root = shape.robots[robot]?.tree;
  return root === undefined ? undefined : treeOf(shape, root);
}

/** Replaces the robot's parts, and returns the notes. */
function carryRobot(name: string, parts: Record<string, Saved>, change: Change): string[] {
  const [key, sharing] = [`robot ${name}`, `sharing ${name}`];
  const [then, now] = [change.before.robots[name] as RobotShape, change.after.robots[name]];
  const { own, below: { tree, ...companions } = {} } = parts[key] as Saved;
  const carried = carryOwnTree(name, own as SavedRobot, tree, change);
  const lost = countJobs(tree) - countJobs(carried.saved);
  if (lost > 0) throw new Misfit(`the changed mission has no place for ${lost} of its open jobs`);
  if (parts[sharing]) parts[sharing] = carrySharing(name, parts[sharing], change.after.shared, carried.paths);
  if (!now) {
    for (const part of [key, sharing, `messages ${name}`]) delete parts[part];
    return ['it is gone'];
  }

  const isSameLocator = then.locator === now.locator;
  const kept = Object.entries(companions).filter(([part]) =>
    part.startsWith('service pose check') ? isSameLocator : now.companions.includes(part.replace(/ \d+$/, '')),
  );
  const below = { ...Object.fromEntries(kept), ...(carried.saved && { tree: seeded(carried.saved, now, change) }) };
  parts[key] = { own: { ...(own as SavedRobot), isHandingOverPose: !isSameLocator }, below };
  const fresh = now.companions.filter((companion) => !then.companions.includes(companion));
  return [...carried.notes, ...fresh.map((companion) => `the ${companion} starts afresh`)];
}

type OwnTree = Omit<CarriedTree, 'saved'> & { readonly saved?: Saved | undefined };

function carryOwnTree(robot: string, own: SavedRobot, saved: Saved | undefined, { before, after }: Change): OwnTree {
  const [old, young] = [rootOf(before, robot), rootOf(after, robot)];
  const isChanged = !(old && young && isSame(old, young));
  const only = (...notes: string[]): OwnTree => ({ notes, paths: new Map() });
  if (isChanged && own.leftovers.length > 0) throw new Misfit('the clean-ups of a tree that was halted are under way');
  if (own.isDone && isChanged && old && young) return only('its tree has ended, and is not run again');
  return old && young && saved ? carryTree(saved, old, young) : only();
}

/** The params of a bare tree are entries of its blackboard. */
function seeded(tree: Saved, { seeded = [] }: RobotShape, { params }: Change): Saved {
  const own = tree.own as SavedTree;
  const entries = seeded.flatMap((key) =>
    Object.hasOwn(params, key) ? [[key, { value: params[key], version: 1, watched: false }]] : [],
  );
  return { ...tree, own: { ...own, blackboard: { ...own.blackboard, ...Object.fromEntries(entries) } } };
}

/** The jobs that have been accepted and have not ended, wherever they are kept. */
function countJobs(saved: unknown): number {
  if (!isRecord(saved) && !Array.isArray(saved)) return 0;
  const { counts, open, ticket, job } = Object(saved);
  if (counts && Array.isArray(open)) return open.length;
  if (counts && ticket !== undefined) return job ? 1 : 0;
  return Object.values(saved).reduce<number>((sum, part) => sum + countJobs(part), 0);
}

/** A simulated world's referees are saved by their place in the list. */
function withoutOtherReferees(site: Saved, { before, after }: Change): Saved {
  const world = site.below?.world;
  const others = before.referees.flatMap((name, index) => (after.referees[index] === name ? [] : `referee ${index}`));
  const below = Object.fromEntries(Object.entries(world?.below ?? {}).filter(([key]) => !others.includes(key)));
  return world ? { ...site, below: { ...site.below, world: { ...world, below } } } : site;
}
