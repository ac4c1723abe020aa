import type { Rule, Situation } from '../../language/claims.ts';
import { FAIRNESS, FairRuns } from './fairness.ts';
import { type Finding, isTold, teamInWords, traceOf } from './findings.ts';
import type { Edge, Search, Stride } from './search.ts';
import { listed } from './words.ts';

/**
 * Looks for a run that breaks a rule, in a complete search without reductions. The rule is an automaton of two states,
 * which runs beside the team. It is armed while `eventually` is owed, or while
 * `before` has yet to hold. A node of their product is twice the team's state, and one more if the rule is armed.
 */
export class RuleSearch {
  readonly #rule: Rule;
  readonly #search: Search;
  /** Every node that can be reached, nearest first, with the one before it. */
  readonly #parents = new Map<number, number | undefined>();
  readonly #fair: FairRuns | undefined;

  constructor(search: Search, rule: Rule) {
    this.#rule = rule;
    this.#search = search;
    for (const state of search.starts.keys()) this.#parents.set(this.#nodeOf(state, undefined), undefined);
    for (const node of this.#parents.keys()) {
      // Once `before` has held, nothing can break the rule.
      for (const { to } of 'before' in rule && !isArmed(node) ? [] : search.edgesFrom(stateOf(node))) {
        const next = this.#nodeOf(to, node);
        if (!this.#parents.has(next)) this.#parents.set(next, node);
      }
    }
    // A fault fails the mission by itself, and a run that is being stopped owes nothing.
    const owing = [...this.#parents.keys()]
      .filter(isArmed)
      .map(stateOf)
      .filter((state) => !this.#isFaulty(state));
    this.#fair = 'eventually' in rule ? new FairRuns(search, new Set(owing)) : undefined;
  }

  /** The nearest breach. A rule that nothing can set off is a finding too, since it says nothing. */
  find(): Finding | undefined {
    const { graph } = this.#search;
    const rule = this.#rule;
    const end = [...this.#parents.keys()].find((node) => this.#isBreach(node));
    if (end === undefined) return this.#idleness();
    const way = this.#wayTo(end);
    const loop = this.#fair?.loopFrom(stateOf(end));
    return {
      kind: 'rule',
      message: this.#inWords(stateOf(end)),
      fix: fixOf(rule, way, loop),
      ...traceOf(graph, [...way, ...(loop ?? [])]),
      rule: rule.name,
      ...(loop && loop.length > 0 && { loop: way.filter(isTold).length }),
    };
  }

  /** The first breach along some steps from a start, in words. */
  breachAlong(strides: readonly Stride[]): string | undefined {
    let node: number | undefined;
    for (const { after } of strides) {
      node = this.#nodeOf(this.#search.store.add(after), node);
      if (this.#isBreach(node)) return this.#inWords(stateOf(node));
    }
    return undefined;
  }

  #wayTo(end: number): Edge[] {
    const edges: Edge[] = [];
    let node = end;
    for (let parent = this.#parents.get(node); parent !== undefined; node = parent, parent = this.#parents.get(node))
      edges.push(this.#search.edgesFrom(stateOf(parent)).find(({ to }) => to === stateOf(node)) as Edge);
    return [...this.#search.pathTo(stateOf(node)), ...edges.reverse()];
  }

  #inWords(state: number): string {
    const rule = this.#rule;
    const where = teamInWords(this.#search.graph, this.#search.store.read(state));
    return 'before' in rule
      ? `"${rule.name}" does not hold: "${rule.never.text}" comes before "${rule.before.text}" when ${where}.`
      : `"${rule.name}" does not hold: "${rule.eventually.text}" may never follow "${rule.whenever.text}" once ${where}.`;
  }

  #idleness(): Finding | undefined {
    const rule = this.#rule;
    const trigger = 'before' in rule ? rule.never : rule.whenever;
    for (let state = 0; state < this.#search.store.size; state++) if (this.#holds(trigger, state)) return undefined;
    const message = `The rule "${rule.name}" says nothing, since "${trigger.text}" never holds between two steps.`;
    return { kind: 'unreachable', message, fix: 'Name something that takes time, or set a key.', trace: [], steps: [] };
  }

  #nodeOf(state: number, previous: number | undefined): number {
    const rule = this.#rule;
    const staysArmed =
      'before' in rule
        ? (previous === undefined || isArmed(previous)) && !this.#holds(rule.before, state)
        : (isArmed(previous ?? 0) || this.#holds(rule.whenever, state)) && !this.#holds(rule.eventually, state);
    return 2 * state + Number(staysArmed);
  }

  #isBreach(node: number): boolean {
    const rule = this.#rule;
    return (
      isArmed(node) &&
      ('before' in rule ? this.#holds(rule.never, stateOf(node)) : Boolean(this.#fair?.has(stateOf(node))))
    );
  }

  #holds(situation: Situation, state: number): boolean {
    return this.#search.graph.holds(situation, this.#search.store.read(state));
  }

  #isFaulty(state: number): boolean {
    const { graph, store } = this.#search;
    return graph.robots.some((_, robot) => graph.local(store.read(state), robot).isFaulty);
  }
}

const stateOf = (node: number): number => node >> 1;
const isArmed = (node: number): boolean => node % 2 === 1;

function fixOf(rule: Rule, way: readonly Edge[], loop: readonly Edge[] = []): string {
  if ('before' in rule) return `Make "${rule.never.text}" wait for word that "${rule.before.text}" has held.`;
  const happens = (edges: readonly Edge[], kind: string) => edges.some(({ effect }) => effect.step.kind === kind);
  if (happens(loop, 'fails')) return 'Bound the tries, or add an assumption that the skill does not fail.';
  if (loop.length > 0) return 'Bound the loop, or serve first the robot that has waited longest.';
  if (happens(way, 'lost')) return 'Send the lost message with "confirmed: true", or again until it is answered.';
  return `Nothing more has to happen there. Add a way on to "${rule.eventually.text}", or let "eventually" allow for this end.`;
}

/** What a verdict on these rules rests on. */
export function assumedFor(rules: readonly Rule[]): string[] {
  const timed = listed(rules.flatMap(({ name, within }) => (within === undefined ? [] : [`"${name}"`])));
  const isFair = rules.some((rule) => 'eventually' in rule);
  return [
    ...(isFair ? FAIRNESS.map((line) => `fairness: ${line}`) : []),
    ...(timed ? [`the "within" of ${timed} is kept, which only a run's monitor can tell`] : []),
  ];
}
