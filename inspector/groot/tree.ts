import {
  DESCRIPTION_VERSION,
  type MissionDescription,
  type NodeDescription,
} from '../../core/contracts/description.ts';
import { InputError, startOf } from '../../core/files/problem.ts';
import { joinPath } from '../../core/kernel/task.ts';
import { DEEPEST_TREE, tooDeep } from '../../trees/blueprint.ts';
import { typeOf } from '../../trees/formats/btcpp/version.ts';
import { type Element, nameIn, readXml } from '../../trees/formats/btcpp/xml.ts';

export interface RemoteNode extends NodeDescription {
  /** What the other program calls it. */
  readonly uid: number;
}

/** A tree as the program that runs it describes it, with each subtree in its place. */
export interface RemoteTree {
  readonly name: string;
  readonly nodes: readonly RemoteNode[];
  /** The path of each subtree's blackboard, by the name that it is asked for. The main tree's path is empty. */
  readonly blackboards: ReadonlyMap<string, string>;
}

const KINDS: Readonly<Record<string, NodeDescription['kind']>> = {
  Control: 'control',
  Decorator: 'decorator',
  SubTree: 'decorator',
};
const NOT_PORTS = ['name', 'ID', '_uid', '_fullpath'];

/** `source` names where the XML came from, in an error. */
export function readRemoteTree(xml: string, source: string): RemoteTree {
  const { children: sections } = readXml(xml, source);
  const instances = sections.filter(({ tag }) => tag === 'BehaviorTree');
  const [main, ...subtrees] = instances;
  if (!main?.children[0]) throw InputError.at(startOf(source), 'It describes no tree.');
  // Subtrees of one name share a path in older releases, and then come in the order of their nodes.
  const bodies = new Map<string | undefined, Element[]>();
  for (const instance of subtrees) {
    const path = nameIn(instance, '_fullpath');
    bodies.set(path, [...(bodies.get(path) ?? []), instance]);
  }
  const models = sections.filter(({ tag }) => tag === 'TreeNodesModel').flatMap(({ children }) => children);
  const tags = new Map(models.map((model) => [nameIn(model, 'ID'), model.tag]));
  const nodes: RemoteNode[] = [];

  function visit(element: Element, parent: RemoteNode | undefined, depth: number): void {
    if (depth > DEEPEST_TREE) throw tooDeep(element.place);
    const isSubtree = element.tag === 'SubTree';
    const [type, uid, fullPath] = [
      typeOf(element) ?? element.tag,
      Number(nameIn(element, '_uid')),
      nameIn(element, '_fullpath'),
    ];
    const children = isSubtree ? (bodies.get(fullPath)?.shift()?.children ?? []) : element.children;
    // A subtree's name is only in its path, which ends in its uid if it has none.
    const name = isSubtree ? fullPath?.replace(/^.*\/|::\d+$/g, '') : nameIn(element, 'name');
    const ports = [...element.attributes.values()].filter((port) => !NOT_PORTS.includes(port.name));
    const node: RemoteNode = {
      ...{ uid, id: nodes.length + 1, path: joinPath(parent?.path ?? '', `${name ?? type}#${uid}`) },
      ...(parent && { parent: parent.id }),
      ...(name !== undefined && name !== type && { name }),
      type: isSubtree ? (nameIn(element, 'ID') ?? type) : type,
      kind: children.length === 0 ? 'leaf' : (KINDS[tags.get(type) ?? element.tag] ?? 'control'),
      ports: Object.fromEntries(ports.map((port) => [port.name, port.value])),
    };
    nodes.push(node);
    for (const child of children) visit(child, node, depth + 1);
  }
  visit(main.children[0], undefined, 1);

  const name = nameIn(main, 'ID') ?? 'tree';
  const paths = subtrees.flatMap((instance) => nameIn(instance, '_fullpath') ?? []);
  return { name, nodes, blackboards: new Map([[name, ''], ...paths.map((path) => [path, path] as const)]) };
}

/** Each tree is shown as a robot. */
export function describeRemote(name: string, trees: readonly Pick<RemoteTree, 'name' | 'nodes'>[]): MissionDescription {
  const robots = trees.map(({ name, nodes }) => ({ name, start: { x: 0, y: 0, heading: 0 }, tree: { name, nodes } }));
  return { version: DESCRIPTION_VERSION, name, seed: 0, params: {}, robots, machines: [], trees: [], places: {} };
}
