import { isMap, isSeq } from 'yaml';
import { fold } from '../../../core/values/names.ts';
import { spanAt } from '../lines.ts';
import { type OutlineNode, type OutlineTree, treeOf } from '../outline.ts';
import { type NodeType, typeFinder, type Vocabulary } from '../vocabulary.ts';
import { besideKeys, readPorts, type WrittenPorts } from './read-ports.ts';
import { type Site, siteIn, sitesIn } from './sites.ts';
import { type Entry, entriesOf, entryIn, isBlank, type Path, rootOf, spanOf, type YamlNode } from './source.ts';
import { shown } from './values.ts';

export interface YamlTreeNode extends OutlineNode, WrittenPorts {
  /** The mapping, list or name that it is written in. A node's decorators share its mapping. */
  readonly path: Path;
  /** The same, or a mapping round that which has nothing but a `do` and a `name`. */
  readonly slot: Path;
  /** Its keys in the mapping. The first has its type. */
  readonly keys: readonly string[];
  /** The mapping's keys that belong to what is around it. */
  readonly outerKeys: readonly string[];
  /** Where it takes another child. */
  readonly childrenPath?: Path | undefined;
}

const foldedSet = (...keys: string[]): Set<string> => new Set(keys.map(fold));
export const NAMING_KEYS = foldedSet('skill', 'machine', 'subtree', 'tree', 'node');
const SUBTREE_KEYS = foldedSet('params', 'outputs', 'summary');
const COMPANIONS = foldedSet('name', 'with', 'into', 'children', 'then', 'else', 'cases', 'default');

export const isKeyOfLanguage = (name: string): boolean =>
  [NAMING_KEYS, SUBTREE_KEYS, COMPANIONS, foldedSet('do')].some((keys) => keys.has(fold(name)));

interface NodeSite extends Site {
  readonly slot?: Path | undefined;
  readonly isSubtree?: boolean;
}

const keyOf = ({ key }: Entry): string => String(key);

/** The trees of a mission, a file of subtrees, or a file that is one node. */
export function outlineYaml(text: string, vocabulary: Vocabulary): OutlineTree<YamlTreeNode>[] {
  const read = nodeReader(text, vocabulary);
  const top = { node: rootOf(text), path: [], near: spanAt(text.length) };
  const has = (...keys: string[]): boolean => keys.some((key) => entryIn(top.node, key));
  if (isBlank(top.node)) return [];
  if (!has('version', 'do', 'robots', 'subtrees', 'use', 'include')) return [treeOf('main', read(top))];
  const robots = sitesIn(siteIn(top, 'robots')).map((robot) => treeOf(robot.role ?? '', read(siteIn(robot, 'do'))));
  const subtrees = sitesIn(siteIn(top, 'subtrees')).map(({ role = '', ...site }) =>
    treeOf(role, read({ ...site, isSubtree: true })),
  );
  const hasOwnTree = has('do') || !has('robots', 'subtrees');
  return [...robots, ...(hasOwnTree ? [treeOf('main', read(siteIn(top, 'do')))] : []), ...subtrees];
}

