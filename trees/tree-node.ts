import type { Subscription } from 'rxjs';
import { messageOf, type Place } from '../core/files/problem.ts';
import { Branch, type Settings } from '../core/kernel/branch.ts';
import { isCutOff } from '../core/kernel/cut-off.ts';
import type { Outcome } from '../core/kernel/event-log.ts';
import { restoreOutputs } from '../core/kernel/restore-outputs.ts';
import { joinPath } from '../core/kernel/task.ts';
import { copyPlain } from '../core/values/plain-data.ts';
import { parsePort, show } from '../core/values/ports.ts';
import type { Binding } from './binding.ts';
import { Blackboard } from './blackboard.ts';
import { type Blueprint, childLabels } from './blueprint.ts';
import type { NodeDefinition } from './define-node.ts';
import {
  type Blame,
  type NodeHandle,
  type Progress,
  type Spent,
  type Status,
  scopeOf,
  TreeError,
  type TreeHost,
} from './node.ts';
import { restoreProgress, saveProgress } from './progress.ts';

/** A node's host and blackboard, and where it is in its tree. */
export interface NodeContext {
  readonly host: TreeHost;
  readonly blackboard: Blackboard;
  readonly path: string;
  readonly id: number;
}

/** The clock counts whole microseconds, so a timer may wake the tree this much early. */
const TIMER_SLACK = 1e-6;

/** Every live node is of this one class, whatever its definition, which keeps the walk fast. */
export class TreeNode implements NodeHandle {
  readonly blueprint: Blueprint;
  readonly host: TreeHost;
  readonly blackboard: Blackboard;
  readonly path: string;
  readonly id: number;
  readonly children: TreeNode[] = [];
  status: NodeHandle['status'] = 'idle';
  memory: unknown;
  blame: Blame | undefined;
  /** The blackboard of the scope that it opens. */
  readonly inner: Blackboard | undefined;
  /** A child's failure that must reach any `retry` above, whatever else fails after it. */
  cutOff: Blame | undefined;
  spent: Spent | undefined;
  wouldRepeat = false;
  /** The outputs that it gets back when it carries on. */
  parked: Settings | undefined;

  readonly #parent: TreeNode | undefined;
  readonly #lastId: number;
  // Copied from the definition: definitions come in many shapes, and reading one in the walk would be slow.
  #tick: NodeDefinition['tick'];
  readonly #firstMemory: unknown;
  readonly #keepsMemory: boolean;
  #fixedInputs: Map<string, unknown> | undefined;
  #ownBlame: Blame | undefined;
  #lingers = false;
  #notified: Status | 'halted' | undefined;
  #timer: { readonly due: number; readonly alarm: Subscription } | undefined;
  #release: (() => void) | undefined;
  /** Made only when a task starts below this node. */
  #branch: Branch | undefined;

  constructor(blueprint: Blueprint, { host, blackboard, path, id }: NodeContext, parent?: TreeNode) {
    const { definition, scope, children } = blueprint;
    this.blueprint = blueprint;
    this.host = host;
    this.blackboard = blackboard;
    this.path = path;
    this.id = id;
    this.#parent = parent;
    this.inner = scope && new Blackboard(scope, blackboard);
    this.#tick = definition.tick;
    this.#firstMemory = definition.memory;
    this.#keepsMemory = definition.keepsMemory ?? false;
    this.forget();

    let lastId = id;
    const labels = children.length > 0 ? childLabels(blueprint) : [];
    for (const [index, child] of children.entries()) {
      const below = joinPath(path, labels[index] ?? '');
      const node = new TreeNode(
        child,
        { host, blackboard: this.inner ?? blackboard, path: below, id: lastId + 1 },
        this,
      );
      this.children.push(node);
      lastId = node.#lastId;
    }
    this.#lastId = lastId;
  }

  get type(): string {
    return this.blueprint.definition.name;
  }

  get name(): string {
    return this.blueprint.name ?? this.type;
  }

  get place(): Place | undefined {
    return this.blueprint.place;
  }

  get bindings(): Readonly<Record<string, Binding>> {
    return this.blueprint.inputs;
  }

  get outputKeys(): Readonly<Record<string, string>> {
    return this.blueprint.outputs;
  }

  get root(): TreeNode {
    return this.#parent?.root ?? this;
  }

  get child(): TreeNode {
    return this.children[0] as TreeNode;
  }

