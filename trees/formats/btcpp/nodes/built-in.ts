import { z } from 'zod';
import type { Data } from '../../../../core/kernel/task.ts';
import type { NodeDefinition } from '../../../define-node.ts';
import type { NodeHandle, Status } from '../../../node.ts';

/** How a port's text is read, if not as a literal or a `{key}`. A `test` and an `effect` are scripts. */
export type PortSyntax = 'test' | 'effect' | 'written key' | 'watched key';

/** A node of the format, with what its reader has to know beyond the definition. */
export interface BuiltIn extends NodeDefinition {
  readonly syntax?: Readonly<Record<string, PortSyntax>>;
  /** Inputs that are settled here, and that a file cannot give. */
  readonly presets?: Data;
  /** The fewest and the most children that it takes. */
  readonly childCount?: readonly [number, number];
  /** A port that it both reads and writes, and that must therefore be bound to a key. */
  readonly keyPort?: string;
  /** Ports that count its children, and so cannot exceed them. */
  readonly counts?: readonly string[];
}

/** A port that takes a status by its upper-case name. */
export const statusPort = z
  .enum(['SUCCESS', 'FAILURE', 'RUNNING', 'SKIPPED'])
  .transform((name) => name.toLowerCase() as Status);

/** Gives a status that a port chose, with a reason if it is failure. */
export const answer = (node: Pick<NodeHandle, 'fail'>, status: Status, reason: string): Status =>
  status === 'failure' ? node.fail(reason) : status;

/** For a decorator that keeps its memory, whose child the engine therefore leaves as it is. */
export function tickAndReset(child: NodeHandle): Status {
  const status = child.tick();
  if (status === 'success' || status === 'failure') child.reset();
  return status;
}

/** A loop that would go round more often than this in one tick yields, so that nothing can hang the robot. */
export const MOST_ROUNDS_A_TICK = 1000;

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
