import { defineNode, type Endings, type Forecast, type NodeDefinition } from '../define-node.ts';
import type { NodeHandle, Status } from '../node.ts';

type Result = 'success' | 'failure';

/** A sequence goes on after a success, and a fallback after a failure. Otherwise they are the same node. */
export interface TurnTaking {
  readonly name: string;
  readonly summary: string;
  readonly goesOnAfter: Result;
}

interface Manner extends TurnTaking {
  /** Keeps its place when it is halted or stops short, and rewinds only on reaching the end. */
  readonly remembers?: boolean;
  /** After a child that finished in its first tick, answers running and asks for another tick. */
  readonly yields?: boolean;
}

/** Runs its children one after another, and carries on with the running one at the next tick. */
export function inTurn({ name, summary, goesOnAfter, remembers = false, yields = false }: Manner): NodeDefinition {
  return defineNode({
    name,
    summary,
    kind: 'control',
    // Twice the current child's index, plus one once any child has not been skipped: a number costs no allocation.
    memory: 0,
    keepsMemory: remembers,
    foresee: (children) => foreseeTurns(children, goesOnAfter),
    halt: (node) => remembers && node.parkOutputs(),
    tick(node): Status {
      const { children } = node;
      if (remembers && node.regainOutputs()) return 'running';
      for (let index = node.memory >> 1; index < children.length; index++) {
        const child = children[index] as NodeHandle;
        const wasIdle = child.status === 'idle';
        const status = child.tick();
        if (status === 'running') return status;
        if (status !== goesOnAfter && status !== 'skipped') {
          if (remembers) child.reset();
          if (remembers && status === 'failure') node.parkOutputs();
          return status;
        }
        node.memory = ((index + 1) << 1) | (status === 'skipped' ? node.memory & 1 : 1);
        if (yields && wasIdle && status !== 'skipped' && index + 1 < children.length) {
          node.wake();
          return 'running';
        }
      }
      const anyRan = node.memory & 1;
      node.memory = 0;
      if (remembers) node.resetChildren();
      return anyRan ? goesOnAfter : 'skipped';
    },
  });
}

/** Starts from its first child at every tick, so an earlier child can take over from a running one. */
export function reactive({ name, summary, goesOnAfter }: TurnTaking): NodeDefinition {
  return defineNode({
    name,
    summary,
    kind: 'control',
    foresee: (children) => foreseeTurns(children, goesOnAfter),
    tick(node): Status {
      let result: Status = 'skipped';
      for (const child of node.children) {
        const status = child.tick();
        if (status === 'running') node.resetChildren(child);
        if (status === goesOnAfter) result = status;
        else if (status !== 'skipped') return status;
      }
      return result;
    },
  });
}

function foreseeTurns(children: readonly Endings[], goesOnAfter: Result): Forecast {
  const stopsAt = goesOnAfter === 'success' ? 'failure' : 'success';
  const last = children.findIndex((child) => !child[goesOnAfter] && !child.skipped);
  const reached = last < 0 ? children : children.slice(0, last + 1);
  const why = `the one before it never ${goesOnAfter === 'success' ? 'succeeds' : 'fails'}`;
  return {
    success: false,
    failure: false,
    [goesOnAfter]: last < 0,
    [stopsAt]: reached.some((child) => child[stopsAt]),
    skipped: children.every(({ skipped }) => skipped),
    dead: reached.length < children.length ? { child: reached.length, why } : undefined,
  };
}

export const sequence = inTurn({
  name: 'sequence',
  summary: 'Runs its children in order. Fails as soon as one fails, and succeeds after the last.',
  goesOnAfter: 'success',
});

export const fallback = inTurn({
  name: 'fallback',
  summary: 'Tries its children in order. Succeeds as soon as one succeeds, and fails after the last.',
  goesOnAfter: 'failure',
});

export const reactiveSequence = reactive({
  name: 'reactive-sequence',
  summary:
    'A sequence that starts from its first child at every tick, so a condition that turns false halts the running child.',
  goesOnAfter: 'success',
});

export const reactiveFallback = reactive({
  name: 'reactive-fallback',
  summary: 'A fallback that starts from its first child at every tick, so an earlier child pre-empts a later one.',
  goesOnAfter: 'failure',
});

export const memorySequence = inTurn({
  name: 'memory-sequence',
  summary: 'A sequence that, after a failure or a halt, starts again at the child where it stopped.',
  goesOnAfter: 'success',
  remembers: true,
});

export const memoryFallback = inTurn({
  name: 'memory-fallback',
  summary: 'A fallback that, after a success or a halt, starts again at the child where it stopped.',
  goesOnAfter: 'failure',
  remembers: true,
});