  get branch(): Branch {
    this.#branch ??= new Branch(this.#parent?.branch ?? this.host.scope?.branch, {
      wake: () => this.wake(),
      isConcurrent: this.blueprint.definition.concurrent,
    });
    return this.#branch;
  }

  /** Its branch, if a task has started below it in this run. */
  get openBranch(): Branch | undefined {
    return this.#branch;
  }

  /** The context in which a copy of it can run on, while the loops and the subtree around it move to their next turn. */
  apart(): NodeContext {
    const { host, blackboard, path, id } = this;
    const loopKeys: string[] = [];
    for (let above = this.#parent; above?.blackboard === blackboard; above = above.#parent)
      loopKeys.push(...Object.values(above.outputKeys));
    return { host, blackboard: blackboard.retain(loopKeys), path, id };
  }

  /** Whether a node above it has another child running, which it is likely to halt once this one runs. */
  get isReplacing(): boolean {
    const parent = this.#parent;
    if (!parent) return false;
    const { definition, startsBeforeHalting } = parent.blueprint;
    const isRival = (child: TreeNode): boolean => child !== this && child.status === 'running';
    return (!definition.concurrent && !startsBeforeHalting && parent.children.some(isRival)) || parent.isReplacing;
  }

  isUnder(type: string): boolean {
    return this.#parent !== undefined && (this.#parent.type === type || this.#parent.isUnder(type));
  }

  tick(): Status {
    if (this.status !== 'running') this.blame = undefined;
    let status: Status;
    try {
      status = this.#branch ? this.#tickIn(this.#branch) : this.#tick(this);
      if (status !== 'running' && !this.#lingers) this.#finish(status);
    } catch (error) {
      // The node may have started children, and a halt reaches only nodes that are running.
      this.status = 'running';
      throw error instanceof TreeError ? error : new TreeError(this.path, error);
    }
    this.status = status !== 'skipped' ? status : this.#lingers ? 'running' : 'idle';
    this.#lingers = false;
    if (status !== this.#notified) this.#notify(status);
    return status;
  }

  /** At its next tick, a result that `decide` gives stands in for its own. Other ticks pay nothing for this. */
  overrule(decide: () => 'success' | 'failure' | undefined): void {
    const { definition } = this.blueprint;
    this.#tick = (node) => {
      this.#tick = definition.tick;
      const result = decide();
      if (!result) return this.#tick(node);
      if (this.status === 'running') this.#catchCleanUp(() => definition.halt?.(this));
      return result === 'failure' ? this.fail('the operator forced it to fail') : result;
    };
  }

  reset(): void {
    const wasRunning = this.status === 'running';
    this.status = 'idle';
    if (wasRunning) this.#halt();
  }

  resetChildren(except?: NodeHandle): void {
    const { children } = this;
    for (let index = 0; index < children.length; index++) {
      const child = children[index] as TreeNode;
      if (child !== except) child.reset();
    }
  }

  input(name: string): unknown {
    if (this.#fixedInputs?.has(name)) return this.#fixedInputs.get(name);
    const binding = this.bindings[name];
    const { inputs, anyPorts } = this.blueprint.definition;
    const port = inputs[name];
    if (!port && anyPorts) return binding?.evaluate(this);
    if (!port) throw new Error(`${this.type} has no input "${name}"`);
    const value = binding?.evaluate(this);
    const parsed = parsePort(port, value);
    if (!parsed.ok) {
      const why = binding && value === undefined ? `Nothing has been written to ${binding.text}.` : parsed.why;
      throw new Error(`bad input "${name}". ${why}`);
    }
    if (!binding || binding.fixed) this.#fixedInputs = (this.#fixedInputs ?? new Map()).set(name, parsed.value);
    return parsed.value;
  }

  watch(name: string): unknown {
    for (const reading of this.bindings[name]?.reads ?? []) this.blackboard.entry(reading.name).watched = true;
    return this.input(name);
  }

  output(name: string, value: unknown): void {
    const key = this.blueprint.outputs[name] ?? this.bindings[name]?.key;
    if (key === undefined) return;
    const port = this.blueprint.definition.outputs[name];
    const parsed = port ? parsePort(port, value) : { ok: true as const, value };
    if (!parsed.ok) throw new Error(`bad output "${name}". ${parsed.why}`);
    this.blackboard.set(key, parsed.value);
  }

  lookUp(name: string): unknown {
    const value = this.blackboard.get(name);
    return value === undefined ? this.host.sense(name) : value;
  }

  fail(reason: string): 'failure' {
    this.blame = { path: this.path, reason };
    return 'failure';
  }

  linger(): 'skipped' {
    this.#lingers = true;
    return 'skipped';
  }

  startTimer(seconds: number): void {
    this.#timer?.alarm.unsubscribe();
    const alarm = this.host.elapsed(seconds).subscribe({ complete: () => this.wake() });
    this.#timer = { due: this.host.now() + seconds, alarm };
  }

  get isTiming(): boolean {
    return this.#timer !== undefined && this.#timer.due - this.host.now() > TIMER_SLACK;
  }

  /** Seconds until its timer runs out. */
  get timeLeft(): number | undefined {
    return this.#timer && this.isTiming ? this.#timer.due - this.host.now() : undefined;
  }

  wake(): void {
    this.host.wake();
  }

  hold(release: () => void): void {
    this.#runRelease();
    this.#release = release;
  }

  get isHolding(): boolean {
    return this.#release !== undefined;
  }

  parkOutputs(): void {
    this.parked = this.#branch?.save(true);
  }

  regainOutputs(): boolean {
    const parked = this.parked;
    this.parked = undefined;
    if (parked) restoreOutputs(parked, this.branch, scopeOf(this), false);
    return parked !== undefined;
  }

  save(activeOnly = false): Progress {
    return saveProgress(this, activeOnly);
  }

  restore(progress: Progress): void {
    restoreProgress(this, progress, false);
  }

  /** Its memory and its timer start afresh. */
  forget(): void {
    const first = this.#firstMemory;
    this.memory = typeof first === 'object' ? copyPlain(first, 'memory') : first;
    this.#timer?.alarm.unsubscribe();
    this.#timer = undefined;
  }

  /** A node fails if an output that it has set fails, and waits while one is being restored. */
  #tickIn({ failure, awaited }: Branch): Status {
    if (failure === undefined) return awaited.size > 0 ? 'running' : this.#tick(this);
    this.#catchCleanUp(() => this.blueprint.definition.halt?.(this));
    this.resetChildren();
    return this.fail(failure);
  }

  #handOnSpent(): void {
    this.wouldRepeat = this.spent === 'begun' || (this.#branch?.isSpent === true && this.children.length === 0);
    if (!this.wouldRepeat) return;
    this.spent = undefined;
    if (this.#parent) this.#parent.spent = 'begun';
  }

  #endBranch(outcome: Outcome): void {
    this.#branch?.end(outcome);
    this.#branch = undefined;
  }

  #finish(status: Exclude<Status, 'running'>): void {
    if (status === 'failure') {
      this.#ownBlame ??= { path: this.path, reason: `${this.name} failed` };
      this.blame ??= this.#ownBlame;
      if (this.cutOff && !isCutOff(this.blame.reason))
        this.blame = {
          ...this.blame,
          reason: `${this.blame.reason}. Before that, ${this.cutOff.path}: ${this.cutOff.reason}`,
        };
      if (this.#parent) this.#parent.blame = this.blame;
      // A plain failure is never a cut-off, and searching its reason would slow every failed condition.
      if (this.#parent && this.blame !== this.#ownBlame && isCutOff(this.blame.reason))
        this.#parent.cutOff = this.blame;
    } else if (status !== 'success' && status !== 'skipped') {
      throw new TypeError(`tick must return success, failure, running or skipped, not ${show(status)}`);
    }
    this.cutOff = undefined;
    if (this.#release) this.#runRelease();
    if (!this.#keepsMemory) {
      this.resetChildren();
      this.forget();
    }
    this.#handOnSpent();
    if (this.#branch) this.#endBranch(status === 'failure' ? status : 'success');
  }

  #halt(): void {
    this.#catchCleanUp(() => this.blueprint.definition.halt?.(this));
    this.resetChildren();
    this.#runRelease();
    this.#handOnSpent();
    this.#endBranch('halted');
    this.cutOff = undefined;
    if (!this.#keepsMemory) this.forget();
    if (this.#notified !== 'skipped') this.#notify('halted');
  }

  #runRelease(): void {
    const release = this.#release;
    this.#release = undefined;
    if (release) this.#catchCleanUp(release);
  }

  /** A clean-up that throws must not keep the rest of the tree from halting. */
  #catchCleanUp(cleanUp: () => void): void {
    try {
      cleanUp();
    } catch (error) {
      this.host.warn(this.path, `its clean-up threw: ${messageOf(error)}`);
    }
  }

  #notify(status: Status | 'halted'): void {
    this.#notified = status;
    this.host.observe?.(this, status);
  }
}
