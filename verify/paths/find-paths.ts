import type { AnyTransitionDefinition } from 'xstate';
import type { Data } from '../../core/kernel/task.ts';
import { orNothing } from '../../core/values/plain-data.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { KnownFields } from './fields.ts';
import { Findings } from './findings.ts';
import { Frontier } from './frontier.ts';
import type { MachinePath } from './path.ts';
import { historyOf, type PredictedState, Prediction } from './prediction.ts';
import { type Examples, occasionsIn } from './stimuli.ts';
import { Variations } from './variations.ts';

export interface Search {
  /** With the steps that are predicted. */
  readonly paths: MachinePath[];
  /** For the name of each state and transition that no path reaches, the likely cause. */
  readonly obstacles: ReadonlyMap<string, string>;
}

/** On average, a situation may cost so many steps, for its events and their variations. */
const STEPS_PER_SITUATION = 10;

/** Short paths that together show every goal that the search meets. */
export function findPaths(machine: Machine, starts: readonly Data[], examples: Examples, limit: number): Search {
  const prediction = new Prediction(machine);
  const firsts = starts.map((start) => prediction.after(undefined, { start }));
  const compared = Object.keys(firsts[0]?.snapshot.context).filter((key) => prediction.spy.guardWords.has(key));
  prediction.spy.spreadKeys = compared.length > 0 ? compared : ['example'];
  const fields = new KnownFields();

  const explore = (): { findings: Findings; variations: Variations; isCutShort: boolean } => {
    const [findings, variations] = [new Findings(prediction), new Variations(prediction, fields)];
    const frontier = new Frontier(prediction);
    fields.isStale = false;
    for (const situation of firsts) frontier.add(situation, findings.add({ situation }));
    for (let visits = 1; !fields.isStale; visits++) {
      const at = frontier.next();
      if (!at || findings.isDone) return { findings, variations, isCutShort: false };
      if (visits > limit || prediction.steps > limit * STEPS_PER_SITUATION)
        return { findings, variations, isCutShort: true };
      const outcomes = occasionsIn(at, prediction, examples).flatMap((next) => variations.outcomesOf(next, at));
      const news = outcomes.filter((outcome) => findings.add(outcome));
      for (const { situation } of [...news, ...outcomes]) frontier.add(situation, news.length > 0);
    }
    return explore();
  };
  const { findings, variations, isCutShort } = explore();

  const { missing } = findings;
  const whyNot = (item: object): string => {
    const taken = item as AnyTransitionDefinition;
    if (isCutShort) return `The search stopped at its limit of ${limit} situations. Raise "limit".`;
    if (!prediction.items.transitions.has(taken)) return 'No transition that can be taken leads to it.';
    if (missing.has(taken.source)) return 'Its state is never entered.';
    const note = variations.thrown.has(taken.source) ? ` ${variations.thrown.get(taken.source)}` : '';
    if (taken.guard) return `Its guard never held. Give "inputs", "messages" or "outputs" for which it does.${note}`;
    return `Another transition is always taken first.${note}`;
  };
  return { paths: findings.paths(), obstacles: new Map([...missing].map(([item, name]) => [name, whyNot(item)])) };
}

/** The transitions whose guards hold on some of the paths, and fail on none. */
export function guardsThatAlwaysHold(machine: Machine, paths: readonly MachinePath[]): string[] {
  const prediction = new Prediction(machine);
  const decisions = paths.flatMap(({ steps }) => {
    let at: PredictedState | undefined;
    for (const { when } of steps) at = orNothing(() => prediction.after(at, when)) ?? at;
    return at ? historyOf(at).flatMap(({ decisions }) => decisions) : [];
  });
  const failing = new Set(decisions.flatMap(({ transition, holds }) => (holds ? [] : [transition])));
  const decided = new Set(decisions.map(({ transition }) => transition));
  return [...prediction.items.transitions].flatMap(([item, name]) =>
    decided.has(item) && !failing.has(item) ? [name] : [],
  );
}
