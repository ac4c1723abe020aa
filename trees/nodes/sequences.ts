import { defineNode, type Endings, type Forecast, type NodeDefinition } from '../define-node.ts';
import type { NodeHandle, Status } from '../node.ts';

type Result = 'success' | 'failure';

/** A sequence goes on after a success, and a fallback after a failure. Otherwise they are the same node. */
interface ControlOptions {
  readonly name: string;
  readonly summary: string;
  readonly goesOnAfter: Result;
}

interface SequenceOptions extends ControlOptions {
  /** Keeps its place when it is halted or stops short, and rewinds only on reaching the end. */
  readonly remembers?: boolean;
  /** After a child that finished in its first tick, answers running and asks for another tick. */
  readonly yields?: boolean;
}

/** How far a sequence has come. It has none before its first child. */
export interface Cursor {
  currentChild: number;
  /** Whether any child so far was not skipped. */
  anyRan: boolean;
}

/** Checkpoints and saved trees hold a cursor as one number. */
export const storedCursor = {
  encode: (cursor?: Cursor): number => (cursor ? 2 * cursor.currentChild + Number(cursor.anyRan) : 0),
  decode: (stored: unknown): Cursor => ({
    currentChild: Math.floor(Number(stored ?? 0) / 2),
    anyRan: Number(stored) % 2 === 1,
  }),
};

/** Runs its children one after another, and carries on with the running one at the next tick. */
export function defineSequence(options: SequenceOptions): NodeDefinition {
  const { name, summary, goesOnAfter, remembers = false, yields = false } = options;
  return defineNode({
    name,
    summary,
    kind: 'control',
    memory: undefined as Cursor | undefined,
    stored: storedCursor,
    keepsMemory: remembers,
    foresee: (children) => foreseeSequence(children, goesOnAfter),
    halt: (node) => remembers && node.parkOutputs(),
    tick(node): Status {
      const { children } = node;
      if (remembers && node.regainOutputs()) return 'running';
      node.memory ??= { currentChild: 0, anyRan: false };
      const cursor = node.memory;
      while (cursor.currentChild < children.length) {
        const child = children[cursor.currentChild] as NodeHandle;
        const wasIdle = child.status === 'idle';
        const status = child.tick();
        if (status === 'running') return status;
        if (status !== goesOnAfter && status !== 'skipped') {
          if (remembers) child.reset();
          if (remembers && status === 'failure') node.parkOutputs();
          return status;
        }
        cursor.currentChild += 1;
        if (remembers && node.spent) node.spent = 'passed';
        if (status === 'skipped') continue;
        cursor.anyRan = true;
        if (yields && wasIdle && cursor.currentChild < children.length) {
          node.wake();
          return 'running';
        }
      }
      node.memory = undefined;
      if (remembers) node.resetChildren();
      if (node.spent) node.spent = 'begun';
      return cursor.anyRan ? goesOnAfter : 'skipped';
    },
  });
}

/** Starts from its first child at every tick, so an earlier child can take over from a running one. */
function defineReactive({ name, summary, goesOnAfter }: ControlOptions): NodeDefinition {
  return defineNode({
    name,
    summary,
    kind: 'control',
    foresee: (children) => foreseeSequence(children, goesOnAfter),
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

function foreseeSequence(children: readonly Endings[], goesOnAfter: Result): Forecast {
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

export const sequence = defineSequence({
  name: 'sequence',
  summary: 'Runs its children in order. Fails as soon as one fails, and succeeds after the last.',
  goesOnAfter: 'success',
});

export const fallback = defineSequence({
  name: 'fallback',
  summary: 'Tries its children in order. Succeeds as soon as one succeeds, and fails after the last.',
  goesOnAfter: 'failure',
});

export const reactiveSequence = defineReactive({
  name: 'reactive-sequence',
  summary:
    'A sequence that starts from its first child at every tick, so a condition that turns false halts the running child.',
  goesOnAfter: 'success',
});

export const reactiveFallback = defineReactive({
  name: 'reactive-fallback',
  summary: 'A fallback that starts from its first child at every tick, so an earlier child pre-empts a later one.',
  goesOnAfter: 'failure',
});

export const memorySequence = defineSequence({
  name: 'memory-sequence',
  summary: 'A sequence that, after a failure or a halt, starts again at the child where it stopped.',
  goesOnAfter: 'success',
  remembers: true,
});

export const memoryFallback = defineSequence({
  name: 'memory-fallback',
  summary: 'A fallback that, after a success or a halt, starts again at the child where it stopped.',
  goesOnAfter: 'failure',
  remembers: true,
});
