import type { Saved } from '../../../core/kernel/savepoint.ts';
import { nodesOf } from '../../../trees/blueprint.ts';
import type { Progress } from '../../../trees/node.ts';
import { storedCursor } from '../../../trees/nodes/sequences.ts';
import { NODES } from '../../../trees/tree-keeper.ts';
import { pairSteps } from './pair.ts';
import { isOnce } from './repeats.ts';
import { ancestorsOf, cursorOf, hasEnded, isCleanUp, isRunning, isSame, leavesOf, type Step } from './step.ts';

type Own = Omit<Progress, 'children'>;
const FRESH: Own = { status: 'idle', isFresh: true };
/** When one of these is edited, the time that it was waiting for is no longer meant. */
const TIMERS = ['timeout', 'delay', 'cooldown', 'rate', 'schedule', 'deadline'];

/** Gives the nodes of a changed tree the progress of the nodes that they were. */
export class ProgressCarrier {
  /** For each old node, what it has become. */
  readonly pairs: ReadonlyMap<Step, Step>;
  /** The old nodes whose own progress goes on. */
  readonly carried = new Set<Step>();
  readonly #origins: ReadonlyMap<Step, Step>;

  constructor(before: Step, after: Step) {
    this.pairs = pairSteps(before, after);
    this.#origins = new Map([...this.pairs].map(([old, young]) => [young, old]));
    this.#carry(after, nodesOf(before).some(isRunning) && this.#hasBegun(after));
    for (const old of nodesOf(before)) if (!this.carried.has(old)) this.#handOverOutputs(old);
  }

