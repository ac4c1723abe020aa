import { type Blueprint, nodesOf } from './blueprint.ts';
import type { Status } from './node.ts';
import { type Position, TreeError, TreeNode } from './tree-node.ts';

/** The live nodes of one tree, and one tick of them. When to tick is its host's business. */
export class Walker {
  readonly root: TreeNode;
  readonly #trackers: readonly TreeNode[];

  constructor(blueprint: Blueprint, position: Position) {
    this.root = new TreeNode(blueprint, position);
    this.#trackers = nodesOf(this.root).filter((node) => node.blueprint.definition.track);
  }

  /** A finished root is reset, so the next tick starts over. */
  tick(): Status {
    for (const node of this.#trackers) {
      try {
        node.blueprint.definition.track?.(node);
      } catch (error) {
        throw new TreeError(node.path, error);
      }
    }
    const status = this.root.tick();
    if (status !== 'running') this.root.reset();
    return status;
  }

  /** Why the last tick failed. */
  get failure(): TreeError {
    return new TreeError(this.root.blame?.path ?? this.root.path, this.root.blame?.reason ?? 'it failed');
  }
}
