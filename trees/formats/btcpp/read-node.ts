import { z } from 'zod';
import { parsePort, spelled } from '../../../core/values/ports.ts';
import { fixedValue } from '../../binding.ts';
import type { Scope } from '../../blackboard.ts';
import { type Blueprint, DEEPEST_TREE, labelOf, tooDeep } from '../../blueprint.ts';
import { checkPorts } from '../../check-tree.ts';
import { missingNode } from '../../define-node.ts';
import { passThrough } from '../../nodes/permits.ts';
import { type Context, keyIn } from './bind.ts';
import { isBeforeLyrical } from './nav2-release.ts';
import { type BuiltIn, lingering, stateful } from './nodes/built-in.ts';
import { EARLY_PARALLEL, SINCE_LYRICAL } from './nodes/catalogue.ts';
import { conditions } from './nodes/conditions.ts';
import { misfit, portsOf, readAnyPorts, readConditions, readPorts } from './read-ports.ts';
import { isEarlyParallel, isLongForm, isOnlyIn3, typeOf } from './version.ts';
import { type Attribute, type Element, nameIn } from './xml.ts';

const CHILD_COUNTS = { leaf: [0, 0], decorator: [1, 1], control: [1, Number.POSITIVE_INFINITY] } as const;

export function readNode(element: Element, depth: number, context: Context): Blueprint {
  const { tag, place, textPlace } = element;
  const { problems } = context.source;
  if (depth > DEEPEST_TREE) throw tooDeep(place);
  if (textPlace) problems.warn(textPlace, `Text inside <${tag}> has no effect. Remove it, or make it a comment.`);
  const type = typeOf(element);
  if (type !== undefined && context.version === 4 && isOnlyIn3(type))
    problems.warn(place, `${type} belongs to version 3, and BehaviorTree.CPP 4 would refuse it. Replace it.`);

  const isSubtree = tag === 'SubTree' || tag === 'SubTreePlus';
  const node = isSubtree ? readSubtree(element, depth, context) : readTyped(element, type, depth, context);
  const inputs = readConditions(element, context);
  if (Object.keys(inputs).length === 0) return node;
  const label = labelOf(node);
  return { definition: conditions, label, inputs, outputs: {}, children: [{ ...node, label: '' }], place };
}

function readTyped(element: Element, written: string | undefined, depth: number, context: Context): Blueprint {
  const { tag, place, attributes } = element;
  const { problems } = context.source;
  const id = attributes.get('ID');
  if (written === undefined) problems.error(place, `<${tag}> does not say which node it is. Add ID="...".`);
  if (id && !isLongForm(element)) problems.error(id.place, `<${tag}> takes no ID. For a label, write name="...".`);

  const type = written ?? tag;
  const definition = written === undefined ? missingNode(tag, 'leaf') : definitionOf(element, type, context);
  const ports = definition.anyPorts
    ? readAnyPorts(element, type, context)
    : readPorts(element, type, definition, context);
  const children = element.children.map((child) => readNode(child, depth + 1, context));
  const node = { definition, name: nameIn(element, 'name'), ...ports, children, place, startsBeforeHalting: true };
  checkPorts(node, problems);
  if (!definition.missing) checkChildren(element, definition, ports.inputs, context);
  return node;
}

function definitionOf(element: Element, type: string, { vocabulary, version, source }: Context): BuiltIn {
  const { place, children } = element;
  const kind = children.length > 0 ? 'control' : 'leaf';
  if (version === 3 && isEarlyParallel(element) && !source.nodes.has(type)) return EARLY_PARALLEL;
  const found = vocabulary.find(type, version);
  if (!found) return vocabulary.missing(type, kind, place, source);
  if (source.nav2 && isBeforeLyrical(source.nav2) && SINCE_LYRICAL.includes(found))
    source.problems.warn(place, `Nav2 has ${type} from lyrical on, and ${source.nav2} would refuse it. Replace it.`);
  if (!('task' in found)) return found;
  if (!source.lenient) return stateful(found);
  // Nav2's `Wait` is not the skill `wait`.
  const why = kind === 'leaf' ? misfit(element, found) : 'takes no children.';
  if (why === undefined) return stateful(found);
  return vocabulary.missing(
    type,
    kind,
    place,
    source,
    `${type} is taken for an unknown node, since "${found.name}" ${why}`,
  );
}

