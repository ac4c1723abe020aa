import type { Entry } from '../../trees/blackboard.ts';
import { nodesOf } from '../../trees/blueprint.ts';
import type { ReceivedMessage } from '../../trees/mailbox.ts';
import type { NodeHandle, Progress, TreeHost } from '../../trees/node.ts';
import type { TreeNode } from '../../trees/tree-node.ts';
import { receivesOf } from './environment.ts';
import type { ManualClock } from './manual-clock.ts';

/** The trees that one robot is running, clean-ups included. It learns of each at its first tick. */
export class LiveTrees {
  readonly #clock: ManualClock;
  readonly #roots = new Map<TreeHost, TreeNode>();
  /** The clean-ups that wait for their turn. */
  readonly #queued: NodeHandle[] = [];
  /** For each mailbox, the events that its tree could take from it. */
  readonly #wanted = new Map<TreeHost['mailbox'], readonly (string | undefined)[]>();

  constructor(clock: ManualClock) {
    this.#clock = clock;
  }

  hear(node: NodeHandle): void {
    const { host } = node;
    if (this.#roots.has(host)) return;
    this.#roots.set(host, node as TreeNode);
    if (!this.#wanted.has(host.mailbox))
      this.#wanted.set(
        host.mailbox,
        receivesOf(nodesOf((node as TreeNode).blueprint)).map(({ event }) => event),
      );
    // A node's timer is told by its node, so it must not count as an alarm as well.
    for (const each of nodesOf(node)) {
      const startTimer = each.startTimer.bind(each);
      each.startTimer = (seconds) => this.#clock.muted(() => startTimer(seconds));
    }
    const detach = host.detach.bind(host);
    host.detach = (cleanUp, branch, onStart) => {
      this.#queued.push(cleanUp);
      return detach(cleanUp, branch, () => {
        this.#queued.splice(this.#queued.indexOf(cleanUp), 1);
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

  /** Whether every tree that could take that event has one waiting in its mailbox. */
  isWaiting(event: string): boolean {
    const takers = this.roots.filter((root) => this.#wants(root, event));
    return takers.every(({ host }) => host.mailbox?.save().waiting.some((letter) => letter.event === event));
  }

  /** All that decides what they will do. Of a mailbox, that is the messages that some node could take. */
  save(): unknown {
    const bare = ({ arrived: _, ...letter }: ReceivedMessage): unknown => letter;
    return [...this.roots, ...this.#queued].map((root) => {
      const { blackboard, host } = root;
      const { waiting = [], unanswered = [] } = host.mailbox?.save() ?? {};
      const letters = waiting.filter(({ event }) => this.#wants(root, event));
      const inOrder = letters.toSorted((a, b) => Number(a.event > b.event) - Number(a.event < b.event));
      const entries = Object.fromEntries(blackboard.keys().map((key) => [key, blackboard.find(key)]));
      return [root.path, progressOf(root.save()), valuesOf(entries), inOrder.map(bare), unanswered.map(bare)];
    });
  }

  #wants({ host }: NodeHandle, event: string): boolean {
    return this.#wanted.get(host.mailbox)?.some((name = event) => name === event) ?? false;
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
