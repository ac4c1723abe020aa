import type { Datum } from '../core/files/datum.ts';
import { InputError, messageOf, Problems } from '../core/files/problem.ts';
import type { Data } from '../core/kernel/task.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { defineMachine, type Machine } from '../machines/define-machine.ts';
import { delaysWithUnits } from '../machines/prepare-logic.ts';
import { sourceOf } from '../machines/sources.ts';
import { type Invocation, invocationsOf, type StateConfig, statesOf } from '../machines/state-graph.ts';
import { bindExpression } from '../trees/formats/yaml/bind.ts';
import { checkMachine, guardsOf, tidyMachine } from './check-machine.ts';
import type { SourceFile } from './source-file.ts';

/** What the modules under `use` export for machine files, which can hold only names. */
export type Implementations = Record<'guards' | 'actions' | 'delays' | 'actors', Record<string, unknown>>;

/** Reads XState's configuration from JSON or YAML. Where it has reported an error, the machine must not be run. */
export function readMachineFile(
  { datum: written }: Pick<SourceFile, 'datum'>,
  given: Implementations,
  problems: Problems,
  lenient: boolean,
): Machine {
  const datum = tidyMachine(written, problems);
  const config = datum.value as StateConfig;
  if (typeof config.id !== 'string' || config.id === '')
    throw InputError.at(datum.place, 'The machine has no "id". Add one: missions name a machine by it.');

  const implementations = {
    actions: given.actions,
    actors: actorsInvoked(config, given.actors),
    guards: { ...expressionGuards(datum, given.guards, problems), ...given.guards },
    delays: { ...delaysWithUnits(config), ...given.delays },
  };
  const isSound = checkMachine(datum, implementations, problems, lenient);
  const locate = (path: readonly PropertyKey[]) => datum.at(...path).place;
  try {
    const usable = isSound ? config : { id: config.id, context: config.context, ...skeletonOf(config) };
    return defineMachine({ ...implementations, locate, config: usable } as never);
  } catch (error) {
    throw InputError.at(
      datum.place,
      `XState refuses this machine: ${messageOf(error).split('\n').join(' ')} Correct that.`,
    );
  }
}

/** A machine among the exported actors is left out: it is a part of the library, and runs as a task. */
function actorsInvoked(config: StateConfig, actors: Data): Data {
  const names = statesOf(config)
    .flatMap(invocationsOf)
    .map(({ value }) => value.src);
  const isInvoked = (name: string): boolean => names.includes(name) && sourceOf(name, actors).kind !== 'machine';
  return Object.fromEntries(Object.entries(actors).filter(([name]) => isInvoked(name)));
}

/** Stands in for a machine that XState would refuse, so that its name and what it invokes are still checked. */
function skeletonOf({ type, invoke, states }: StateConfig): StateConfig {
  const call = (item: unknown): Invocation => (isRecord(item) ? { src: item.src, input: item.input } : {});
  const nested = Object.entries(isRecord(states) ? states : {}).map(([key, state]) => [key, skeletonOf(state ?? {})]);
  return {
    ...(invoke && { invoke: Array.isArray(invoke) ? invoke.map(call) : call(invoke) }),
    ...(nested.length > 0 && {
      states: Object.fromEntries(nested),
      ...(type === 'parallel' ? { type } : { initial: nested[0]?.[0] }),
    }),
  };
}

/** A guard that compares, as in `laps < 3`, and that no module implements, is an expression over the context's keys, `context` and `event`. */
function expressionGuards(datum: Datum, implemented: object, problems: Problems): Record<string, unknown> {
  const comparisons = guardsOf(datum).filter(
    ({ value }) => /[<>=]/.test(String(value)) && !Object.hasOwn(implemented, String(value)),
  );
  return Object.fromEntries(
    comparisons.flatMap((guard) => {
      const own = new Problems();
      const { evaluate } = bindExpression(guard, { params: new Map(), problems: own });
      const isName = own.all.some(({ severity }) => severity === 'error');
      // It may be a name in words, such as "is battery > half?", which then lacks an implementation.
      for (const problem of own.all) problems.add({ ...problem, severity: 'warning' });
      if (isName) return [];
      const test = ({ context, event }: { context: Data; event: unknown }): unknown =>
        evaluate({ lookUp: (name: string) => ({ context, ...context, event })[name] } as never);
      return [[String(guard.value), test]];
    }),
  );
}