  /** `isEntered`: whether the tree is inside this node at present. */
  #carry(step: Step, isEntered: boolean): void {
    const old = this.#origins.get(step);
    if (old && isSame(old, step) && (isEntered ? isRunning(old) : !isRunning(old) && !hasEnded(old)))
      this.#copy(old, step);
    else this.#rebuild(old, step, isEntered);
  }

  #rebuild(old: Step | undefined, step: Step, isEntered: boolean): void {
    const cursor = isEntered && step.role === 'sequence' ? this.#cursorIn(step) : undefined;
    const own = old && (isEntered && isRunning(old) ? this.#running(old, step) : this.#lasting(old, step));
    if (old && own) this.carried.add(old);
    for (const [index, child] of step.children.entries()) {
      const goesOn = cursor === undefined ? this.#isLive(child) || step.children.length === 1 : index === cursor;
      this.#carry(child, isEntered && goesOn && this.#hasBegun(child));
      if (isEntered && (step.type === 'parallel' || own?.status === 'running')) this.#keepEnding(child);
    }
    const place = cursor !== undefined && {
      status: 'running' as const,
      memory: storedCursor.encode({ currentChild: cursor, anyRan: cursor > 0 }),
      ...this.#spentBefore(step, cursor),
    };
    // A node that is new above a running one is left idle. Its first tick starts it, and finds its child under way.
    if (own || place || step.children.some(({ progress }) => progress))
      set(step, { ...(own ?? (place || FRESH)), ...place });
  }

  #copy(old: Step, step: Step): void {
    this.carried.add(old);
    step.progress = old.progress;
    step.saved = old.saved && isCleanUp(old) ? renumber(old.saved, old, step) : old.saved;
    for (const [index, child] of step.children.entries()) this.#copy(old.children[index] as Step, child);
  }

  /** What a node that runs takes into its changed self. Nothing, if it must start afresh. */
  #running(old: Step, step: Step): Own | undefined {
    const own = old.progress as Own;
    if (old.role === 'skill' && step.role === 'skill') {
      // The skill itself knows whether it may start again.
      step.saved = old.saved?.own ? { own: { ...old.saved.own, kept: undefined, isEdited: true } } : undefined;
      return own;
    }
    if (step.children.length === 0) return step.keepsMemory && old.keepsMemory ? own : undefined;
    if (TIMERS.includes(step.type) && old.hash !== step.hash) return undefined;
    if (step.type === 'parallel') return { ...own, memory: { skipped: [] } };
    const namesNoChild = own.memory === undefined || step.role === 'sequence' || step.type === 'scheduler';
    return namesNoChild || step.children.length === 1 || this.#keepsOrder(old, step) ? own : undefined;
  }

  /** What a node keeps from one run of it to the next. */
  #lasting(old: Step, step: Step): Own | undefined {
    const { memory, timer, entries, isFresh } = old.progress ?? FRESH;
    // These remember a place among children that have changed.
    if (isFresh || step.role === 'sequence' || step.type === 'resumable') return undefined;
    if (old.hash !== step.hash && (entries || TIMERS.includes(step.type))) return undefined;
    if (entries) return isRunning(old) ? undefined : { status: 'idle', memory, entries };
    const fits = step.children.length <= 1 || this.#keepsOrder(old, step);
    return step.keepsMemory && fits ? { status: 'idle', memory, timer } : undefined;
  }

  /** Whether an index into the old node's children means the same child of the new one. */
  #keepsOrder(old: Step, step: Step): boolean {
    const staysPut = (child: Step, index: number): boolean =>
      leavesOf(child).every((leaf) => {
        const young = this.pairs.get(leaf);
        const holder = young && [young, ...ancestorsOf(young)].find(({ parent }) => parent === step);
        return !holder || holder === step.children[index];
      });
    return old.children.length <= step.children.length && old.children.every(staysPut);
  }

  /** A sequence goes on at the first child that runs or is still owed, and passes over new ones before what is done. */
  #cursorIn({ children }: Step): number {
    const first = children.findIndex((child) => this.#isLive(child) || this.#standings(child).includes('owed'));
    if (first >= 0 && this.#hasBegun(children[first] as Step)) return first;
    const earlier = first < 0 ? children : children.slice(0, first);
    const last = earlier.findLastIndex((child) => this.#standings(child).includes('done'));
    return last + 1;
  }

  /** However its steps are grouped now, a `retry` above must learn of an at-most-once step that a sequence has passed. */
  #spentBefore({ children, keepsMemory }: Step, cursor: number): Pick<Own, 'spent'> {
    const passed = children.slice(0, cursor).flatMap((child) => this.#oldLeavesOf(child));
    const isSpent = (leaf: Step): boolean => isOnce(leaf) && ancestorsOf(leaf).some(({ progress }) => progress?.spent);
    return passed.some(isSpent) ? { spent: keepsMemory ? 'passed' : 'begun' } : {};
  }

  /** A parent such as `parallel` tells by their statuses which of its children have ended. */
  #keepEnding(child: Step): void {
    const standings = this.#standings(child);
    if (child.parent?.role === 'sequence' || this.#isLive(child) || standings.includes('owed')) return;
    const ended = this.#oldLeavesOf(child)
      .flatMap((leaf) => [leaf, ...ancestorsOf(leaf)])
      .findLast(hasEnded);
    if (!ended || child.parent?.children.length === 1) return;
    this.#carry(child, false);
    set(child, { ...(child.progress ?? FRESH), status: ended.progress?.status ?? 'idle' });
  }

  /** Outputs that a node had set stay on while any step of it goes on, though it is gone itself. */
  #handOverOutputs(old: Step): void {
    const { latched } = old.progress ?? FRESH;
    const heir = latched && nodesOf(old).find((below) => isRunning(below) && this.carried.has(below));
    const owner = heir && this.pairs.get(heir)?.parent;
    if (owner?.progress) set(owner, { ...owner.progress, latched: { ...latched, ...owner.progress.latched } });
  }

  /** Whether it holds the innermost running node that is still there. */
  #isLive(step: Step): boolean {
    const old = this.#origins.get(step);
    const goesOnBelow = (below: Step): boolean => below !== old && isRunning(below) && this.pairs.has(below);
    if (old && isRunning(old) && !nodesOf(old).some(goesOnBelow)) return true;
    return step.children.some((child) => this.#isLive(child));
  }

  #hasBegun(step: Step): boolean {
    return nodesOf(step).some((it) => isRunning(this.#origins.get(it))) || this.#standings(step).includes('done');
  }

  #oldLeavesOf(step: Step): Step[] {
    return leavesOf(step).flatMap((leaf) => this.#origins.get(leaf) ?? []);
  }

  /** Of the leaves that it has from the old tree, but for those that ran. */
  #standings(step: Step): ('done' | 'owed')[] {
    return this.#oldLeavesOf(step).flatMap((leaf) => (isRunning(leaf) ? [] : isDone(leaf) ? 'done' : 'owed'));
  }
}

/** Whether the present run of its tree has passed it. */
function isDone(step: Step): boolean {
  const { parent } = step;
  if (!parent) return false;
  if (!isRunning(parent)) return isDone(parent);
  return parent.role === 'sequence' ? parent.children.indexOf(step) < cursorOf(parent) : hasEnded(step);
}

function set(step: Step, own: Own): void {
  step.progress = { ...own, children: step.children.map(({ progress }) => progress ?? null) };
}

/** A clean-up's tasks are saved by their ids, which shift with all that comes before them in the tree. */
export function renumber(cleanUp: Saved, old: Step, step: Step): Saved {
  const nodes = cleanUp.below?.[NODES];
  if (!nodes?.below) return cleanUp;
  const [then, now] = [nodesOf(old), nodesOf(step)];
  const below = Object.entries(nodes.below).map(([key, saved]): [string, Saved] => {
    const index = Number(key) - old.id;
    const [inner, young] = [then[index], now[index]];
    if (!inner || !young) return [key, saved];
    return [String(young.id), inner !== old && isCleanUp(inner) ? renumber(saved, inner, young) : saved];
  });
  return { ...cleanUp, below: { ...cleanUp.below, [NODES]: { ...nodes, below: Object.fromEntries(below) } } };
}
