import { Observable } from 'rxjs';
import { wallTime } from '../core/kernel/clock.ts';
import { createRandom } from '../core/kernel/random.ts';
import type { Data } from '../core/kernel/task.ts';
import { copyPlain } from '../core/values/plain-data.ts';
import { Blackboard, type Entry } from './blackboard.ts';
import { type Blueprint, labelOf } from './blueprint.ts';
import type { Blame, NodeHandle, Progress, Status, TreeHost } from './node.ts';
import type { TreeNode } from './tree-node.ts';
import { Walker } from './walker.ts';

export interface TreeOptions {
  /** What the blackboard starts with. */
  readonly blackboard?: Data | undefined;
  /** The time in seconds, for timeouts and delays. By default, the process's monotonic clock. */
  readonly now?: (() => number) | undefined;
  /** The seed of nodes that draw by chance. By default, 1. */
  readonly seed?: number | undefined;
  /** Called when a node asks for a tick sooner than your period would give it. */
  readonly onWake?: (() => void) | undefined;
  /** Called whenever a node's answer changes. */
  readonly onStatus?: TreeHost['observe'];
}

/**
 * A tree's whole progress, as plain data.
 *
 * @example
 * const saved: SavedTree = JSON.parse(JSON.stringify(tree.save()));
 * loadTree(xml, options).restore(saved);
 */
export interface SavedTree {
  readonly version: 1;
  readonly blackboard: Readonly<Record<string, Entry>>;
  readonly root: Progress;
}

/**
 * A tree that your program ticks. It needs no robot and starts no timers.
 *
 * @example
 * const tree = loadTree(xml, { conditions: { DoorOpen: () => true } });
 * while (tree.tick() === 'running') await nextFrame();
 */
export class Tree {
  readonly blackboard: Blackboard;
  readonly #walker: Walker;
  /** Clean-ups and their time limits, each looked at once per tick. */
  readonly #polls = new Set<() => void>();

  /** @internal */
  constructor(blueprint: Blueprint, options: TreeOptions = {}) {
    const { now = wallTime, onWake = () => undefined, onStatus } = options;
    const host: TreeHost = {
      now,
      random: createRandom(options.seed ?? 1),
      wake: onWake,
      observe: onStatus,
      sense: (name) => (name === 'time' ? now() : undefined),
      warn: (path, text) => process.emitWarning(`${path}: ${text}`),
      windDown: (work$) => work$.subscribe(),
      elapsed: (seconds) => {
        const due = now() + seconds;
        return this.#poll(() => now() >= due);
      },
      detach: (node, _, onStart) => {
        onStart?.();
        const walker = new Walker((node as TreeNode).blueprint, (node as TreeNode).apart());
        const isDone = (): boolean => {
          const status = walker.tick();
          if (status === 'failure') throw walker.failure;
          return status !== 'running';
        };
        return this.#poll(isDone, () => walker.halt());
      },
    };
    this.blackboard = new Blackboard();
    this.#walker = new Walker(blueprint, { host, blackboard: this.blackboard, path: labelOf(blueprint), id: 1 });
    for (const [key, value] of Object.entries(options.blackboard ?? {})) this.blackboard.set(key, value);
  }

  get root(): NodeHandle {
    return this.#walker.root;
  }

  /** After a tick that failed: at which node, and why. */
  get failure(): Blame | undefined {
    return this.root.blame;
  }

  /** One walk of the tree. After a result the next tick starts over. A node's exception comes out as a `TreeError`. */
  tick(): Status {
    if (this.#polls.size > 0) for (const poll of [...this.#polls]) if (this.#polls.has(poll)) poll();
    return this.#walker.tick();
  }

  /** Halts whatever is running. */
  halt(): void {
    this.#walker.halt();
  }

  /** Throws if a node's memory or a blackboard entry is not plain data. */
  save(): SavedTree {
    return copyPlain({ version: 1, blackboard: this.blackboard.save(), root: this.root.save() }, 'tree');
  }

  /** Takes up the progress that this tree, or another loaded from the same file, has saved. */
  restore(saved: SavedTree): void {
    if (saved?.version !== 1) throw new Error('This is not a saved tree of version 1.');
    const { blackboard, root } = copyPlain(saved, 'tree');
    this.halt();
    this.blackboard.restore(blackboard);
    this.root.restore(root);
  }

  #poll(isDone: () => boolean, cancel?: () => void): Observable<never> {
    return new Observable((subscriber) => {
      const poll = (): void => {
        try {
          if (isDone()) subscriber.complete();
        } catch (error) {
          subscriber.error(error);
        }
      };
      this.#polls.add(poll);
      poll();
      return () => {
        this.#polls.delete(poll);
        cancel?.();
      };
    });
  }
}
