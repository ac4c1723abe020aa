import { isRequired, type NoPorts, type Ports, type Values } from '../../core/values/ports.ts';
import { written } from './call-site.ts';
import { type Key, key, type Reference } from './key.ts';
import type { MissionNode } from './node.ts';

type Keys<Inputs extends Ports, Outputs extends Ports> = {
  readonly [Name in keyof Values<Inputs>]-?: Reference<Values<Inputs>[Name]>;
} & { readonly [Name in keyof Values<Outputs>]-?: Key<Values<Outputs>[Name]> };

interface BuiltSubtree<Inputs extends Ports, Outputs extends Ports> {
  readonly kind: 'subtree';
  readonly name: string;
  readonly inputs: Inputs;
  readonly outputs: Outputs;
  /** As an entry of `subtrees` in a file. */
  readonly declaration: object;
}

/**
 * Declares a subtree, which has a blackboard of its own. Export it, and a mission file can `use` it by name.
 *
 * @example
 * export const visit = defineSubtree({
 *   name: 'visit',
 *   inputs: { stop: spot, stay: duration.default('5 s') },
 *   do: ({ stop, stay }) => sequence([run(goTo, { to: stop }), run(wait, { for: stay })]),
 * });
 */
export function defineSubtree<Inputs extends Ports = NoPorts, Outputs extends Ports = NoPorts>(definition: {
  readonly name: string;
  readonly summary?: string;
  readonly inputs?: Inputs;
  readonly outputs?: Outputs;
  do(keys: Keys<Inputs, Outputs>): MissionNode;
}): BuiltSubtree<Inputs, Outputs> {
  const { name, summary, inputs = {} as Inputs, outputs = {} as Outputs } = definition;
  const params = Object.entries(inputs).map(([input, port]) => {
    const fallback = isRequired(port) ? null : port.parse(undefined);
    if (fallback === undefined)
      throw new TypeError(`${name}: the input "${input}" is optional, so it needs a default.`);
    return [input, fallback];
  });
  const keys = Object.keys({ ...inputs, ...outputs }).map((port) => [port, key(port)]);
  const body = definition.do(Object.fromEntries(keys));
  const declaration = { summary, params: Object.fromEntries(params), outputs: Object.keys(outputs), do: body };
  return { kind: 'subtree', name, inputs, outputs, declaration: written(declaration, defineSubtree) };
}
