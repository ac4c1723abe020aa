import type { AnyActorLogic } from 'xstate';
import { getAdjacencyMap } from 'xstate/graph';
import { messageOf } from '../../core/files/problem.ts';
import type { Data } from '../../core/kernel/task.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { guardName, itemsOfMachine } from '../coverage.ts';
import { asJson, describeStimulus, type MachinePath, type Stimulus } from './path.ts';
import { Prediction, type Situation } from './prediction.ts';
import { type Examples, stimuliFor } from './stimuli.ts';

export interface Search {
  readonly paths: MachinePath[];
  /** For the name of each state and transition that no path reaches, the likely cause. */
  readonly obstacles: ReadonlyMap<string, string>;
}

/** A shortest path to each state and transition of a machine, less those that are the start of another. */
export function findPaths(machine: Machine, starts: readonly Data[], examples: Examples, limit: number): Search {
  const prediction = new Prediction(machine);
  const { states, transitions } = itemsOfMachine(prediction.logic);
  const eventless = [...transitions.keys()].flatMap(({ eventType, guard }) =>
    eventType ? [] : (guardName(guard) ?? []),
  );
  const wanted = new Map<object, string>([...states, ...transitions]);
  const found: MachinePath[] = [];
  /** For a state node, the first thing that was thrown while it was active. */
  const thrown = new Map<object, string>();

  const keepIfNew = (situation: Situation): Situation => {
    const news = [...wanted].filter(([item]) => situation.reached.has(item));
    for (const [item] of news) wanted.delete(item);
    const [, name] = news.at(-1) ?? [];
    if (name !== undefined) found.push({ name, steps: [...situation.steps] });
    return situation;
  };
  const transition = (before: Situation, { when }: { when: Stimulus }): Situation => {
    try {
      return keepIfNew(prediction.after(before, when));
    } catch (error) {
      for (const node of before.snapshot._nodes)
        thrown.set(node, thrown.get(node) ?? `When ${describeStimulus(when)}: ${messageOf(error)}`);
      return before;
    }
  };

  let isCutShort = false;
  for (const start of starts) {
    let visits = 0;
    getAdjacencyMap({ transition } as unknown as AnyActorLogic, {
      fromState: keepIfNew(prediction.after(undefined, { start })),
      events: (situation: Situation) => stimuliFor(situation, eventless, examples).map((when) => ({ type: '', when })),
      serializeState: keyOf,
      stopWhen: () => wanted.size === 0 || ++visits > limit,
    });
    isCutShort ||= visits > limit;
  }

  const whyNot = (item: object): string => {
    const taken = [...transitions.keys()].find((candidate) => candidate === item);
    if (isCutShort) return `The search stopped at its limit of ${limit} situations. Raise "limit".`;
    if (!taken) return 'No transition that can be taken leads to it.';
    if (wanted.has(taken.source)) return 'Its state is never entered.';
    const note = thrown.has(taken.source) ? ` ${thrown.get(taken.source)}` : '';
    if (taken.guard) return `Its guard never held. Give "inputs", "messages" or "outputs" for which it does.${note}`;
    return `Another transition is always taken first.${note}`;
  };
  const isStartOf = ({ steps }: MachinePath, other: MachinePath): boolean =>
    other.steps.length > steps.length && other.steps[steps.length - 1] === steps.at(-1);
  return {
    paths: found.filter((path) => !found.some((other) => isStartOf(path, other))),
    obstacles: new Map([...wanted].map(([item, name]) => [name, whyNot(item)])),
  };
}

/** Timers count only by their order. With the time that each has left, there would be no end of situations. */
function keyOf({ snapshot: { value, context, historyValue }, timers, tasks }: Situation): string {
  const history = Object.values(historyValue).map((nodes) => nodes.map(({ id }) => id));
  // A delayed `raise` without an id may be pending any number of times.
  const pending = new Set(timers.map(({ event }) => event.type));
  return asJson([value, context, history, pending, [...tasks.values()]]);
}
