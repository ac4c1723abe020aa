import type { Property } from './property.ts';
import { IntList, StateStore } from './state-store.ts';
import type { Effect, TeamGraph } from './team-graph.ts';

/** The steps of so many states are stored together, which is faster. */
const BATCH = 16;

export interface Budget {
  readonly maxStates: number;
  /** By `performance.now`. */
  readonly deadline: number;
}

/** A step between two of the team's states. The steps by which robots start have no `from`. */
export interface Edge {
  readonly from: number | undefined;
  readonly to: number;
  readonly effect: Effect;
}

/** A breadth-first search of a team's states. They are numbered in the order found, so a lower number is never farther. */
export class Search {
  readonly graph: TeamGraph;
  readonly property: Property;
  readonly store: StateStore;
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

  constructor(graph: TeamGraph, property: Property, budget: Budget) {
    this.graph = graph;
    this.store = new StateStore(graph.width);
    this.property = property;
    this.#newRow = new Int32Array(graph.width);
    const all = graph.starts();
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
    const starts = (this.#starts.get(to) ?? []).map((effect) => ({ from: undefined, to, effect }));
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
    this.graph.expand(row, (next, effect) => {
      if (next && this.property.allows(row, effect, next)) edges.push({ from, to: this.store.add(next), effect });
    });
    return edges;
  }

  /** The states that can follow a state without a fault, itself included, nearest first, each with the one before it. */
  futureOf(state: number, until: (state: number) => boolean = () => false): Map<number, number> {
    const future = new Map([[state, -1]]);
    for (const from of future.keys()) {
      if (until(from)) break;
      if (from >= this.#firstTarget.length - 1) continue;
      for (let edge = this.#firstTarget.at(from); edge < this.#firstTarget.at(from + 1); edge++)
        if (!future.has(this.#targets.at(edge))) future.set(this.#targets.at(edge), from);
    }
    return future;
  }

  #isEnd(row: Int32Array): boolean {
    return this.property.endsAtGoal && this.property.isGoal(row);
  }

  #meet(state: number, parent: number): void {
    this.#parents.push(parent);
    const row = this.store.read(state, this.#newRow);
    if (this.property.isGoal(row)) this.#goalsAndFrontier.push(state);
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
    while (state < store.size) {
      if (store.size > maxStates) this.spent = 'maxStates';
      else if (performance.now() > deadline) this.spent = 'deadline';
      if (this.spent) break;
      const first = state;
      for (; state < store.size && ends.length < BATCH && store.size + counts.length <= maxStates; state++) {
        if (!this.#isEnd(store.read(state, row))) graph.expand(row, visit);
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

/**
 * Marks with 1 each of `size` states from which one of `ends` can be reached. The steps from a state are those of
 * `targets` from its place in `firstTarget` up to the next state's.
 */
function statesReaching(ends: IntList, size: number, firstTarget: IntList, targets: IntList): Uint8Array {
  const marked = new Uint8Array(size);
  for (let index = 0; index < ends.length; index++) marked[ends.at(index)] = 1;

  // Most ways lead away from the start, so one sweep from the far end leaves few states open.
  const open = new IntList();
  for (let state = firstTarget.length - 2; state >= 0; state--) {
    for (let edge = firstTarget.at(state); marked[state] === 0 && edge < firstTarget.at(state + 1); edge++)
      marked[state] = marked[targets.at(edge)] as number;
    if (marked[state] === 0) open.push(state);
  }

  const eachOpenStep = (visit: (source: number, target: number) => void): void => {
    for (let index = 0; index < open.length; index++) {
      const state = open.at(index);
      for (let edge = firstTarget.at(state); edge < firstTarget.at(state + 1); edge++) visit(state, targets.at(edge));
    }
  };
  const firstSource = new Int32Array(size + 1);
  eachOpenStep((_, target) => (firstSource[target] as number)++);
  for (let state = 1; state <= size; state++) (firstSource[state] as number) += firstSource[state - 1] as number;
  const sources = new Int32Array(firstSource[size] as number);
  eachOpenStep((source, target) => {
    sources[--(firstSource[target] as number)] = source;
  });

  // Their steps are now turned round, to be walked back from every marked state.
  const queue = new IntList();
  for (let state = 0; state < size; state++) if (marked[state] === 1) queue.push(state);
  for (let index = 0; index < queue.length; index++) {
    const state = queue.at(index);
    for (let edge = firstSource[state] as number; edge < (firstSource[state + 1] as number); edge++) {
      const source = sources[edge] as number;
      if (marked[source] === 0) queue.push(source);
      marked[source] = 1;
    }
  }
  return marked;
}
