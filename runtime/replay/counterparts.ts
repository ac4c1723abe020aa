import type { MissionDescription, NodeDescription, TreeDescription } from '../../core/contracts/description.ts';
import { joinPath } from '../../core/kernel/task.ts';
import type { ComparedEvent } from './compared-events.ts';

type TaskEvent = Extract<ComparedEvent, { type: 'task' }>;

/**
 * Tells which of today's leaves each recorded one is. Its path will not do: that changes when a node is renamed or
 * wrapped, or gains a namesake.
 */
export class Counterparts {
  readonly #recorded: MissionDescription;
  readonly #today: MissionDescription;
  /** Today's paths, by robot and recorded path. */
  readonly #paths = new Map<string, string>();
  readonly #paired = new Set<string>();

  constructor(recorded: MissionDescription, today: MissionDescription) {
    this.#recorded = recorded;
    this.#today = today;
  }

  /** Pairs the leaves of a tree that starts in both runs. */
  start(recorded: TaskEvent, replayed: TaskEvent): void {
    const key = JSON.stringify([recorded, replayed].flatMap(({ robot, path, name }) => [robot, path, name]));
    if (this.#paired.has(key)) return;
    this.#paired.add(key);
    const pairs = pairLeaves(leavesOf(nodesOf(this.#recorded, recorded)), leavesOf(nodesOf(this.#today, replayed)));
    for (const [then, now] of pairs)
      this.#paths.set(keyOf(recorded.robot, joinPath(recorded.path, then.path)), joinPath(replayed.path, now.path));
  }

  pathOf(robot: string, recordedPath: string): string {
    return this.#paths.get(keyOf(robot, recordedPath)) ?? recordedPath;
  }
}

const keyOf = (robot: string, path: string): string => `${robot}\n${path}`;

function nodesOf({ robots, trees }: MissionDescription, { robot, path, name }: TaskEvent): TreeDescription['nodes'] {
  const tree = path === '' ? robots.find((it) => it.name === robot)?.tree : trees.find((it) => it.name === name);
  return tree?.nodes ?? [];
}

/** Past this many pairs of leaves, two trees are not aligned, since that takes time and memory for each. */
const MOST_ALIGNED = 4_000_000;

/** What a leaf that has moved keeps, beside its type. The surest sign comes first. */
const LIKENESSES: readonly ((leaf: Leaf) => unknown)[] = [({ ports }) => ports, () => ''];

type Leaf = { readonly type: string; readonly path: string; readonly ports: string };

function pairLeaves(recorded: readonly Leaf[], today: readonly Leaf[]): Map<Leaf, Leaf> {
  const pairs = recorded.length * today.length > MOST_ALIGNED ? new Map<Leaf, Leaf>() : align(recorded, today);
  for (const likeness of LIKENESSES) {
    const markOf = (leaf: Leaf): string => `${leaf.type} ${likeness(leaf)}`;
    const paired = new Set(pairs.values());
    const alike = new Map<string, Leaf[]>();
    for (const leaf of today.filter((it) => !paired.has(it)).reverse())
      if (!alike.get(markOf(leaf))?.push(leaf)) alike.set(markOf(leaf), [leaf]);
    for (const leaf of recorded) {
      const counterpart = pairs.has(leaf) ? undefined : alike.get(markOf(leaf))?.pop();
      if (counterpart) pairs.set(leaf, counterpart);
    }
  }
  return pairs;
}

/** Two leaves of one type that keep their order outweigh one that also keeps its ports and path. */
const scoreOf = (then: Leaf, now: Leaf): number =>
  then.type === now.type ? 4 + 2 * Number(then.ports === now.ports) + Number(then.path === now.path) : 0;

/** The pairs that keep their order and score highest, as a diff finds them. Of equals, the earliest. */
function align(recorded: readonly Leaf[], today: readonly Leaf[]): Map<Leaf, Leaf> {
  const width = today.length + 1;
  const scores = new Int32Array((recorded.length + 1) * width);
  /** The highest score of the leaves from these two on. */
  const best = (i: number, j: number): number => scores[i * width + j] as number;
  const gain = (i: number, j: number): number => scoreOf(recorded[i] as Leaf, today[j] as Leaf);
  for (let i = recorded.length - 1; i >= 0; i--)
    for (let j = today.length - 1; j >= 0; j--)
      scores[i * width + j] = Math.max(best(i + 1, j), best(i, j + 1), gain(i, j) + best(i + 1, j + 1));

  const pairs = new Map<Leaf, Leaf>();
  for (let [i, j] = [0, 0]; i < recorded.length && j < today.length; ) {
    if (gain(i, j) > 0 && best(i, j) === gain(i, j) + best(i + 1, j + 1))
      pairs.set(recorded[i++] as Leaf, today[j++] as Leaf);
    else if (best(i, j) === best(i + 1, j)) i += 1;
    else j += 1;
  }
  return pairs;
}

function leavesOf(nodes: readonly NodeDescription[]): Leaf[] {
  const parents = new Set(nodes.map(({ parent }) => parent));
  return nodes.flatMap(({ id, type, path, ports }) =>
    parents.has(id) ? [] : { type, path, ports: JSON.stringify(ports) },
  );
}
