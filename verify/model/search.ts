import type { Reading } from '../../language/situation.ts';
import type { Effect } from './effects.ts';
import { Independence } from './independence.ts';
import { type Property, waysOut } from './property.ts';
import { statesReaching } from './reaching.ts';
import { IntList, StateStore, type Store } from './state-store.ts';
import { SymmetricStore } from './symmetric-store.ts';
import type { TeamGraph } from './team-graph.ts';

/** The steps of so many states are stored together, which is faster. */
const BATCH = 16;

export interface Budget {
  readonly maxStates: number;
  /** By `performance.now`. */
  readonly deadline: number;
}

export interface Reductions {
  /** With all that the claims read, steps that are independent are taken in one order only. */
  readonly readings?: readonly Reading[];
  /** The robots that can take each other's places. */
  readonly like?: readonly string[] | undefined;
}

/** A step between two rows. The steps by which robots start have nothing `before` them. */
export interface Stride {
  readonly before: Int32Array | undefined;
  readonly after: Int32Array;
  readonly effect: Effect;
}

/** The same between two states of a search. */
export interface Edge extends Stride {
  readonly from: number | undefined;
  readonly to: number;
}

/** A breadth-first search of a team's states. They are numbered in the order found, so a lower number is never farther. */
export class Search {
  readonly graph: TeamGraph;
  readonly property: Property;
  readonly reductions: Reductions;
  readonly store: Store;
  /** The search for each of the mission's goals, by name. */
  readonly goals = new Map<string, Search>();
  /** For each invariant that does not always hold, the nearest state where it does not. */
  readonly broken = new Map<string, number>();
  /** Which part of the budget ran out, if any did. */
  spent: keyof Budget | undefined;
  readonly #starts = new Map<number, readonly Effect[]>();
  readonly #parents = new IntList();
  /** The steps that count as a way out: all targets in one list, and where each state's own begin. */
  readonly #targets = new IntList();
  readonly #firstTarget = new IntList();
  /** The goals, and the unexplored states, which are assumed to reach one. */
  readonly #goalsAndFrontier = new IntList();
  readonly #newRow: Int32Array;
  readonly #canFinish: Uint8Array;

  readonly #steps: Pick<TeamGraph, 'expand'>;
  readonly #budget: Budget;
  readonly #seconds: number;
  readonly #stopsAtGoal: boolean;
  /** The first state found that is a goal. */
  nearestGoal: number | undefined;

  /** With `from`, it starts there and stops at the first goal. */
  constructor(graph: TeamGraph, property: Property, budget: Budget, reductions: Reductions, from?: Int32Array) {
    const { readings, like = [] } = reductions;
    this.graph = graph;
    this.reductions = reductions;
    this.store = like.length > 1 ? new SymmetricStore(graph, like) : new StateStore(graph.width);
    this.#steps = readings ? new Independence(graph, property, readings) : graph;
    this.#budget = budget;
    this.#seconds = Math.max(1, (budget.deadline - performance.now()) / 1000);
    this.#stopsAtGoal = from !== undefined;
    this.property = property;
    this.#newRow = new Int32Array(graph.width);
    const all = from ? [{ row: from, effects: [] }] : graph.starts();
    const allowed = all.filter(({ row, effects }) =>
      effects.every((effect) => property.allows(undefined, effect, row)),
    );
    // With no start at all, the property would be met for want of states.
    for (const { row, effects } of allowed.length > 0 ? allowed : all) {
      const state = this.store.add(row);
      if (this.#starts.has(state)) continue;
      this.#starts.set(state, effects);
      this.#meet(state, -1);
    }
    this.#explore(budget);
    this.#canFinish = statesReaching(this.#goalsAndFrontier, this.store.size, this.#firstTarget, this.#targets);
  }

  /** True only if that is certain, even when the search is incomplete. */
  isStuck(state: number): boolean {
    return this.#canFinish[state] === 0;
  }

  /** Whether it is stuck, and the state before it on its shortest trace is not. */
  isPointOfNoReturn(state: number): boolean {
    return this.isStuck(state) && !this.isStuck(this.#parents.at(state));
  }

  /** A shortest way from the start. */
  pathTo(state: number): Edge[] {
    const path: Edge[] = [];
    let to = state;
    for (let from = this.#parents.at(to); from >= 0; to = from, from = this.#parents.at(to))
      path.push(this.edgesFrom(from).find((edge) => edge.to === to) as Edge);
    const after = this.store.read(to);
    const starts = (this.#starts.get(to) ?? []).map((effect) => ({
      from: undefined,
      to,
      before: undefined,
      after,
      effect,
    }));
    return [...starts, ...path.reverse()];
  }

  get starts(): ReadonlyMap<number, readonly Effect[]> {
    return this.#starts;
  }

  /** The steps from a state that has been explored. */
  edgesFrom(from: number): Edge[] {
    const edges: Edge[] = [];
    const row = this.store.read(from);
    if (from >= this.#firstTarget.length - 1 || this.#isEnd(row)) return edges;
    this.#steps.expand(row, (next, effect) => {
      if (!next || !this.property.allows(row, effect, next)) return;
      edges.push({ from, to: this.store.add(next), before: row, after: next.slice(), effect });
    });
    return edges;
  }