function nodeReader(text: string, vocabulary: Vocabulary): (site: NodeSite) => YamlTreeNode {
  const typeOf = typeFinder(vocabulary);
  // `schedule` has no key of its own, so any of those beside it calls for it.
  const decorators = vocabulary.types
    .filter(({ kind }) => kind === 'decorator')
    .map((type) => {
      const keys = [type.name, ...besideKeys(type)].map(fold);
      return { type, keys, callers: type.name === 'schedule' ? keys : keys.slice(0, 1) };
    });
  const notHeads = foldedSet(
    ...COMPANIONS,
    ...vocabulary.types.flatMap(besideKeys),
    ...decorators.map(({ type }) => type.name),
    '<<',
  );

  function read(site: NodeSite): YamlTreeNode {
    const { node, path, slot = path, role } = site;
    if (isMap(node) && node.items.length > 0) return readMapping(site);
    const plain = { path, slot, role, keys: [], outerKeys: [], ports: {}, portPaths: {}, outputs: [], children: [] };
    if (isBlank(node) || isMap(node)) return { ...plain, type: '', kind: 'blank', spans: [site.near] };
    const spans = [spanOf(node)];
    if (!isSeq(node)) return { ...plain, type: shown(text, node), kind: 'leaf', spans };
    const children = sitesIn(site).map(read);
    return { ...plain, type: 'sequence', kind: 'control', spans, takes: 'list', childrenPath: path, children };
  }

  /** The decorators that a mapping calls for, innermost first, each with its entries. */
  function decoratorsIn(mapping: YamlNode): { type: NodeType; entries: Entry[] }[] {
    const byKey = new Map(entriesOf(mapping).map((entry) => [entry.folded, entry]));
    return decorators
      .filter(({ callers }) => callers.some((key) => byKey.has(key)))
      .map(({ type, keys }) => ({ type, entries: keys.flatMap((key) => byKey.get(key) ?? []) }));
  }

  /** One mapping holds a node, its decorators and, at the top of a subtree, what that declares. */
  function readMapping(site: NodeSite): YamlTreeNode {
    const { node, path, slot = path, role, isSubtree } = site;
    const declarations = isSubtree ? entriesOf(node).filter((entry) => SUBTREE_KEYS.has(entry.folded)) : [];
    const wrappers = decoratorsIn(node);
    /** The entries that are outside the first `depth` decorators. */
    const outside = (depth: number): Entry[] => [...declarations, ...wrappers.slice(depth).flatMap((it) => it.entries)];
    const placeAt = (depth: number) => ({
      ...{ path, outerKeys: outside(depth).map(keyOf) },
      ...(depth === wrappers.length ? { slot, role } : { slot: path, role: undefined }),
    });

    const [taken, innermost] = [outside(0), placeAt(0)];
    const rest = entriesOf(node).filter((entry) => !taken.includes(entry));
    const head = rest.find((entry) => !notHeads.has(entry.folded));
    const inner =
      !head || head.folded === 'do'
        ? read({ ...siteIn(site, 'do', innermost.role), slot: taken.length === 0 ? slot : undefined })
        : { ...readHead(site, head), ...innermost, keys: [head, ...rest.filter((it) => it !== head)].map(keyOf) };

    return wrappers.reduce<YamlTreeNode>((child, { type, entries }, index) => {
      const cleanUp = type.name === 'finally' ? [read(siteIn(site, 'finally', 'finally'))] : [];
      const ports = readPorts(text, site, type, cleanUp.length > 0 ? undefined : type.name);
      const written = { spans: entries, keys: entries.map(keyOf), children: [child, ...cleanUp] };
      return { type: type.name, kind: 'decorator', ...ports, ...written, ...placeAt(index + 1) };
    }, inner);
  }

  function readHead(site: Site, head: Entry): Omit<YamlTreeNode, 'path' | 'slot' | 'keys' | 'outerKeys'> {
    const isNaming = NAMING_KEYS.has(head.folded);
    const written = isNaming ? shown(text, head.value) : keyOf(head);
    const type = typeOf(written);
    const kind = type?.kind === 'control' || entryIn(site.node, 'children') ? 'control' : 'leaf';
    const hasValue = !isNaming && (kind === 'leaf' || ['if', 'switch', 'scheduler'].includes(type?.name ?? ''));
    const name = type?.name ?? written;
    return {
      ...{ type: name, kind, spans: [{ from: head.from, to: head.keyEnd }, spanOf(site.node)] },
      ...readPorts(text, site, type, hasValue ? keyOf(head) : undefined),
      ...(kind === 'leaf' ? { children: [] } : childrenOf(site, name, siteIn(site, isNaming ? 'children' : head.key))),
    };
  }

  function childrenOf(
    site: Site,
    type: string,
    value: Site,
  ): Pick<YamlTreeNode, 'children' | 'takes' | 'childrenPath'> {
    const branch = (outer: Site, key: string): YamlTreeNode => read(siteIn(outer, key, key));
    const named = (outer: Site) => ({
      takes: 'named' as const,
      childrenPath: outer.path,
      children: sitesIn(outer).map(read),
    });
    if (type === 'if') return { children: [branch(site, 'then'), branch(site, 'else')] };
    if (type === 'switch') {
      const cases = named(siteIn(site, 'cases'));
      return { ...cases, children: [...cases.children, branch(site, 'default')] };
    }
    if (type === 'scheduler') {
      const actions = named(siteIn(value, 'actions'));
      return { ...actions, children: [branch(value, 'travel'), ...actions.children] };
    }
    const sites = isSeq(value.node) ? sitesIn(value) : isBlank(value.node) ? [] : [value];
    return { takes: 'list', childrenPath: value.path, children: sites.map(read) };
  }

  return read;
}
