import type { Entry } from '../../trees/blackboard.ts';
import { nodesOf } from '../../trees/blueprint.ts';
import type { Letter } from '../../trees/mailbox.ts';
import type { NodeHandle, Progress, TreeHost } from '../../trees/node.ts';
import type { TreeNode } from '../../trees/tree-node.ts';
import type { HandClock } from './hand-clock.ts';

/** The trees that one robot is running, clean-ups included. It learns of each at its first tick. */
export class LiveTrees {
  readonly #clock: HandClock;
  readonly #roots = new Map<TreeHost, TreeNode>();
  /** The clean-ups that wait for their turn. */
  readonly #queued: string[] = [];

  constructor(clock: HandClock) {
    this.#clock = clock;
  }

  hear(node: NodeHandle): void {
    const { host } = node;
    if (this.#roots.has(host)) return;
    this.#roots.set(host, node as TreeNode);
    // A node's timer is told by its node, so it must not count as an alarm as well.
    for (const each of nodesOf(node)) {
      const startTimer = each.startTimer.bind(each);
      each.startTimer = (seconds) => this.#clock.muted(() => startTimer(seconds));
    }
    const detach = host.detach.bind(host);
    host.detach = (cleanUp, onStart) => {
      this.#queued.push(cleanUp.path);
      return detach(cleanUp, () => {
        this.#queued.splice(this.#queued.indexOf(cleanUp.path), 1);
        onStart?.();
      });
    };
  }

  get roots(): TreeNode[] {
    for (const [host, root] of this.#roots) if (root.status !== 'running') this.#roots.delete(host);
    return [...this.#roots.values()];
  }

  get nodes(): TreeNode[] {
    return this.roots.flatMap((root) => nodesOf(root));
  }

  /** The messages that wait in a mailbox. */
  get letters(): Letter[] {
    return this.roots.flatMap(({ host }) => host.mailbox?.save().waiting ?? []);
  }

  /** All that decides what they will do. Of a mailbox, that is the messages that some node could take. */
  save(isReceived: (event: string) => boolean): unknown {
    const bare = ({ arrived: _, ...letter }: Letter): unknown => letter;
    const trees = this.roots.map((root) => {
      const { blackboard, host } = root;
      const { waiting = [], unanswered = [] } = host.mailbox?.save() ?? {};
      const letters = waiting.filter(({ event }) => isReceived(event));
      const inOrder = letters.toSorted((a, b) => Number(a.event > b.event) - Number(a.event < b.event));
      const entries = Object.fromEntries(blackboard.keys().map((key) => [key, blackboard.find(key)]));
      return [root.path, progressOf(root.save()), valuesOf(entries), inOrder.map(bare), unanswered.map(bare)];
    });
    return [trees, this.#queued];
  }
}

const progressOf = (progress: Progress | null): unknown =>
  progress && [
    progress.status,
    progress.memory,
    progress.timer !== undefined,
    valuesOf(progress.entries ?? {}),
    progress.children.map(progressOf),
  ];

/** Without the count of writes, which only ever grows. */
const valuesOf = (entries: Readonly<Record<string, Entry | undefined>>): unknown =>
  Object.keys(entries)
    .sort()
    .map((key) => [key, entries[key]?.value, entries[key]?.watched, entries[key]?.type]);