function checkChildren(element: Element, definition: BuiltIn, inputs: Blueprint['inputs'], { source }: Context): void {
  const [type, { place }, { length }] = [typeOf(element), element, element.children];
  const [fewest, most] = definition.childCount ?? CHILD_COUNTS[definition.kind];
  if (length < fewest || length > most) {
    const range =
      fewest === most ? `${most || 'no'}` : Number.isFinite(most) ? `${fewest} to ${most}` : `${fewest} or more`;
    const fix =
      length < fewest ? 'Add what is missing.' : most === 0 ? 'End its tag with "/>".' : 'Group some in a <Sequence>.';
    source.problems.error(place, `${type} takes ${range} ${most === 1 ? 'child' : 'children'}, not ${length}. ${fix}`);
  }
  for (const port of definition.counts ?? []) {
    const count = Number(fixedValue(inputs[port]));
    if (count > length)
      source.problems.error(
        inputs[port]?.place ?? place,
        `${port} is ${count}, but ${type} has only ${length} ${length === 1 ? 'child' : 'children'}. Lower it.`,
      );
  }
}

const subTree = lingering(passThrough('SubTree', 'Runs another tree, whose blackboard lasts as long as this one.'));

const flag = z.boolean();

function readSubtree(element: Element, depth: number, context: Context): Blueprint {
  const { tag, place, children } = element;
  const { problems } = context.source;
  const [id, name] = [nameIn(element, 'ID'), nameIn(element, 'name')];
  if (id === undefined) problems.error(place, `<${tag}> does not say which tree it runs. Add ID="...".`);
  if (children.length > 0)
    problems.error(place, `<${tag}> takes no children. Put them in a <BehaviorTree> of their own.`);

  const body = id === undefined ? undefined : context.tree(id, place, depth);
  const scope = scopeOf(element, id ?? tag, context);
  if (body) return { definition: subTree, name: name ?? id, inputs: {}, outputs: {}, scope, children: [body], place };
  const ports = readAnyPorts(element, '', context);
  return { definition: missingNode(id ?? tag, 'leaf'), name, ...ports, children: [], place };
}

/** `undefined` if it shares its parent's blackboard. */
function scopeOf(element: Element, id: string, context: Context): Scope | undefined {
  const { problems } = context.source;
  const isOn = (name: string): boolean => {
    const attribute = element.attributes.get(name);
    const parsed = parsePort(flag, attribute?.value ?? false);
    if (!parsed.ok) problems.error(attribute?.place ?? element.place, `Bad "${name}". ${parsed.why}`);
    return parsed.ok && parsed.value === true;
  };
  if (isOn('__shared_blackboard')) return undefined;
  const autoremap = isOn('_autoremap') || isOn('__autoremap');
  const isOld = context.version === 3;
  const [aliases, values] = [new Map<string, string>(), new Map<string, unknown>()];

  for (const attribute of [...portsOf(element), ...(isOld || autoremap ? [] : defaults(element, id, context))]) {
    const { name, value, place } = attribute;
    const key = keyIn(attribute);
    if (key !== undefined) aliases.set(name, key);
    else if (isOld && element.tag === 'SubTree') {
      aliases.set(name, value.trim());
      if (context.isVersionSure) continue;
      const fix = 'For a literal, add BTCPP_format="4" to <root>. To keep the key, add BTCPP_format="3".';
      problems.warn(place, `The file gives no version, so "${value}" is read as in version 3: as a key. ${fix}`);
    } else values.set(name, !isOld && typeof spelled(value) === 'number' ? Number(value) : value);
  }
  return { aliases: Object.fromEntries(aliases), values: Object.fromEntries(values), autoremap };
}

/** What the subtree's model gives for the ports that this use leaves out. */
function defaults({ attributes, place }: Element, id: string, { documents, source }: Context): Attribute[] {
  return [...(documents.models.get(id) ?? [])].flatMap(([name, { element }]) => {
    if (attributes.has(name) || name.startsWith('_')) return [];
    const fallback = element.attributes.get('default');
    if (fallback?.value) return { ...fallback, name };
    source.problems.error(place, `${id} needs the port "${name}". Give it here, or a default in its model.`);
    return [];
  });
}
