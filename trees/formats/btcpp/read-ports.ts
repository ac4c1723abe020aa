import { matchName, nearestName, suggest } from '../../../core/values/names.ts';
import { mapValues } from '../../../core/values/plain-data.ts';
import { isRequired } from '../../../core/values/ports.ts';
import { type Binding, fixedBinding } from '../../binding.ts';
import type { Blueprint } from '../../blueprint.ts';
import { bind, type Context, keyIn } from './bind.ts';
import type { BuiltIn } from './nodes/built-in.ts';
import { CONDITION_SYNTAX } from './nodes/conditions.ts';
import type { Attribute, Element } from './xml.ts';

type Bound = Pick<Blueprint, 'inputs' | 'outputs'>;

const CONDITIONS = Object.keys(CONDITION_SYNTAX);

/** A port starts with a letter. Other attributes are conditions, or an editor's notes. */
export const portsOf = ({ attributes }: Element): Attribute[] =>
  [...attributes.values()].filter(({ name }) => /^\p{L}[^:]*$/u.test(name) && name !== 'name' && name !== 'ID');

const portNames = ({ inputs, outputs, presets = {} }: BuiltIn): string[] =>
  Object.keys({ ...inputs, ...outputs }).filter((name) => !Object.hasOwn(presets, name));

/** Why an element cannot be a use of this definition, if its ports show that. */
export function misfit(element: Element, definition: BuiltIn): string | undefined {
  const known = portNames(definition);
  const given = portsOf(element).map(({ name }) => ({ name, port: matchName(name, known) }));
  const unknown = given.find(({ port }) => port === undefined)?.name;
  if (unknown !== undefined) return `has no port "${unknown}". ${suggest(unknown, known)}`;
  const lacking = Object.entries(definition.inputs).find(
    ([name, schema]) => isRequired(schema) && !given.some(({ port }) => port === name),
  );
  return lacking && `needs the port "${lacking[0]}".`;
}

/** Binds the ports of a node that declares them. `max_speed` may name the port `maxSpeed`. */
export function readPorts(element: Element, type: string, definition: BuiltIn, context: Context): Bound {
  const { problems } = context.source;
  const known = portNames(definition);
  const inputs = mapValues(definition.presets ?? {}, (value) => fixedBinding(value));
  const outputs: Record<string, string> = {};

  for (const attribute of portsOf(element)) {
    const { name, value, place } = attribute;
    const exact = matchName(name, known);
    if (exact === undefined) {
      const meant = nearestName(name, [...known, 'name', ...CONDITIONS]);
      const help = known.length > 0 || meant ? suggest(name, meant ? [meant] : known) : 'Remove it.';
      problems.error(place, `${type} has no port "${name}". ${help}`);
    }
    // A misspelt port is read as the one that was meant, which is then not also reported missing.
    const port = exact ?? nearestName(name, known);
    if (port === undefined) continue;
    const [isInput, isOutput] = [Object.hasOwn(definition.inputs, port), Object.hasOwn(definition.outputs, port)];
    if (exact !== undefined && (Object.hasOwn(inputs, port) || Object.hasOwn(outputs, port)))
      problems.error(place, `The port "${port}" is given twice. Remove one.`);

    const key = keyIn(attribute) ?? (isOutput && !isInput && context.version === 3 ? value.trim() : undefined);
    if (key) context.portKeys.add(key.replace(/^@/, ''));
    if (isInput) inputs[port] = bind(attribute, definition.syntax?.[port], context);
    if (isOutput && key) outputs[port] = key;
    else if (!isInput && value.trim() !== '')
      problems.error(place, `"${name}" is an output, so it needs a key. Write "{${value.trim()}}".`);
  }
  const { keyPort } = definition;
  if (keyPort && !outputs[keyPort])
    problems.error(element.place, `${type} keeps its progress in an entry. Write ${keyPort}="{progress}".`);
  return { inputs, outputs };
}

/** Binds the ports of a node that takes any. It may read or write each key, unless a model says that it only reads. */
export function readAnyPorts(element: Element, type: string, context: Context): Bound {
  const model = context.documents.models.get(type);
  const inputs = portsOf(element).map((attribute): [string, Binding] => {
    const { name, place } = attribute;
    if (model && !model.has(name))
      context.source.problems.warn(place, `The model of ${type} has no port "${name}". ${suggest(name, model.keys())}`);
    const binding = bind(attribute, undefined, context);
    const { key } = binding;
    if (key !== undefined) context.portKeys.add(key.replace(/^@/, ''));
    return [name, key === undefined || model?.get(name)?.isInput ? binding : { ...binding, writes: [key] }];
  });
  return { inputs: Object.fromEntries(inputs), outputs: {} };
}

/** Binds the pre- and postconditions. */
export function readConditions({ attributes }: Element, context: Context): Record<string, Binding> {
  const bindings: Record<string, Binding> = {};
  for (const [name, attribute] of attributes) {
    if (!name.startsWith('_')) continue;
    const meant = nearestName(name, [...CONDITIONS, '_autoremap']);
    if (CONDITIONS.includes(name)) {
      if (attribute.value.trim() !== '') bindings[name] = bind(attribute, CONDITION_SYNTAX[name], context);
    } else if (meant !== undefined && meant !== name && name !== '__autoremap')
      context.source.problems.warn(attribute.place, `"${name}" has no effect. Did you mean "${meant}"?`);
  }
  return bindings;
}
