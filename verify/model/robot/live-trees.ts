import { nodesOf } from '../../../trees/blueprint.ts';
import type { NodeHandle, TreeHost } from '../../../trees/node.ts';
import type { TreeNode } from '../../../trees/tree-node.ts';
import { LiveTree } from './live-tree.ts';
import { type ManualClock, SOME_TIME } from './manual-clock.ts';

/** The trees that one robot is running, clean-ups included. It learns of each at its first tick. */
export class LiveTrees {
  /** The clean-ups that wait for their turn. */
  readonly queued: TreeNode[] = [];
  /** The node whose own tick is under way. */
  ticking: NodeHandle | undefined;
  readonly #clock: ManualClock;
  readonly #trees = new Map<TreeHost, LiveTree>();
  readonly #byMailbox = new WeakMap<object, LiveTree>();

  constructor(clock: ManualClock) {
    this.#clock = clock;
  }

  /** The robot's own tree is first. */
  get all(): LiveTree[] {
    for (const [host, { root }] of this.#trees) if (root.status !== 'running') this.#trees.delete(host);
    return [...this.#trees.values()];
  }

  /** Call it with a root before any other node of its tree. */
  treeOf(node: NodeHandle): LiveTree {
    return this.#trees.get(node.host) ?? this.#add(node as TreeNode);
  }

  #add(root: TreeNode): LiveTree {
    const { host } = root;
    const tree = new LiveTree(root, this.#byMailbox.get(host.mailbox as object));
    this.#trees.set(host, tree);
    this.#byMailbox.set(tree.mailbox, tree);
    for (const node of nodesOf(root)) this.#nameTimer(node);
    const detach = host.detach.bind(host);
    host.detach = (cleanUp, branch, onStart) => {
      this.queued.push(cleanUp as TreeNode);
      const leave = (): void => void this.queued.splice(this.queued.indexOf(cleanUp as TreeNode), 1);
      return detach(cleanUp, branch, () => {
        leave();
        onStart?.();
      });
    };
    return tree;
  }

  #nameTimer(node: TreeNode): void {
    const [clock, { startTimer }] = [this.#clock, node];
    const ring = (): void => {
      node.startTimer(0);
      node.wake();
    };
    node.startTimer = (seconds) => {
      const move = { kind: 'timer', name: node.name, path: node.path } as const;
      // What a `resumable` has left, or a scheduler's window, goes by a time of day that a search does not have.
      const isKnown = seconds <= 0 || (this.ticking === node && node.type !== 'scheduler');
      const naming = seconds > 0 ? { move, ring, isPolled: true } : null;
      clock.naming(naming, () => startTimer.call(node, isKnown ? seconds : SOME_TIME));
    };
  }
}
