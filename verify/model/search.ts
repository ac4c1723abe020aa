import type { Claims } from '../../language/claims.ts';
import { IntList, StateStore } from './state-store.ts';
import { hasEnded } from './step.ts';
import type { Effect, TeamGraph } from './team-graph.ts';

export interface Budget {
  readonly maxStates: number;
  readonly maxSeconds: number;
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
  readonly store: StateStore;
  /** For each invariant that does not always hold, the nearest state where it does not. */
  readonly broken = new Map<string, number>();
  /** Which part of the budget ran out, if any did. */
  spent: keyof Budget | undefined;
  readonly #claims: Claims | undefined;
  readonly #starts = new Map<number, readonly Effect[]>();
  readonly #parents = new IntList();
  /** The steps that count as a way out: all targets in one list, and where each state's own begin. */
  readonly #targets = new IntList();
  readonly #firstTarget = new IntList();
  /** The goals, and the states whose future is not known, which must be given the benefit of the doubt. */
  readonly #hopeful = new IntList();
  #canFinish = new Uint8Array();

  constructor(graph: TeamGraph, claims: Claims | undefined, budget: Budget) {
    this.graph = graph;
    this.store = new StateStore(graph.width);
    this.#claims = claims;
    for (const { row, effects } of graph.starts()) {
      const state = this.#add(row, -1);
      if (!this.#starts.has(state)) this.#starts.set(state, effects);
    }
    this.#explore(budget);
    this.#markWaysOut();
  }

  isGoal(row: Int32Array): boolean {
    if (this.#claims?.home) return this.graph.holds(this.#claims.home, row);
    for (let robot = 0; robot < this.graph.robots.length; robot++)
      if (!hasEnded(this.graph.local(row, robot))) return false;
    return true;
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
    if (from >= this.#firstTarget.length - 1) return edges;
    this.graph.expand(
      this.store.read(from),
      (row, effect) => row && edges.push({ from, to: this.store.add(row), effect }),
    );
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

  #add(row: Int32Array, parent: number): number {
    const state = this.store.add(row);
    if (state < this.#parents.length) return state;
    this.#parents.push(parent);
    if (this.isGoal(row)) this.#hopeful.push(state);
    for (const { name, holds } of this.#claims?.invariants ?? [])
      if (!this.broken.has(name) && !this.graph.holds(holds, row)) this.broken.set(name, state);
    return state;
  }

  #explore({ maxStates, maxSeconds }: Budget): void {
    const deadline = performance.now() + maxSeconds * 1000;
    const row = new Int32Array(this.graph.width);
    let state = 0;
    const visit = (next: Int32Array | undefined, { isFault }: Effect): void => {
      const target = next ? this.#add(next, state) : state;
      if (!next) this.#hopeful.push(state);
      // A fault is no way to finish, or a robot that runs any skill could never be stuck.
      else if (target !== state && !isFault) this.#targets.push(target);
    };
    for (; state < this.store.size; state++) {
      if (this.store.size > maxStates) this.spent = 'maxStates';
      else if (state % 16 === 0 && performance.now() > deadline) this.spent = 'maxSeconds';
      if (this.spent) break;
      this.#firstTarget.push(this.#targets.length);
      this.graph.expand(this.store.read(state, row), visit);
    }
    this.#firstTarget.push(this.#targets.length);
    for (; state < this.store.size; state++) this.#hopeful.push(state);
  }

  /** Turns the steps round, and walks back from every hopeful state. */
  #markWaysOut(): void {
    const { size } = this.store;
    const [targets, explored] = [this.#targets, this.#firstTarget.length - 1];
    const firstSource = new Int32Array(size + 1);
    for (let edge = 0; edge < targets.length; edge++) (firstSource[targets.at(edge)] as number)++;
    for (let state = 1; state <= size; state++) (firstSource[state] as number) += firstSource[state - 1] as number;
    const sources = new Int32Array(targets.length);
    for (let state = 0; state < explored; state++)
      for (let edge = this.#firstTarget.at(state); edge < this.#firstTarget.at(state + 1); edge++)
        sources[--(firstSource[targets.at(edge)] as number)] = state;

    const [marked, queue] = [new Uint8Array(size), this.#hopeful];
    for (let index = 0; index < queue.length; index++) marked[queue.at(index)] = 1;
    for (let index = 0; index < queue.length; index++) {
      const state = queue.at(index);
      for (let edge = firstSource[state] as number; edge < (firstSource[state + 1] as number); edge++) {
        const source = sources[edge] as number;
        if (marked[source] === 0) queue.push(source);
        marked[source] = 1;
      }
    }
    this.#canFinish = marked;
  }
}
