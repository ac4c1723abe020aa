import type { AnyStateMachine } from 'xstate';
import type { Place } from '../core/files/problem.ts';
import type { Data, Outline } from '../core/kernel/task.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { fillIn } from './references.ts';
import { type Implemented, sourceOf, spawnsOf } from './sources.ts';
import {
  type ConfigPath,
  type Found,
  type Invocation,
  invocationsOf,
  type StateConfig,
  sendsOf,
  statesOf,
} from './state-graph.ts';
import { exchangesOf } from './talk-actions.ts';

interface OutlineContext {
  /** The values of its `$name`s, where they are known before the run. */
  readonly known: Data;
  readonly listensTo?: readonly string[] | undefined;
  readonly locate?: ((path: ConfigPath) => Place) | undefined;
  /** The child machines on the way down to it. */
  readonly within?: readonly AnyStateMachine[];
}

/** What a machine could run, drive and send, through its child machines too. */
export function outlineOf(machine: Implemented, { known, listensTo, locate, within = [] }: OutlineContext): Outline {
  const config = machine.config as StateConfig;
  const { actors } = machine.implementations;

  const ofStart = ({ value: { src, input = {} }, path }: Found<Invocation>): Outline => {
    const source = sourceOf(src, actors);
    if (source.kind === 'task') {
      const inputs = isRecord(input) ? (fillIn(input, known) as Data) : undefined;
      return { place: locate?.([...path, 'src']), call: { task: source.name, inputs } };
    }
    if (source.kind === 'actor' || within.includes(source.logic)) return {};
    return outlineOf(source.logic, { known: {}, listensTo: [], within: [...within, source.logic] });
  };
  const ofState = (state: Found<StateConfig>): Outline => {
    const sends = sendsOf(state).map(({ value, path }) => ({
      place: locate?.([...path, 'to']),
      peers: [fillIn(value.to, known)].filter((peer) => typeof peer === 'string'),
    }));
    const talks = exchangesOf(state, known, listensTo);
    const nested = Object.entries(state.value.states ?? {}).map(([key, value]) =>
      ofState({ value, path: [...state.path, 'states', key] }),
    );
    const inner = { together: state.value.type === 'parallel', parts: nested };
    return { together: true, parts: [...invocationsOf(state).map(ofStart), ...sends, { peers: [], talks }, inner] };
  };

  // A function may spawn any actor that is declared, with any input.
  const spawns = spawnsOf(machine);
  const seen = [...statesOf(config).flatMap(invocationsOf), ...spawns].map(({ value }) => value.src);
  const unseen = Object.keys(actors).flatMap((src) =>
    seen.includes(src) ? [] : { value: { src, input: null }, path: [] },
  );
  // How long a spawned task lives does not show here, so only the run can refuse it an actuator.
  return { parts: [ofState({ value: config, path: [] }), ...[...spawns, ...unseen].map(ofStart)] };
}
