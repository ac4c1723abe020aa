import { align, pairAlike } from '../../algorithms/align.ts';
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

type Leaf = { readonly type: string; readonly path: string; readonly ports: string };

function pairLeaves(recorded: readonly Leaf[], today: readonly Leaf[]): Map<Leaf, Leaf> {
  const pairs = align(recorded, today, scoreOf);
  // A leaf that has moved keeps its type, and more surely still its ports.
  pairAlike(recorded, today, ({ type, ports }) => `${type} ${ports}`, pairs);
  pairAlike(recorded, today, ({ type }) => type, pairs);
  return pairs;
}

/** Two leaves of one type that keep their order outweigh one that also keeps its ports and path. */
const scoreOf = (then: Leaf, now: Leaf): number =>
  then.type === now.type ? 4 + 2 * Number(then.ports === now.ports) + Number(then.path === now.path) : 0;

function leavesOf(nodes: readonly NodeDescription[]): Leaf[] {
  const parents = new Set(nodes.map(({ parent }) => parent));
  return nodes.flatMap(({ id, type, path, ports }) =>
    parents.has(id) ? [] : { type, path, ports: JSON.stringify(ports) },
  );
}
