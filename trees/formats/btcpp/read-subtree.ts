import { z } from 'zod';
import { parsePort, spelled } from '../../../core/values/ports.ts';
import type { Scope } from '../../blackboard.ts';
import type { Blueprint } from '../../blueprint.ts';
import { defineNode, missingNode } from '../../define-node.ts';
import { likeChild } from '../../nodes/timers.ts';
import { keyIn } from './bind.ts';
import type { Context } from './context.ts';
import { lingering } from './nodes/lingering.ts';
import { portsOf, readAnyPorts } from './read-ports.ts';
import { type Attribute, type Element, nameIn } from './xml.ts';

const subTree = lingering(
  defineNode({
    name: 'SubTree',
    summary: 'Runs another tree, whose blackboard lasts as long as this one.',
    kind: 'decorator',
    foresee: likeChild,
    tick: (node) => node.child.tick(),
  }),
);

const flag = z.boolean();

export function readSubtree(element: Element, depth: number, context: Context): Blueprint {
  const { tag, place, children } = element;
  const { problems } = context.source;
  const [id, name] = [nameIn(element, 'ID'), nameIn(element, 'name')];
  if (id === undefined) problems.error(place, `<${tag}> does not say which tree it runs. Add ID="...".`);
  if (children.length > 0)
    problems.error(place, `<${tag}> takes no children. Put them in a <BehaviorTree> of their own.`);

  const body = id === undefined ? undefined : context.tree(id, place, depth);
  const scope = scopeOf(element, id ?? tag, context);
  if (body) return { definition: subTree, name: name ?? id, inputs: {}, outputs: {}, scope, children: [body], place };
  return {
    definition: missingNode(id ?? tag, 'leaf'),
    name,
    ...readAnyPorts(element, '', context),
    children: [],
    place,
  };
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
