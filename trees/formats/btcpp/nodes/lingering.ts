import type { NodeHandle, Status } from '../../../node.ts';
import type { BuiltIn } from './built-in.ts';

// In BehaviorTree.CPP most nodes mark themselves running before they tick a child, and a skip does not undo that.
// It shows under a parent that ticks them again without a reset, such as Parallel: their progress is still there,
// and of their preconditions only `_while` is checked.

/** For a node that a skip leaves as it is. */
export const lingering = (definition: BuiltIn): BuiltIn => ({
  ...definition,
  tick(node) {
    const status = definition.tick(node);
    return status === 'skipped' ? node.linger() : status;
  },
});

/** For a node that goes back to its first child after a skip. */
export const rewinding = (definition: BuiltIn): BuiltIn => ({
  ...definition,
  tick(node) {
    const status = definition.tick(node);
    if (status !== 'skipped') return status;
    node.resetChildren();
    node.memory = definition.memory;
    return node.linger();
  },
});

/** For a node that does not mark itself, and so stays running only if it already was. */
export const lingerIfRunning = (node: Pick<NodeHandle, 'status' | 'linger'>, status: Status): Status =>
  status === 'skipped' && node.status === 'running' ? node.linger() : status;

/** For an action that takes time: once finished, it repeats its result until it is reset. */
export const stateful = (definition: BuiltIn): BuiltIn => ({
  ...definition,
  tick: (node) => (node.status === 'success' || node.status === 'failure' ? node.status : definition.tick(node)),
});
