import { Flips } from './flips.ts';
import { goalsOf } from './goals.ts';
import { describeStimulus, type MachinePath } from './path.ts';
import { historyOf, type PredictedState, type Prediction } from './prediction.ts';
import type { Outcome } from './variations.ts';

/** Once all is reached, the search ends after so many steps without a new goal: more while a guard has gone one way only. */
const PATIENCE = { done: 2000, oneWay: 10_000 };

/** The steps that were each the first to show some goal. */
export class Findings {
  /** The states and transitions that no step has reached. */
  readonly missing: Map<object, string>;
  readonly #prediction: Prediction;
  readonly #flips: Flips;
  readonly #neverFailed: Set<object>;
  readonly #shown = new Set<string>();
  readonly #found: { situation: PredictedState; goals: string[]; name: string }[] = [];
  #stepsSinceNews = 0;

  constructor(prediction: Prediction) {
    this.#prediction = prediction;
    this.missing = new Map<object, string>([...prediction.items.states, ...prediction.items.transitions]);
    this.#flips = new Flips(prediction.spy);
    this.#neverFailed = new Set(prediction.spy.guards.keys());
  }

  get isDone(): boolean {
    return this.missing.size === 0 && this.#stepsSinceNews > PATIENCE[this.#neverFailed.size > 0 ? 'oneWay' : 'done'];
  }

  /** Tells whether it shows anything new. */
  add(outcome: Outcome): boolean {
    this.#stepsSinceNews++;
    return [outcome, ...this.#flips.completedBy(outcome.situation)].filter((each) => this.#keepIfNew(each)).length > 0;
  }

  #keepIfNew({ situation, edge }: Outcome): boolean {
    const goals = [...goalsOf(situation, this.#prediction), ...(edge ? [edge] : [])].filter(
      (goal) => !this.#shown.has(goal),
    );
    if (goals.length === 0) return false;
    this.#stepsSinceNews = 0;
    for (const goal of goals) this.#shown.add(goal);
    this.#found.push({ situation, goals, name: this.#nameOf(situation) });
    for (const item of situation.reached) this.missing.delete(item);
    for (const { transition, holds } of situation.decisions) if (!holds) this.#neverFailed.delete(transition);
    return true;
  }

  /** Leaves out each path whose goals the longer ones show on their way. */
  paths(): MachinePath[] {
    const [shown, passed] = [new Set<string>(), new Set<PredictedState>()];
    const byLength = this.#found.toSorted((a, b) => a.situation.depth - b.situation.depth);
    const needed = byLength.reverse().filter(({ situation, goals }) => {
      if (passed.has(situation) || goals.every((goal) => shown.has(goal))) return false;
      for (const step of historyOf(situation)) {
        passed.add(step);
        for (const goal of goalsOf(step, this.#prediction)) shown.add(goal);
      }
      return true;
    });
    const uses = new Map<string, number>();
    return needed.reverse().map(({ situation, name }) => {
      const use = (uses.get(name) ?? 0) + 1;
      uses.set(name, use);
      return { name: use === 1 ? name : `${name} (${use})`, steps: historyOf(situation).map(({ step }) => step) };
    });
  }

  #nameOf({ reached, step: { state, when } }: PredictedState): string {
    const taken = [...this.#prediction.items.transitions].filter(([item]) => reached.has(item));
    const [, name] = taken.findLast(([item]) => this.missing.has(item)) ?? taken[0] ?? [];
    if ('start' in when) return name ?? state;
    if (name === undefined) return `${state}: no transition when ${describeStimulus(when)}`;
    return taken.some(([item]) => this.missing.has(item)) ? name : `${name}, when ${describeStimulus(when)}`;
  }
}
