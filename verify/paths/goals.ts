import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { leavesOf } from './fields.ts';
import type { Mentions } from './mentions.ts';
import type { PredictedState, Prediction } from './prediction.ts';
import type { Decision } from './spy.ts';

/** A guard that loops over a list would otherwise have a way for each length. */
const MOST_LOOKS = 24;

export function nameOfGuard(transition: AnyTransitionDefinition): string {
  const { source, eventType } = transition;
  return `${source.id} ${eventType} ${(source.transitions.get(eventType) ?? source.always)?.indexOf(transition)}`;
}

/** Which guard decided, how, and on which of its conditions. */
export function wayOf({ transition, holds, looks }: Decision): string {
  return [nameOfGuard(transition), holds, ...looks.slice(0, MOST_LOOKS).map(([name]) => name)].join(' ');
}

/**
 * What a step shows of a machine. A path is kept for each goal that it is the first to show.
 *
 * The facts of a step are its transitions, the states that it enters, the ways of its guards and the kinds of its
 * effects. Each fact is a goal, and so is each pair: a transition is thus seen to change what it can change, even if it
 * changes nothing on the shortest way there. So is each value at, or next to, one that a guard may compare it with.
 */
export function goalsOf(situation: PredictedState, { items, spy }: Prediction): string[] {
  const { before, snapshot, reached, macrosteps, decisions, effectKinds } = situation;
  const wasActive = (node: AnyStateNode): boolean => before?.snapshot._nodes.includes(node) ?? false;
  const moves = [...reached].flatMap((item) => {
    const [node, transition] = [item as AnyStateNode, items.transitions.get(item as never)];
    if (transition) return [transition];
    return wasActive(node) ? [] : [`enter ${node.id}`];
  });
  const exits = (before?.snapshot._nodes ?? []).filter((node) => node.config.exit && !snapshot._nodes.includes(node));
  const facts = [
    ...moves,
    ...exits.map(({ id }) => `exit ${id}`),
    ...new Set(decisions.map(wayOf)),
    ...effectKinds,
  ].sort();
  const pairs = facts.flatMap((fact, index) => facts.slice(index).map((other) => `${fact}\n${other}`));
  // A transition to a history state differs from one to another state only by what is remembered.
  const remembered = Object.values(before?.snapshot.historyValue ?? {}).flat();
  const returns = remembered.flatMap(({ id }) => moves.map((move) => `${move}\nremembering ${id}`));
  // In a long wait, a later timer can hide where an earlier one led.
  const alone = macrosteps === 1 ? moves.map((move) => `${move}\nalone`) : [];
  const edges = decisions.flatMap((decision) => edgesOf(decision, spy.guards.get(decision.transition) as Mentions));
  return [...pairs, ...returns, ...alone, ...new Set(edges)];
}

/** The numbers and lengths that a guard looked at, and that lie within 1 of each other or of one of its constants. */
function edgesOf(decision: Decision, { words, constants }: Mentions): string[] {
  const named = decision.looks
    .slice(0, MOST_LOOKS)
    .flatMap(([name, value]) => leavesOf(value, name))
    .filter(([name]) => words.has(name.split('.').at(-1) ?? ''));
  const sizes = named.flatMap(([name, value]): [string, number][] => {
    if (typeof value === 'number') return [[name, value]];
    const isMeasured =
      (typeof value === 'string' || Array.isArray(value)) && (words.has('length') || words.has('count'));
    return isMeasured ? [[`length of ${name}`, value.length]] : [];
  });
  const limits = constants.flatMap((value): [string, number][] => (typeof value === 'number' ? [['', value]] : []));
  return sizes.flatMap(([name, size]) => {
    // Bisection finds what lies beside an event's numbers.
    const offsets = name.startsWith('event.') ? [0] : [-1, 0, 1];
    return [...limits, ...sizes.filter(([other]) => other !== name && !other.startsWith('length of '))]
      .filter(([, limit]) => offsets.includes(size - limit))
      .map(([other, limit]) => `${wayOf(decision)}: ${name} is ${other || limit} + ${size - limit}`);
  });
}
