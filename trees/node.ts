import type { Observable } from 'rxjs';
import { messageOf, type Place } from '../core/files/problem.ts';
import type { Branch, Settings } from '../core/kernel/branch.ts';
import type { Random } from '../core/kernel/random.ts';
import type { Data, TaskScope } from '../core/kernel/task.ts';
import type { Binding, EvaluationContext } from './binding.ts';
import type { Entry } from './blackboard.ts';
import type { Mailbox } from './mailbox.ts';

/**
 * What a tick answers. A skipped node has neither succeeded nor failed, and its parent passes over it.
 *
 * @example
 * const status: Status = tree.tick();
 */
export type Status = 'success' | 'failure' | 'running' | 'skipped';

/** Which node a failure began at, and why. */
export interface Blame {
  readonly path: string;
  readonly reason: string;
}

/** @internal An at-most-once step has `begun` in a run of a node, or the node keeps its place and has `passed` one. */
export type Spent = 'begun' | 'passed';

/** The progress of a node and all below it, as plain data. */
export interface Progress {
  readonly status: NodeHandle['status'];
  readonly memory?: unknown;
  /** @internal For a node that a change of the mission has added: it keeps the memory that it starts with. */
  readonly isFresh?: true | undefined;
  /** Seconds left on its timer. */
  readonly timer?: number | undefined;
  /** The entries of the scope that it opens. */
  readonly entries?: Readonly<Record<string, Entry>> | undefined;
  /** @internal For a leaf: whether its task has begun something that must not happen twice. */
  readonly isSpent?: true | undefined;
  /** @internal */
  readonly spent?: Spent | undefined;
  /** @internal The failure of a step below it that must not be tried again. */
  readonly cutOff?: Blame | undefined;
  /** @internal The outputs that it owns. */
  readonly latched?: Settings | undefined;
  /** @internal Those that it gets back when it carries on. */
  readonly parked?: Settings | undefined;
  /** `null` for a child that was left out. */
  readonly children: readonly (Progress | null)[];
}

/**
 * A node of a live tree, as its own `tick` and its parent's see it.
 *
 * @example
 * const tickFirst = (node: NodeHandle) => node.children[0]?.tick() ?? node.fail('it has no child');
 */
export interface NodeHandle<Inputs = Data, Outputs = Data, Memory = unknown> extends EvaluationContext {
  /** Counted from 1, depth first. */
  readonly id: number;
  /** The name of its definition. */
  readonly type: string;
  /** The name that the file gives it, or else its type. */
  readonly name: string;
  readonly path: string;
  readonly place: Place | undefined;
  /** Its last answer, or `idle` if it has been reset since. During its own tick, this is still the previous one. */
  readonly status: Exclude<Status, 'skipped'> | 'idle';
  readonly children: readonly NodeHandle[];
  /** A decorator's only child. */
  readonly child: NodeHandle;
  /** Its progress, which must be plain data. */
  memory: Memory;
  /** Why it, or else the child that failed last, failed. */
  blame: Blame | undefined;
  /** @internal */
  readonly bindings: Readonly<Record<string, Binding>>;
  /** @internal For each bound output, the key that it is written to. */
  readonly outputKeys: Readonly<Record<string, string>>;
  readonly host: TreeHost;
  /** @internal This run of it. */
  readonly branch: Branch;
  /** @internal A child sets it as it ends. A node that will not run that child again clears it. */
  spent: Spent | undefined;
  /** @internal Just after it has ended: whether running it again would repeat an at-most-once step. */
  readonly wouldRepeat: boolean;

  tick(): Status;
  /** Halts it if it is running, and makes it idle. */
  reset(): void;
  /** Resets its children, left to right. */
  resetChildren(except?: NodeHandle): void;

  /** Whether a node of this type is above it in its tree. */
  isUnder(type: string): boolean;

  /** Reads an input now, checked against its port. */
  input<Name extends keyof Inputs & string>(name: Name): Inputs[Name];
  /** Like `input`, and a later change to a key that the input reads wakes the tree. */
  watch<Name extends keyof Inputs & string>(name: Name): Inputs[Name];
  /** Writes an output to the key that it is bound to, if any. */
  output<Name extends keyof Outputs & string>(name: Name, value: Outputs[Name]): void;
  /** Records why it fails. Use as `return node.fail('the door is shut')`. */
  fail(reason: string): 'failure';
  /** Answers skipped, but counts as running, and so keeps its progress, until its parent resets it. Use as `fail`. */
  linger(): 'skipped';

  /** Starts its one timer anew. The tree wakes when it runs out. */
  startTimer(seconds: number): void;
  /** Whether its timer has been started and has not yet run out. */
  readonly isTiming: boolean;
  /** Asks for another tick at once. */
  wake(): void;
  /** Ties something live to this run of the node: `release` is called once, when it finishes or is halted. */
  hold(release: () => void): void;
  /** False after a restore, when what it held must be started again. */
  readonly isHolding: boolean;

  /** @internal For a node that keeps its place: notes the outputs that it is about to lose. */
  parkOutputs(): void;
  /** @internal Takes those back. Returns whether it must wait for any. */
  regainOutputs(): boolean;

  /** With `activeOnly`, idle nodes and blackboards are left out, and a restore leaves them as they are. */
  save(activeOnly?: boolean): Progress;
  restore(progress: Progress): void;
}

/** What runs a tree: a robot, or a program that ticks it by hand. */
export interface TreeHost {
  /** In seconds. */
  now(): number;
  wake(): void;
  /** Random numbers, from the run's seed. */
  readonly random: Random;
  /** The newest sample of a sensor. */
  sense(name: string): unknown;
  /** Hears each change of a node's answer. */
  readonly observe?: ((node: NodeHandle, status: Status | 'halted') => void) | undefined;
  /**
   * Runs a fresh copy of a node apart from the tree, so that it can outlive a halt. Failure is a `TreeError`.
   * `onStart` is called when its turn has come.
   * @internal
   */
  detach(node: NodeHandle, branch: Branch, onStart?: () => void): Observable<never>;
  /** Completes after `seconds`, whether or not the tree still runs. */
  elapsed(seconds: number): Observable<never>;
  /** @internal Lets work finish after its node has been halted, and holds back whatever would drive until then. */
  windDown(work$: Observable<unknown>, cleanUp?: { cleanUp$: Observable<never>; branch: Branch; grace: number }): void;
  warn(path: string, text: string): void;
  /** @internal Absent when the tree has no robot. */
  readonly scope?: TaskScope | undefined;
  /** @internal */
  readonly mailbox?: Mailbox | undefined;
}

/** The task scope of a node that cannot work without a robot. */
export function scopeOf({ host, type }: Pick<NodeHandle, 'host' | 'type'>): TaskScope {
  if (!host.scope) throw new Error(`${type} needs a robot. Run the tree in a mission, or stub this node`);
  return host.scope;
}

/**
 * An exception that left a tick, with the node that it came from. It is not a failure: no fallback catches it.
 *
 * @example
 * try { tree.tick(); } catch (error) { if (error instanceof TreeError) console.log(error.path, error.reason); }
 */
export class TreeError extends Error implements Blame {
  override readonly name = 'TreeError';
  readonly path: string;
  readonly reason: string;

  constructor(path: string, cause: unknown) {
    super(`${path}: ${messageOf(cause)}`, { cause });
    this.path = path;
    this.reason = messageOf(cause);
  }
}
