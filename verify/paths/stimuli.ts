import type { Data } from '../../core/kernel/task.ts';
import type { Stimulus } from './path.ts';
import type { PredictedState, Prediction } from './prediction.ts';

/** What the search may not find by itself, such as a text that must match a pattern. */
export interface Examples {
  /** Messages to try, beside those that are derived: `{ event: 'range', data: { metres: 0.4 } }`. */
  readonly messages?: readonly { readonly event: string; readonly data?: unknown; readonly from?: string }[];
  /** For the name of a task, outputs to try: `{ measure: [{ width: 0.2 }, { width: 3 }] }`. */
  readonly outputs?: Readonly<Record<string, readonly Data[]>>;
}

/** Something that can happen next. Its sender and data are still to be varied. */
export interface Occasion {
  /** That of the event which the machine gets. */
  readonly type: string;
  readonly bare: Stimulus;
  readonly examples: readonly Stimulus[];
  /** The parts of the stimulus that may be varied. */
  readonly parts: readonly string[];
}

/** All that could happen next and that the machine has a transition for. */
export function occasionsIn(situation: PredictedState, prediction: Prediction, examples: Examples): Occasion[] {
  const { snapshot, now, timers, children } = situation;
  if (snapshot.status !== 'active') return [];
  const { messages = [], outputs = {} } = examples;
  const types = [...new Set(snapshot._nodes.flatMap((node) => [...node.transitions.keys()]))];
  const matches = (pattern: string, type: string): boolean =>
    pattern === type || (pattern.endsWith('*') && type.startsWith(pattern.slice(0, -1)));
  const guards = [...prediction.spy.guards];

  const arrivals = types.flatMap((pattern): Occasion[] => {
    if (pattern.startsWith('xstate.')) return [];
    // The guard of a wildcard may ask for the event's type.
    const named = guards.flatMap(([{ eventType }, { constants }]) => (eventType === pattern ? constants : []));
    const names = [pattern.replace(/\*$/, 'anything'), ...messages.map(({ event }) => event), ...named.map(String)];
    return [...new Set(names.filter((name) => name !== '' && matches(pattern, name)))].map((message) => ({
      ...{ type: message, bare: { message }, parts: ['from', 'data'] },
      examples: messages.flatMap(({ event, ...rest }) => (event === message ? [{ message, ...rest }] : [])),
    }));
  });

  const counts = new Map<string, number>();
  const reports = [...children].flatMap(([{ id }, { name }]): Occasion[] => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    const nth = count > 1 && { nth: count };
    const given = Object.entries(outputs).find(([task]) => `/${name}`.replace('/actor ', '/').endsWith(`/${task}`));
    const results = (given?.[1] ?? []).map((output) => ({ succeed: name, ...nth, output }));
    const all: [string, Stimulus, string, Stimulus[]][] = [
      [`xstate.done.actor.${id}`, { succeed: name, ...nth }, 'output', results],
      [`xstate.error.actor.${id}`, { fail: name, ...nth }, 'error', []],
      [`xstate.snapshot.${id}`, { update: name, ...nth }, 'snapshot', []],
    ];
    return all
      .filter(([type]) => types.some((pattern) => pattern !== '*' && matches(pattern, type)))
      .map(([type, bare, part, examples]) => ({
        type,
        bare,
        examples,
        parts: [part],
      }));
  });

  // A guard that reads the clock counts in milliseconds.
  const spans = guards.flatMap(([, { words, constants }]) => (words.has('now') || words.has('Date') ? constants : []));
  const pauses = [1000, ...spans].flatMap((span) => (typeof span === 'number' && span > 1 ? [span / 1000] : []));
  const waits = new Map([
    ...(prediction.readsClock ? pauses : []).map((wait) => [wait, `${wait} s`] as const),
    ...timers.map(({ due, event }) => [(due - now) / 1e6, event.type] as const),
  ]);
  const passings = [...waits].map(([wait, type]) => ({ type, bare: { wait }, examples: [], parts: [] }));
  return [...arrivals, ...reports, ...passings];
}
