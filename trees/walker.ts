import { type Blueprint, nodesOf } from './blueprint.ts';
import { type Status, TreeError } from './node.ts';
import { type NodeContext, TreeNode } from './tree-node.ts';

/** The live nodes of one tree, and one tick of them. When to tick is its host's business. */
export class Walker {
  readonly root: TreeNode;
  readonly #trackers: readonly TreeNode[];
  #isWalking = false;
  #isHaltDue = false;

  constructor(blueprint: Blueprint, context: NodeContext) {
    this.root = new TreeNode(blueprint, context);
    this.#trackers = nodesOf(this.root).filter((node) => node.blueprint.definition.track);
  }

  /** A finished root is reset, so the next tick starts over. */
  tick(): Status {
    if (this.#isWalking) throw new Error('the tree was ticked from inside its own tick. Schedule the tick instead');
    let status: Status = 'running';
    this.#isWalking = true;
    try {
      this.#track();
      status = this.root.tick();
      return status;
    } finally {
      this.#isWalking = false;
      if (this.#isHaltDue || status === 'success' || status === 'failure') this.halt();
    }
  }

  /** A leaf can set off its own tree's halt. The walk is then left to end, and what it started is halted after it. */
  halt(): void {
    this.#isHaltDue = this.#isWalking;
    if (!this.#isWalking) this.root.reset();
  }

  /** Why the last tick failed. */
  get failure(): TreeError {
    return new TreeError(this.root.blame?.path ?? this.root.path, this.root.blame?.reason ?? 'it failed');
  }

  #track(): void {
    for (const node of this.#trackers) {
      try {
        node.blueprint.definition.track?.(node);
      } catch (error) {
        throw new TreeError(node.path, error);
      }
    }
  }
}
