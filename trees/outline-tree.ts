import type { Data, Outline } from '../core/kernel/task.ts';
import { fixedValue } from './binding.ts';
import { Blackboard } from './blackboard.ts';
import type { Blueprint } from './blueprint.ts';
import { checkWithSensors } from './check-tree.ts';

/** A node with the blackboards that it and its children would have, in which each key that anything writes exists. */
interface ScopedNode {
  readonly node: Blueprint;
  readonly blackboard: Blackboard;
  readonly children: readonly ScopedNode[];
}

/** What a tree could use of a robot, and each name that it reads but never writes. `given` keys come from outside. */
export function outlineTree(root: Blueprint, given: readonly string[] = []): Outline {
  const blackboard = new Blackboard();
  for (const key of given) blackboard.entry(key);
  return outline(withScopes(root, blackboard));
}

function withScopes(node: Blueprint, blackboard: Blackboard): ScopedNode {
  for (const key of Object.values(node.outputs)) blackboard.entry(key);
  for (const { writes = [] } of Object.values(node.inputs)) for (const key of writes) blackboard.entry(key);
  const inner = node.scope ? new Blackboard(node.scope, blackboard) : blackboard;
  return { node, blackboard, children: node.children.map((child) => withScopes(child, inner)) };
}

function outline({ node, blackboard, children }: ScopedNode): Outline {
  const { definition, inputs, place } = node;
  const unwritten = Object.entries(inputs).flatMap(([input, binding]): Outline[] => {
    const senses = binding.reads
      .filter(({ name, optional }) => !optional && !blackboard.find(name))
      .map((reading) => ({ ...reading, keys: () => blackboard.keys() }));
    if (senses.length === 0) return [];
    const checkSenses: Outline['checkSenses'] = (sensed, problems) =>
      checkWithSensors(
        node,
        input,
        (name, field) => (blackboard.find(name) ? undefined : sensed(name, field)),
        problems,
      );
    return [{ place: binding.place ?? place, senses, checkSenses }];
  });
  const own = definition.outline ? knownInputs(node).map((known) => ({ place, ...definition.outline?.(known) })) : [];
  const chosen = definition.chooses?.(knownInputs(node)[0] as Data);
  const parts = children.map((child, index) => ({ ...outline(child), isRuledOut: (chosen ?? index) !== index }));
  const below = { together: definition.concurrent ?? false, parts };
  return { place, parts: [...own, ...unwritten, below] };
}

/** The inputs as far as they are known, and again for each value that one of them is known to take. */
function knownInputs({ inputs }: Blueprint): Data[] {
  const bindings = Object.entries(inputs);
  const known = Object.fromEntries(bindings.map(([name, binding]) => [name, fixedValue(binding)]));
  const varied = bindings.flatMap(([name, { fixed, examples = [] }]) =>
    fixed ? [] : examples.map((example) => ({ ...known, [name]: example })),
  );
  return [known, ...varied];
}
