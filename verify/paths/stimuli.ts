import type { Data } from '../../core/kernel/task.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { guardName } from '../coverage-of-machine.ts';
import { examplesFor } from './examples.ts';
import type { Stimulus } from './path.ts';
import type { Situation } from './prediction.ts';

/** What the search cannot guess, since a guard in code hides what it reads. */
export interface Examples {
  /** Messages to try, beside the bare event: `{ event: 'range', data: { metres: 0.4 } }`. */
  readonly messages?: readonly { readonly event: string; readonly data?: unknown; readonly from?: string }[];
  /** For the name of a task, outputs to try: `{ measure: [{ width: 0.2 }, { width: 3 }] }`. */
  readonly outputs?: Readonly<Record<string, readonly Data[]>>;
}

/** All that could happen next and that the machine has a transition for. */
export function stimuliFor(situation: Situation, guards: readonly string[], examples: Examples): Stimulus[] {
  const { snapshot, now, timers, tasks } = situation;
  if (snapshot.status !== 'active') return [];
  const { messages = [], outputs = {} } = examples;
  const transitions = snapshot._nodes.flatMap((node) => [...node.transitions.values()].flat());
  const types = new Set(transitions.map(({ eventType }) => eventType));
  // A guard of an `always` reads the event that led to it, so those of the whole machine count.
  const guessed = (type: string, part: 'data' | 'output'): unknown[] => {
    const own = transitions.flatMap(({ eventType, guard }) => (eventType === type ? (guardName(guard) ?? []) : []));
    return examplesFor([...own, ...guards], part, snapshot.context);
  };

  const arrivals = [...types].flatMap((type): Stimulus[] => {
    if (type.startsWith('xstate.')) return [];
    const message = type.replace(/\*$/, 'anything');
    const given = messages.filter(
      ({ event }) => event === type || (type.endsWith('*') && event.startsWith(type.slice(0, -1))),
    );
    return [
      ...given.map(({ event, ...rest }) => ({ message: event, ...rest })),
      ...guessed(type, 'data').map((data) => ({ message, data })),
      { message },
    ];
  });
  const endings = [...tasks].flatMap(([{ id }, task]): Stimulus[] => {
    const [done, error] = [`xstate.done.actor.${id}`, `xstate.error.actor.${id}`];
    const given = Object.entries(outputs).find(([name]) => `/${task}`.replace('/actor ', '/').endsWith(`/${name}`));
    const results = [...(given?.[1] ?? []), ...guessed(done, 'output').filter(isRecord)];
    return [
      ...(types.has(done) ? [...results.map((output) => ({ succeed: task, output })), { succeed: task }] : []),
      ...(types.has(error) ? [{ fail: task }] : []),
    ];
  });
  return [...arrivals, ...endings, ...timers.map(({ due }) => ({ wait: (due - now) / 1e6 }))];
}
