import { Datum } from '../../../core/files/datum.ts';
import { listOf, mappingOf, textOf } from '../../../core/files/fields.ts';
import type { Place, Problems } from '../../../core/files/problem.ts';
import { matchName, nearestName } from '../../../core/values/names.ts';
import { isRecord } from '../../../core/values/plain-data.ts';
import { anyPorts } from '../../../core/values/ports.ts';
import { formatMeasure } from '../../../core/values/units.ts';
import { type Binding, fixedValue } from '../../binding.ts';
import type { Blueprint } from '../../blueprint.ts';
import { defineNode, missingNode, type NodeDefinition } from '../../define-node.ts';
import { likeChild } from '../../nodes/timers.ts';
import { bindValue } from './bind.ts';
import type { Context, ForeignTree, Subtree } from './context.ts';
import { readInputs, readOutputs } from './ports.ts';

const OWN_KEYS = ['params', 'outputs', 'summary'];

/** Reads one entry of `subtrees`: a node, which may have `params`, `outputs` and `summary` beside its own keys. */
export function declareSubtree(name: string, datum: Datum, problems: Problems): Subtree {
  const entries = datum.entries().map(([written, part]): [string, Datum] => {
    const meant = nearestName(written, OWN_KEYS);
    // Beside a `do`, it cannot be a node whose name is alike.
    if (!meant || matchName(written, [meant]) || datum.at('do').isEmpty) return [written, part];
    problems.error(part.keyPlace, `Unknown key "${written}". Did you mean "${meant}"?`);
    return [meant, part];
  });
  const own = (key: string): Datum | undefined => entries.find(([written]) => matchName(written, [key]))?.[1];
  const rest = entries.filter(([written]) => !matchName(written, OWN_KEYS));
  const namesIn = (list: Datum | undefined): [string, Datum][] =>
    listOf(list).map((item) => [textOf(item, 'a name', problems) ?? '', new Datum(null, item.place)]);
  const params = own('params');
  return {
    name,
    place: datum.keyPlace,
    summary: textOf(own('summary'), 'a sentence', problems) ?? '',
    params: new Map(isRecord(params?.value) ? mappingOf(params, problems) : namesIn(params)),
    outputs: namesIn(own('outputs')).map(([output]) => output),
    body: isRecord(datum.value) ? Datum.of(new Map(rest), datum.place) : datum,
  };
}

interface Use {
  readonly place: Place;
  readonly with?: Datum | undefined;
  readonly into?: Datum | undefined;
}

export function useSubtree(subtree: Subtree | ForeignTree, use: Use, context: Context): Blueprint {
  const { name } = subtree;
  const { place } = use;
  const isForeign = 'blueprint' in subtree;
  const given = readInputs(use.with, isForeign ? undefined : [...subtree.params.keys()], context);
  const outputs = readOutputs(use.into, isForeign ? undefined : [...subtree.outputs], context);
  const wrap = (inputs: Record<string, Binding>, body: Blueprint): Blueprint => ({
    definition: subtreeNode(name, Object.keys(inputs), Object.keys(outputs), !isForeign),
    inputs,
    outputs,
    place,
    scope: { values: Object.fromEntries(Object.keys(inputs).map((key) => [key, undefined])), startsBlank: !isForeign },
    children: [body],
  });
  if (isForeign) return wrap(given, subtree.blueprint);

  if (context.within.includes(name)) {
    const circle = [...context.within.slice(context.within.indexOf(name)), name].join(' -> ');
    context.problems.error(place, `The subtree uses itself: ${circle}. Use "repeat" to loop.`);
    return { definition: missingNode(name, 'leaf'), inputs: {}, outputs, children: [], place };
  }
  const args = [...subtree.params].map(([param, fallback]): [string, Binding] => {
    if (!given[param] && fallback.isEmpty)
      context.problems.error(place, `${name} needs the input "${param}". Add it under "with".`);
    const lacking = { text: param, reads: [], evaluate: () => undefined };
    return [
      param,
      given[param] ?? (fallback.isEmpty ? lacking : bindValue(fallback, { ...context, params: context.shared })),
    ];
  });
  return wrap(Object.fromEntries(args.filter(([, { fixed }]) => !fixed)), readBody(subtree, new Map(args), context));
}

/** Fixed arguments are folded in. The others, and any that are left out, are keys of the subtree's blackboard. */
export function readBody(subtree: Subtree, args: ReadonlyMap<string, Binding>, context: Context): Blueprint {
  const params = new Map(context.shared);
  const examples = new Map<string, readonly unknown[]>();
  for (const param of subtree.params.keys()) {
    const binding = args.get(param);
    params.delete(param);
    if (binding?.fixed) params.set(param, withUnit(binding));
    else examples.set(param, binding?.examples ?? []);
  }
  const key = JSON.stringify([
    subtree.name,
    subtree.place,
    [...subtree.params.keys()].map((param) => params.get(param)),
    [...examples],
  ]);
  const within = [...context.within, subtree.name];
  const body = context.done.get(key) ?? context.read(subtree.body, { ...context, params, examples, within });
  context.done.set(key, body);
  return body;
}

function withUnit(binding: Binding): unknown {
  const { dimension } = binding;
  const value = fixedValue(binding);
  return typeof value === 'number' && dimension ? formatMeasure({ value, dimension }) : value;
}

/** A use of a subtree. Its inputs are written to its own blackboard as it starts, and its outputs read as it succeeds. */
function subtreeNode(
  name: string,
  inputs: readonly string[],
  outputs: readonly string[],
  startsBlank: boolean,
): NodeDefinition {
  return defineNode({
    name,
    summary: 'A subtree, with a blackboard of its own.',
    kind: 'decorator',
    inputs: anyPorts(inputs),
    outputs: anyPorts(outputs),
    foresee: likeChild,
    tick(node) {
      const inner = node.child.blackboard;
      if (node.status !== 'running') {
        if (startsBlank) inner.restore({});
        for (const input of inputs) inner.set(input, node.input(input));
      }
      const status = node.child.tick();
      if (status === 'success') for (const output of outputs) node.output(output, inner.get(output));
      return status;
    },
  });
}
