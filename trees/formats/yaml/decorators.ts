import { Datum } from '../../../core/files/datum.ts';
import { show, spelled } from '../../../core/values/ports.ts';
import { type Binding, fixedValue } from '../../binding.ts';
import { type Blueprint, labelOf } from '../../blueprint.ts';
import { checkPorts } from '../../check-tree.ts';
import type { NodeDefinition } from '../../define-node.ts';
import { BUILT_IN_DECORATORS } from '../../nodes/built-in.ts';
import { force } from '../../nodes/results.ts';
import { bindCondition, bindValue, writtenKey } from './bind.ts';
import type { Context } from './context.ts';
import { readShortInputs } from './ports.ts';

export type Keys = Readonly<Record<string, Datum | undefined>>;

/** How many of a loop's items are tried on the nodes inside it. */
export const MOST_EXAMPLES = 200;

/** Keys that only qualify a decorator, each with the key that it needs. */
export const QUALIFIERS: Readonly<Record<string, string>> = { as: 'for-each', index: 'for-each', grace: 'finally' };

/** The keys that call for a decorator. */
export const keysOf = ({ name }: NodeDefinition): string[] => (name === 'schedule' ? ['at', 'every'] : [name]);

/** All decorators, innermost first. */
export function decoratorsIn(nodes: Iterable<NodeDefinition>): NodeDefinition[] {
  const own = [...nodes].filter(({ kind }) => kind === 'decorator').sort((a, b) => (a.name < b.name ? -1 : 1));
  return BUILT_IN_DECORATORS.flatMap((decorator) => (decorator === force ? [decorator, ...own] : [decorator]));
}

/** Reads a node by `readInner`, and wraps it in `decorators`, which come innermost first. They all share its path. */
export function decorate(
  decorators: readonly NodeDefinition[],
  keys: Keys,
  context: Context,
  readInner: (context: Context) => Blueprint,
): Blueprint {
  const definition = decorators.at(-1);
  if (!definition) return readInner(context);
  const inside = (inner: Context): Blueprint => decorate(decorators.slice(0, -1), keys, inner, readInner);
  const datum = keysOf(definition).flatMap((key) => keys[key] ?? [])[0] as Datum;
  const isFlag = Object.keys(definition.inputs).length === 0;
  if (isFlag && !isOn(datum, context)) return inside(context);

  const {
    inputs = {},
    outputs = {},
    inner = context,
    cleanUp = [],
  } = isFlag ? {} : settings(definition, datum, keys, context);
  const child = inside({ ...inner, depth: context.depth + 1 });
  const label = labelOf(child);
  const children = [{ ...child, label: '' }, ...cleanUp];
  const blueprint = { definition, inputs, outputs, children, label, place: datum.keyPlace };
  checkPorts(blueprint, context.problems);
  return blueprint;
}

interface Settings {
  readonly inputs?: Record<string, Binding>;
  readonly outputs?: Record<string, string>;
  readonly inner?: Context;
  readonly cleanUp?: readonly Blueprint[];
}

function settings(definition: NodeDefinition, datum: Datum, keys: Keys, context: Context): Settings {
  const bound = (...names: string[]): Record<string, Binding> =>
    Object.fromEntries(names.flatMap((name) => (keys[name] ? [[name, bindValue(keys[name], context)]] : [])));

  if (definition.name === 'schedule') return { inputs: bound('at', 'every') };
  if (definition.name === 'guard')
    return { inputs: bindCondition(datum, context), inner: { ...context, examples: undefined } };
  if (definition.name === 'finally')
    return { inputs: bound('grace'), cleanUp: [{ ...context.read(datum, context), label: 'finally' }] };
  if (definition.name !== 'for-each') return { inputs: readShortInputs(datum, definition, context) };

  const items = bindValue(datum, context);
  const item = writtenKey(keys.as ?? new Datum('item', datum.place), context);
  const known = items.fixed ? [fixedValue(items)] : (items.examples ?? []);
  const examples = known.filter(Array.isArray).flat().slice(0, MOST_EXAMPLES);
  return {
    inputs: { items },
    outputs: { item, ...(keys.index && { index: writtenKey(keys.index, context) }) },
    inner: { ...context, examples: new Map(context.examples).set(item, examples) },
  };
}

/** For a decorator that is only on or off. A blank is on. */
function isOn(datum: Datum, context: Context): boolean {
  const written = datum.isEmpty ? true : fixedValue(bindValue(datum, context));
  const words: Record<string, boolean> = { yes: true, on: true, no: false, off: false };
  const value = typeof written === 'string' ? (words[written.toLowerCase()] ?? spelled(written)) : written;
  if (typeof value !== 'boolean')
    context.problems.error(datum.place, `Expected true, false or a param, not ${show(datum.value)}. Write true.`);
  return value === true;
}
