import type { Edge, Search } from './search.ts';
import type { Step } from './step.ts';

/** What a rule that one thing leads to another rests on. */
export const FAIRNESS = [
  'a timer that is set runs out, and a skill that can succeed ends, unless it is halted or started anew first',
  'a message is not in flight for ever, and one that is sent again and again arrives again and again',
  'a condition on sensors that a robot waits for comes true',
  'nothing makes the environment send an event, or a skill emit or send one',
];

/** Something that a fair run does not put off for ever. */
interface Duty {
  readonly key: string;
  /** A strong duty must be done if it can be again and again, and a weak one only if it can be all the time. */
  readonly isStrong: boolean;
}

function dutyOf(step: Step): Duty | undefined {
  const duty = (...parts: unknown[]): Duty => ({
    key: JSON.stringify([step.robot, ...parts]),
    isStrong: step.kind === 'arrives' || step.kind === 'granted',
  });
  if (step.kind === 'arrives') return duty({ ...step.parcel, ticket: undefined });
  if (step.kind === 'succeeds' || step.kind === 'fails') return duty(step.path);
  if (step.kind === 'granted') return duty(step.path, step.things);
  if (step.kind === 'timer') return duty(step.path, step.id ?? step.name);
  return step.kind === 'tick' ? duty() : undefined;
}

/** The duties that can be done in a state. A skill's failure does one, but is never due. */
const dueAmong = (edges: readonly Edge[]): Duty[] =>
  edges.flatMap(({ effect: { step } }) => (step.kind !== 'fails' && dutyOf(step)) || []);

/** The keys of the duties that a step does, or puts off in good faith: a watchdog that is reset for ever need not fire. */
function doneBy({ effect: { step, begun } }: Edge): string[] {
  const { robot } = step;
  const skills = begun.skills.map((path): Step => ({ robot, kind: 'succeeds', skill: '', path }));
  return [step, ...skills, ...begun.timers.map((timer) => ({ robot, ...timer }))].flatMap(
    (one) => dutyOf(one)?.key ?? [],
  );
}

/** The runs that never leave some of a search's states, and are fair. A run may also stand still where nothing is due. */
export class FairRuns {
  readonly #search: Search;
  /** For each state that such a run can come back to for ever, its strongly connected component. */
  readonly #components = new Map<number, ReadonlySet<number>>();

  /** The emptiness check of a Streett automaton: a component sheds the states in which a strong duty is neglected. */
  constructor(search: Search, states: ReadonlySet<number>) {
    this.#search = search;
    const open = [states];
    for (let part = open.pop(); part; part = open.pop()) {
      for (const component of componentsOf(part, (state) => search.edgesFrom(state).map(({ to }) => to))) {
        const neglected = this.#neglected(component, ({ to }) => component.has(to));
        if (neglected.length === 0) for (const state of component) this.#components.set(state, component);
        else if (neglected.every(({ isStrong }) => isStrong)) {
          const keys = new Set(neglected.map(({ key }) => key));
          open.push(new Set([...component].filter((state) => !this.#due(state).some(({ key }) => keys.has(key)))));
        }
      }
    }
  }

  has(state: number): boolean {
    return this.#components.has(state);
  }

  /** A fair loop from one of its states back to that. It is empty if the team can stand still there. */
  loopFrom(start: number): Edge[] {
    const component = this.#components.get(start) as ReadonlySet<number>;
    const inside = (state: number): Edge[] => this.#search.edgesFrom(state).filter(({ to }) => component.has(to));
    const loop: Edge[] = [];
    const extend = (isWanted: (edge: Edge) => boolean): void =>
      void loop.push(...wayTo(loop.at(-1)?.to ?? start, inside, isWanted));
    for (;;) {
      const taken = new Set(loop.map(({ from, effect }) => JSON.stringify([from, effect.step])));
      const visited = new Set([start, ...loop.map(({ to }) => to)]);
      const [duty] = this.#neglected(visited, ({ from, effect }) => taken.has(JSON.stringify([from, effect.step])));
      const isExcused = ({ to }: Edge): boolean =>
        !duty?.isStrong && !this.#due(to).some(({ key }) => key === duty?.key);
      if (duty) extend((edge) => doneBy(edge).includes(duty.key) || isExcused(edge));
      else if ((loop.at(-1)?.to ?? start) === start) return loop;
      else extend(({ to }) => to === start);
    }
  }

  #due(state: number): Duty[] {
    return dueAmong(this.#search.edgesFrom(state));
  }

  /** The duties that a run neglects if it visits these states, and takes the steps that pass `isTaken`, for ever. */
  #neglected(states: ReadonlySet<number>, isTaken: (edge: Edge) => boolean): Duty[] {
    const due = new Map<string, { duty: Duty; states: number }>();
    const done = new Set<string>();
    for (const state of states) {
      const edges = this.#search.edgesFrom(state);
      for (const key of edges.filter(isTaken).flatMap(doneBy)) done.add(key);
      for (const [key, duty] of new Map(dueAmong(edges).map((one) => [one.key, one])))
        due.set(key, { duty, states: (due.get(key)?.states ?? 0) + 1 });
    }
    return [...due.values()].flatMap(({ duty, states: count }) =>
      !done.has(duty.key) && (duty.isStrong || count === states.size) ? [duty] : [],
    );
  }
}

/** A shortest way from a state that ends with a wanted step. There must be one. */
function wayTo(start: number, edgesFrom: (state: number) => Edge[], isWanted: (edge: Edge) => boolean): Edge[] {
  const reachedBy = new Map<number, Edge | undefined>([[start, undefined]]);
  for (const state of reachedBy.keys()) {
    for (const edge of edgesFrom(state)) {
      if (!isWanted(edge)) {
        if (!reachedBy.has(edge.to)) reachedBy.set(edge.to, edge);
        continue;
      }
      const way: Edge[] = [];
      for (let last: Edge | undefined = edge; last; last = reachedBy.get(last.from as number)) way.push(last);
      return way.reverse();
    }
  }
  throw new Error('A fair component lacks a step that it was found to have.');
}

/** The strongly connected components of some states, by Gabow's path-based search, without recursion. */
function* componentsOf(states: ReadonlySet<number>, next: (state: number) => number[]): Generator<Set<number>> {
  /** A state's place on the stack, until it has its component. */
  const places = new Map<number, number>();
  const [stack, roots]: [number[], number[]] = [[], []];
  const path: { state: number; targets: number[] }[] = [];
  const enter = (state: number): void => {
    places.set(state, stack.length);
    roots.push(stack.length);
    stack.push(state);
    path.push({ state, targets: next(state).filter((target) => states.has(target)) });
  };
  for (const start of states) {
    if (!places.has(start)) enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const target = top.targets.pop();
      if (target === undefined) {
        path.pop();
        if (roots.at(-1) !== places.get(top.state)) continue;
        const component = stack.splice(roots.pop() as number);
        for (const state of component) places.set(state, Number.POSITIVE_INFINITY);
        yield new Set(component);
      } else if (!places.has(target)) enter(target);
      else while ((roots.at(-1) as number) > (places.get(target) as number)) roots.pop();
    }
  }
}
