import { refuseBlank } from '../../../core/files/blanks.ts';
import type { Datum } from '../../../core/files/datum.ts';
import { fieldsOf, mappingOf } from '../../../core/files/fields.ts';
import { nearestName } from '../../../core/values/names.ts';
import { isRecord } from '../../../core/values/plain-data.ts';
import type { Ports } from '../../../core/values/ports.ts';
import { kindOf } from '../../../core/values/quantities.ts';
import type { Binding } from '../../binding.ts';
import type { NodeDefinition } from '../../define-node.ts';
import { bindValue, writtenKey } from './bind.ts';
import type { Names } from './context.ts';

/** With `undefined` for the names, any will do. */
function named(datum: Datum | undefined, known: string[] | undefined, what: string, names: Names): [string, Datum][] {
  if (!datum || !known) return mappingOf(datum, names.problems);
  return Object.entries(fieldsOf(datum, known, names.problems, what)) as [string, Datum][];
}

/** Reads `with`. */
export function readInputs(
  given: Datum | undefined,
  known: string[] | undefined,
  names: Names,
): Record<string, Binding> {
  const written = named(given, known, 'input', names);
  // What a message carries may well be nothing.
  for (const [name, part] of written) if (name !== 'data') refuseBlank(name, part, names.problems);
  const entries = written.filter(([, part]) => !part.isEmpty);
  return Object.fromEntries(entries.map(([name, part]) => [name, bindValue(part, names)]));
}

/** Reads what follows a node's own name: its inputs, or just the first of them, as in `wait: 2 s`. */
export function readShortInputs(given: Datum, definition: NodeDefinition, names: Names): Record<string, Binding> {
  const known = Object.keys(definition.inputs);
  const [first] = known;
  if (given.isEmpty || (given.value === true && first === undefined)) return {};
  if (definition.anyPorts) return isRecord(given.value) ? readInputs(given, undefined, names) : {};
  if (first === undefined) {
    if (!isRecord(given.value)) names.problems.error(given.place, `${definition.name} takes no input. Leave it blank.`);
    return isRecord(given.value) ? readInputs(given, known, names) : {};
  }
  const isOfInputs =
    isRecord(given.value) &&
    (!takesMapping(definition.inputs[first] as Ports[string]) ||
      Object.keys(given.value).some((key) => nearestName(key, known) !== undefined || known.includes(key)));
  return isOfInputs ? readInputs(given, known, names) : { [first]: bindValue(given, names) };
}

function takesMapping(port: Ports[string]): boolean {
  const issues = port.safeParse({}).error?.issues ?? [];
  return !kindOf(port) && !issues.some(({ code, path }) => path.length === 0 && code !== 'invalid_union');
}

/** Reads `into`: each output with its key, or just the key for the first output. */
export function readOutputs(
  given: Datum | undefined,
  known: string[] | undefined,
  names: Names,
): Record<string, string> {
  if (given && typeof given.value === 'string') {
    const key = writtenKey(given, names);
    if (known?.length === 0) names.problems.error(given.place, 'This node has no output. Remove "into".');
    return known?.length === 0 ? {} : { [known?.[0] ?? key]: key };
  }
  return Object.fromEntries(named(given, known, 'output', names).map(([name, key]) => [name, writtenKey(key, names)]));
}