  /** A search of the ways on from a row, which need not be one of this search's. It stops at the first goal. */
  waysFrom(row: Int32Array, maxStates = this.#budget.maxStates, like = this.reductions.like): Search {
    const budget = { maxStates, deadline: performance.now() + this.#seconds * 1000 };
    return new Search(this.graph, waysOut(this.property), budget, { ...this.reductions, like }, row);
  }

  #isEnd(row: Int32Array): boolean {
    return this.property.endsAtGoal && this.property.isGoal(row);
  }

  #meet(state: number, parent: number): void {
    this.#parents.push(parent);
    const row = this.store.read(state, this.#newRow);
    if (this.property.isGoal(row)) {
      this.#goalsAndFrontier.push(state);
      this.nearestGoal ??= state;
    }
    for (const { name, holds } of this.property.invariants)
      if (!this.broken.has(name) && !this.graph.holds(holds, row)) this.broken.set(name, state);
  }

  #explore({ maxStates, deadline }: Budget): void {
    const { property, graph, store } = this;
    const row = new Int32Array(graph.width);
    const [ends, counts] = [new IntList(), new IntList()];
    let state = 0;
    const visit = (next: Int32Array | undefined, effect: Effect): void => {
      if (!property.allows(row, effect, next)) return;
      if (next) {
        store.stage(next);
        counts.push(property.countsOn(row, effect) ? 1 : 0);
      } else this.#goalsAndFrontier.push(state);
    };
    while (state < store.size && !(this.#stopsAtGoal && this.nearestGoal !== undefined)) {
      if (store.size > maxStates) this.spent = 'maxStates';
      else if (performance.now() > deadline) this.spent = 'deadline';
      if (this.spent) break;
      const first = state;
      for (; state < store.size && ends.length < BATCH && store.size + counts.length <= maxStates; state++) {
        if (!this.#isEnd(store.read(state, row))) this.#steps.expand(row, visit);
        ends.push(counts.length);
      }
      this.#link(first, ends, counts);
      ends.length = 0;
      counts.length = 0;
    }
    this.#firstTarget.push(this.#targets.length);
    for (; state < store.size; state++) this.#goalsAndFrontier.push(state);
  }

  /** Stores the staged steps of the states from `first` on: where each state's steps end, and whether each one counts. */
  #link(first: number, ends: IntList, counts: IntList): void {
    const targets = this.store.addStaged();
    for (let state = first, edge = 0; state < first + ends.length; state++) {
      this.#firstTarget.push(this.#targets.length);
      for (const end = ends.at(state - first); edge < end; edge++) {
        const target = targets.at(edge);
        if (target === this.#parents.length) this.#meet(target, state);
        if (target !== state && counts.at(edge) === 1) this.#targets.push(target);
      }
    }
  }
}
