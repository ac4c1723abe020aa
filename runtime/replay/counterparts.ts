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
    for (const [then, now] of pairLeaves(nodesOf(this.#recorded, recorded), nodesOf(this.#today, replayed)))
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

/** What two leaves may have in common, beside their type. The surest sign comes first. */
const LIKENESSES: readonly ((leaf: NodeDescription) => unknown[])[] = [
  ({ path, ports }) => [path, ports],
  ({ ports }) => [ports],
  ({ path }) => [path],
  () => [],
];

function pairLeaves(
  recorded: readonly NodeDescription[],
  today: readonly NodeDescription[],
): Map<NodeDescription, NodeDescription> {
  const isSameShape =
    recorded.length === today.length &&
    recorded.every(({ type, parent }, index) => type === today[index]?.type && parent === today[index].parent);
  const pairs = new Map<NodeDescription, NodeDescription>();
  const unpaired = new Set(leavesOf(today).reverse());
  for (const likeness of isSameShape ? [({ id }: NodeDescription) => [id]] : LIKENESSES) {
    const markOf = (leaf: NodeDescription): string => JSON.stringify([leaf.type, likeness(leaf)]);
    const alike = new Map<string, NodeDescription[]>();
    for (const leaf of unpaired) if (!alike.get(markOf(leaf))?.push(leaf)) alike.set(markOf(leaf), [leaf]);
    for (const leaf of leavesOf(recorded)) {
      const counterpart = pairs.has(leaf) ? undefined : alike.get(markOf(leaf))?.pop();
      if (!counterpart) continue;
      pairs.set(leaf, counterpart);
      unpaired.delete(counterpart);
    }
  }
  return pairs;
}

function leavesOf(nodes: readonly NodeDescription[]): NodeDescription[] {
  const parents = new Set(nodes.map(({ parent }) => parent));
  return nodes.filter(({ id }) => !parents.has(id));
}
