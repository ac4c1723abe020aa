import { show } from '../../../core/values/ports.ts';
import { defineNode, type NodeDefinition } from '../../define-node.ts';
import type { NodeHandle } from '../../node.ts';
import { viewOf } from './blackboard-view.ts';
import { Guest } from './guest.ts';
import { isLiveTree, isRunning, type LiveObject, registryOf } from './live-objects.ts';
import { ownCopy } from './own-copy.ts';

/** An object that reaches a mission twice under one name, as a CommonJS export does, must be the same node both times. */
const leaves = new WeakMap<LiveObject, Map<string, NodeDefinition>>();

/**
 * A leaf that steps a `BehaviorTree`, a branch, a decorator or a task of BehaviorTree.js once a tick.
 *
 * @example
 * const bark = liveLeaf('bark', new Task({ run: () => SUCCESS }));
 */
export function liveLeaf(name: string, live: LiveObject): NodeDefinition {
  const byName = leaves.get(live) ?? new Map<string, NodeDefinition>();
  const leaf = byName.get(name) ?? defineLeaf(name, live);
  leaves.set(live, byName.set(name, leaf));
  return leaf;
}

function defineLeaf(name: string, live: LiveObject): NodeDefinition {
  const tree = isLiveTree(live) ? live : undefined;
  const first: object = Object(tree?.blackboard);
  const guests = new WeakMap<NodeHandle, Guest>();

  function enter(node: NodeHandle): Guest {
    const { blackboard } = node;
    for (const [key, value] of Object.entries(ownCopy({ ...first })))
      if (!blackboard.find(key)?.version) blackboard.set(key, value);
    const guest =
      guests.get(node) ?? new Guest(node, viewOf(blackboard, Object.getPrototypeOf(first)), tree && registryOf(tree));
    guests.set(node, guest);
    node.hold(() => guest.halt());
    return guest;
  }

  return defineNode({
    name,
    summary: 'From BehaviorTree.js.',
    tick(node) {
      const guest = (node.isHolding && guests.get(node)) || enter(node);
      const answer = guest.step(tree ? tree.tree : live);
      if (isRunning(answer)) return 'running';
      if (typeof answer === 'boolean') return answer ? 'success' : 'failure';
      throw new TypeError(`it answered ${show(answer)}. Return SUCCESS, FAILURE or RUNNING`);
    },
  });
}
