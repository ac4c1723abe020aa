import { type Place, type Problems, startOf } from '../core/files/problem.ts';
import type { Data, Outline } from '../core/kernel/task.ts';
import { suggest } from '../core/values/names.ts';
import { mapValues } from '../core/values/plain-data.ts';
import { isRequired, type Ports, parsePort } from '../core/values/ports.ts';
import { kindOf } from '../core/values/quantities.ts';
import { isText } from '../core/values/schema-definition.ts';
import { describeDimension, KINDS, sameDimension } from '../core/values/units.ts';
import { type Binding, fixedValue, type Sensed } from './binding.ts';
import { Blackboard } from './blackboard.ts';
import { type Blueprint, nodesOf } from './blueprint.ts';
import type { Endings } from './define-node.ts';

const ANYTHING: Endings = { success: true, failure: true, skipped: true };
const NOWHERE = startOf('tree');

/** Reports each input of one node that is missing or cannot suit its port, and each output that it does not have. */
export function checkPorts({ definition, inputs, outputs, place = NOWHERE }: Blueprint, problems: Problems): void {
  const { name: type } = definition;
  for (const [name, port] of Object.entries(definition.inputs)) {
    const binding = inputs[name];
    if (!binding && isRequired(port)) {
      problems.error(place, `${type} needs the input "${name}". ${port.description ?? 'Give it a value.'}`);
    }
    if (binding) checkBinding(binding, port, `"${name}" for ${type}`, binding.place ?? place, problems);
  }
  if (definition.anyPorts) return;
  for (const name of Object.keys(outputs)) {
    if (!Object.hasOwn(definition.outputs, name))
      problems.error(place, `${type} has no output "${name}". ${suggest(name, Object.keys(definition.outputs))}`);
  }
}

/** Checks an input again, now that the robot's sensors are known. */
function checkWithSensors(node: Blueprint, input: string, sensed: Sensed, problems: Problems): void {
  const { definition, inputs, place: outer = NOWHERE } = node;
  const [binding, port] = [inputs[input]?.withSensors?.(sensed, problems), definition.inputs[input]];
  if (!binding || !port) return;
  const [what, place] = [`"${input}" for ${definition.name}`, binding.place ?? outer];
  checkBinding(binding, port, what, place, problems);
  if (binding.port && isText(binding.port) && takesOnlyTruth(port))
    problems.error(
      place,
      `Bad ${what}. "${binding.text}" is text, which is neither true nor false. Compare it with something.`,
    );
}

const takesOnlyTruth = (port: Ports[string]): boolean => port.safeParse(true).success && !port.safeParse(1).success;

function checkBinding(binding: Binding, port: Ports[string], what: string, place: Place, problems: Problems): void {
  const kind = kindOf(port);
  const { examples = [], dimension } = binding;
  for (const example of examples) {
    const parsed = parsePort(port, example);
    if (!parsed.ok) problems.error(place, `Bad ${what}. ${parsed.why}`);
    else if (kind?.startsWith('ang') && typeof example === 'number' && !dimension && Math.abs(example) > 2 * Math.PI) {
      const unit = kind === 'angle' ? 'deg' : 'deg/s';
      problems.warn(place, `A bare ${example} is in radians. Did you mean "${example} ${unit}"?`);
    }
  }
  if (!dimension || examples.some((example) => !parsePort(port, example).ok)) return;
  const found = `Bad ${what}. "${binding.text}" is ${describeDimension(dimension)}`;
  if (kind && !sameDimension(dimension, KINDS[kind].dimension)) {
    problems.error(
      place,
      `${found}. Write ${describeDimension(KINDS[kind].dimension)}, such as "${KINDS[kind].example}".`,
    );
  } else if (takesOnlyTruth(port)) {
    problems.error(place, `${found}, which is neither true nor false. Compare it with something.`);
  }
}

/** Warns of each branch that can never run. */
export function checkBranches(node: Blueprint, problems: Problems): Endings {
  const { definition, inputs, children } = node;
  const endings = children.map((child) => checkBranches(child, problems));
  if (!definition.foresee) return children.length > 0 ? ANYTHING : { ...ANYTHING, skipped: false };

  const literals = mapValues(definition.inputs, (port, name) => {
    const binding = inputs[name];
    const parsed = !binding || binding.fixed === 'literal' ? parsePort(port, fixedValue(binding)) : undefined;
    return parsed?.ok ? parsed.value : undefined;
  });
  const forecast = definition.foresee(endings, literals);
  if (forecast.mistake) problems.error(node.place ?? NOWHERE, forecast.mistake);
  if (forecast.dead) {
    const place = children[forecast.dead.child]?.place ?? NOWHERE;
    problems.warn(place, `This branch can never run: ${forecast.dead.why}. Remove it, or change what comes before it.`);
  }
  return forecast;
}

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

/** The keys that anything writes: in the outermost blackboard, and in any. */
export function keysWrittenBy(root: Blueprint): Record<'outermost' | 'anywhere', string[]> {
  const scoped = withScopes(root, new Blackboard());
  const blackboards = new Set(nodesOf(scoped).map(({ blackboard }) => blackboard));
  return { outermost: scoped.blackboard.keys(), anywhere: [...blackboards].flatMap((one) => one.keys()) };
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
  const known = mapValues(inputs, fixedValue);
  const varied = Object.entries(inputs).flatMap(([name, { fixed, examples = [] }]) =>
    fixed ? [] : examples.map((example) => ({ ...known, [name]: example })),
  );
  return [known, ...varied];
}
