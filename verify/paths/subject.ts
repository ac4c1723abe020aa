import { z } from 'zod';
import { Datum } from '../../core/files/datum.ts';
import { InputError, Problems, startOf } from '../../core/files/problem.ts';
import type { Data } from '../../core/kernel/task.ts';
import { suggest } from '../../core/values/names.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Part } from '../../language/library.ts';
import { loadLibrary } from '../../language/load-uses.ts';
import { defineMachine, type Machine } from '../../machines/define-machine.ts';
import { invocationsOf, itemsOf, type StateConfig, statesOf } from '../../machines/state-graph.ts';

const isMachine = (part: Part): part is Machine => 'kind' in part && part.kind === 'machine';

/** The machine to test: a value, the only one in a file, or a shipped one by its name. `use` is as in a mission. */
export async function findMachine(source: string | object, use: readonly (string | object)[]): Promise<Machine> {
  const place = startOf(typeof source === 'string' ? source : 'generateTests');
  const isName = typeof source === 'string' && !/[./\\]/.test(source);
  const problems = new Problems();
  const load = async (parts: readonly unknown[], found: Problems) =>
    loadLibrary({ use: new Datum(parts, place) }, { file: 'generateTests', isStandIn: true, lenient: false }, found);
  const library = await load(isName ? use : [...use, source], problems);
  problems.throwIfErrors();
  const machines = library.ofKind(isMachine);
  if (isName) {
    const named = machines.get(source);
    if (named) return named;
    throw InputError.at(place, `There is no machine "${source}". ${suggest(source, machines.keys())}`);
  }
  const others = await load(use, new Problems());
  const own = [...machines.keys()].filter((name) => library.isOwn(name) && !others.isOwn(name));
  if (own.length === 1) return machines.get(own[0] as string) as Machine;
  if (own.length === 0) throw InputError.at(place, 'This is not a machine. Give a machine, its file or its name.');
  throw InputError.at(place, `It holds ${own.length} machines: ${own.join(', ')}. Import it, and give one of them.`);
}

/** The same machine, in which its own XState actors are invoked as tasks are. A path can then say how each one ends. */
export function withActorsAsTasks(machine: Machine): Machine {
  const { config, logic, inputs, listensTo } = machine;
  const isOwn = (src: unknown): boolean => typeof src !== 'string' || Object.hasOwn(logic.implementations.actors, src);
  if (
    !statesOf(config)
      .flatMap(invocationsOf)
      .some(({ value }) => isOwn(value.src))
  )
    return machine;
  const renamed = (state: StateConfig): StateConfig => ({
    ...state,
    invoke: itemsOf(state.invoke, []).map(({ value }, index) => {
      const name = typeof value.src === 'string' ? value.src : (value.id ?? index + 1);
      // A task takes a table of inputs, and an actor anything.
      const input = (args: unknown): Data => ({
        input: typeof value.input === 'function' ? value.input(args) : value.input,
      });
      return isOwn(value.src) ? { ...value, src: `actor ${name}`, input } : value;
    }),
    ...(state.states && { states: mapValues(state.states, renamed) }),
  });
  return defineMachine({ ...logic.implementations, inputs, listensTo, config: renamed(config) } as never);
}

/** Fills in each input that has neither a value nor a default, with its own name if it takes text, or its first choice. */
export function withRequiredInputs({ inputs: ports }: Machine, given: Data): Data {
  const missing = Object.entries(ports).filter(
    ([name, port]) => !(name in given) && !port.safeParse(undefined).success,
  );
  const examples = missing.map(([name, port]) => [
    name,
    [name, 1, true, ...(port instanceof z.ZodEnum ? port.options : [])].find((value) => port.safeParse(value).success),
  ]);
  return { ...Object.fromEntries(examples), ...given };
}
