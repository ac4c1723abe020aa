import { z } from 'zod';
import { Datum } from '../../core/files/datum.ts';
import { InputError, messageOf, Problems, startOf } from '../../core/files/problem.ts';
import { type Data, parseInputs } from '../../core/kernel/task.ts';
import { suggest } from '../../core/values/names.ts';
import type { Part } from '../../language/library.ts';
import { loadLibrary } from '../../language/load-uses.ts';
import type { Machine } from '../../machines/define-machine.ts';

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

/** The inputs with which a path starts. Throws if they do not suit the machine. */
export function startOfMachine(machine: Machine, given: Data): Data {
  const start = withRequiredInputs(machine, given);
  try {
    parseInputs(machine, start);
    return start;
  } catch (error) {
    throw new TypeError(`The "inputs" do not suit ${machine.name}: ${messageOf(error)}`);
  }
}

/**
 * Fills in each input that has neither a value nor a default, with its own name if it takes text, or its first choice.
 * XState's own `input` is left to the user, since nothing tells what would suit it.
 */
function withRequiredInputs({ inputs: ports, config }: Machine, given: Data): Data {
  const isOfXState = (port: unknown): boolean =>
    typeof config.context === 'function' &&
    (port instanceof z.ZodUnknown || Object(config.schemas).input !== undefined);
  const missing = Object.entries(ports).filter(
    ([name, port]) => !(name in given) && !port.safeParse(undefined).success && !isOfXState(port),
  );
  const examples = missing.map(([name, port]) => [
    name,
    [name, 1, true, ...(port instanceof z.ZodEnum ? port.options : [])].find((value) => port.safeParse(value).success),
  ]);
  return { ...Object.fromEntries(examples), ...given };
}
