import { show } from '../../../core/values/ports.ts';
import type { Blackboard } from '../../blackboard.ts';
import { defineNode, type NodeDefinition } from '../../define-node.ts';
import type { NodeHandle } from '../../node.ts';
import { deepCopy, HostedTree } from './hosted-tree.ts';
import { isLiveTree, isRunning, type LiveObject, registryOf } from './live-objects.ts';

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
  const hostedTrees = new WeakMap<NodeHandle, HostedTree>();

  function enter(node: NodeHandle): HostedTree {
    const { blackboard } = node;
    for (const [key, value] of Object.entries(deepCopy({ ...first })))
      if (!blackboard.find(key)?.version) blackboard.set(key, value);
    const hosted =
      hostedTrees.get(node) ??
      new HostedTree(node, viewOf(blackboard, Object.getPrototypeOf(first)), tree && registryOf(tree));
    hostedTrees.set(node, hosted);
    node.hold(() => hosted.halt());
    return hosted;
  }

  return defineNode({
    name,
    summary: 'From BehaviorTree.js.',
    tick(node) {
      const hosted = (node.isHolding && hostedTrees.get(node)) || enter(node);
      const answer = hosted.step(tree ? tree.tree : live);
      if (isRunning(answer)) return 'running';
      if (typeof answer === 'boolean') return answer ? 'success' : 'failure';
      throw new TypeError(`it answered ${show(answer)}. Return SUCCESS, FAILURE or RUNNING`);
    },
  });
}

/** Our blackboard as the plain object that BehaviorTree.js hands its tasks. `methods` answers for keys that it lacks. */
function viewOf(blackboard: Blackboard, methods: object): Record<string, unknown> {
  const holds = (key: string | symbol): key is string => typeof key === 'string' && blackboard.get(key) !== undefined;
  const write = (key: string | symbol, value: unknown): boolean => {
    if (typeof key === 'string') blackboard.set(key, value);
    return typeof key === 'string';
  };
  return new Proxy(Object.create(methods), {
    get: (target, key, view) => (holds(key) ? blackboard.get(key) : Reflect.get(target, key, view)),
    has: (target, key) => holds(key) || key in target,
    set: (_, key, value) => write(key, value),
    deleteProperty: (_, key) => write(key, undefined),
    ownKeys: () => blackboard.keys().filter(holds),
    getOwnPropertyDescriptor: (_, key) =>
      holds(key) ? { value: blackboard.get(key), writable: true, enumerable: true, configurable: true } : undefined,
  });
}
