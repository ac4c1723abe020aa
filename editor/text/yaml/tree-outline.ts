import { isMap, isScalar, isSeq } from 'yaml';
import { fold } from '../../../core/values/names.ts';
import { type Span, spanAt } from '../lines.ts';
import { type OutlineNode, type OutlineTree, treeOf } from '../outline.ts';
import { type NodeType, typeFinder, type Vocabulary } from '../vocabulary.ts';
import { type Entry, entriesOf, entryIn, isBlank, type Path, rootOf, spanOf, type YamlNode } from './source.ts';
import { shown } from './values.ts';

export interface YamlTreeNode extends OutlineNode {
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
  readonly portPaths: Readonly<Record<string, Path>>;
}

const foldedSet = (...keys: string[]): Set<string> => new Set(keys.map(fold));
export const NAMING_KEYS = foldedSet('skill', 'machine', 'subtree', 'tree', 'node');
const SUBTREE_KEYS = foldedSet('params', 'outputs', 'summary');
const COMPANIONS = foldedSet('name', 'with', 'into', 'children', 'then', 'else', 'cases', 'default');

/** A place in the file where a node may stand. */
interface Site {
  readonly node: YamlNode;
  readonly path: Path;
  readonly slot?: Path | undefined;
  readonly role?: string | undefined;
  /** Where it is shown in the text while it is blank. */
  readonly near: Span;
  readonly isSubtree?: boolean;
}

const siteIn = (outer: Site, key: string | number, role?: string): Site => {
  const entry = entryIn(outer.node, key);
  const near = entry ? spanAt(entry.to) : outer.near;
  return { node: entry?.value, path: [...outer.path, entry?.key ?? key], role, near };
};

const sitesIn = (outer: Site): Site[] =>
  entriesOf(outer.node).map(({ key }) => siteIn(outer, key, typeof key === 'string' ? key : undefined));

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

function nodeReader(text: string, vocabulary: Vocabulary): (site: Site) => YamlTreeNode {
  const typeOf = typeFinder(vocabulary);
  const besideKeys = ({ ports }: NodeType): string[] =>
    ports.flatMap(({ name, role }) => (role === 'beside' ? name : []));
  const decorators = vocabulary.types.filter(({ kind }) => kind === 'decorator');
  const notHeads = foldedSet(
    ...COMPANIONS,
    ...vocabulary.types.flatMap(besideKeys),
    ...decorators.map(({ name }) => name),
  );

  function read(site: Site): YamlTreeNode {
    const { node, path, slot = path, role } = site;
    if (isMap(node) && node.items.length > 0) return readMapping(site);
    const plain = { path, slot, role, keys: [], outerKeys: [], ports: {}, portPaths: {}, children: [] };
    if (isBlank(node) || isMap(node)) return { ...plain, type: '', kind: 'blank', spans: [site.near] };
    const spans = [spanOf(node)];
    if (!isSeq(node)) return { ...plain, type: shown(text, node), kind: 'leaf', spans };
    const children = sitesIn(site).map(read);
    return { ...plain, type: 'sequence', kind: 'control', spans, takes: 'list', childrenPath: path, children };
  }

  function readMapping(site: Site): YamlTreeNode {
    const { node, path, slot = path, role } = site;
    const keyOf = ({ key }: Entry): string => String(key);
    const own = entriesOf(node).filter((entry) => site.isSubtree && SUBTREE_KEYS.has(fold(keyOf(entry))));
    const wrappers = decorators.flatMap((type) => {
      const entries = [type.name, ...besideKeys(type)].flatMap((key) => entryIn(node, key) ?? []);
      const isCalled = entries.length > 0 && (type.name === 'schedule' || entryIn(node, type.name));
      return isCalled ? [{ type, entries }] : [];
    });
    const rest = entriesOf(node).filter(
      (entry) => !own.includes(entry) && !wrappers.some((it) => it.entries.includes(entry)),
    );

    const around = (depth: number) => {
      const outerKeys = [...own, ...wrappers.slice(depth).flatMap(({ entries }) => entries)].map(keyOf);
      const isOutermost = depth === wrappers.length;
      return { path, outerKeys, slot: isOutermost ? slot : path, role: isOutermost ? role : undefined };
    };
    const head = rest.find((entry) => !notHeads.has(fold(keyOf(entry))));
    const { outerKeys, ...outermost } = around(0);
    const inner =
      !head || fold(keyOf(head)) === 'do'
        ? read({ ...siteIn(site, 'do', outermost.role), slot: outerKeys.length === 0 ? slot : undefined })
        : { ...readHead(site, head), ...around(0), keys: [head, ...rest.filter((it) => it !== head)].map(keyOf) };

    return wrappers.reduce<YamlTreeNode>((child, { type, entries }, index) => {
      const cleanUp = type.name === 'finally' ? [read(siteIn(site, 'finally', 'finally'))] : [];
      const ports = portsOf(site, type, cleanUp.length > 0 || type.name === 'schedule' ? undefined : entries[0]);
      const written = { spans: entries, keys: entries.map(keyOf), children: [child, ...cleanUp] };
      return { type: type.name, kind: 'decorator', ...ports, ...written, ...around(index + 1) };
    }, inner);
  }

  function readHead(site: Site, head: Entry): Omit<YamlTreeNode, 'path' | 'slot' | 'keys' | 'outerKeys'> {
    const isNaming = NAMING_KEYS.has(fold(String(head.key)));
    const written = isNaming ? shown(text, head.value) : String(head.key);
    const type = typeOf(written);
    const kind = type?.kind === 'control' || entryIn(site.node, 'children') ? 'control' : 'leaf';
    const hasValue = !isNaming && (kind === 'leaf' || ['if', 'switch', 'scheduler'].includes(type?.name ?? ''));
    const name = type?.name ?? written;
    return {
      ...{ type: name, kind, spans: [{ from: head.from, to: head.keyEnd }, spanOf(site.node)] },
      ...portsOf(site, type, hasValue ? head : undefined),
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

  /** `value` is the entry of the node's own key, if that holds inputs. */
  function portsOf(site: Site, type: NodeType | undefined, value: Entry | undefined) {
    const declared = type?.ports ?? [];
    const first = (...roles: string[]): string | undefined => declared.find(({ role }) => roles.includes(role))?.name;
    const nameOf = (key: string): string | undefined => declared.find(({ name }) => fold(name) === fold(key))?.name;
    const found = new Map<string, Site>();
    const addAll = (outer: Site, isAny: boolean): void => {
      for (const part of sitesIn(outer)) {
        const name = nameOf(part.role ?? '') ?? (isAny ? part.role : undefined);
        if (name !== undefined) found.set(name, part);
      }
    };

    if (value && !isBlank(value.value)) {
      const whole = siteIn(site, value.key);
      const isOfInputs =
        isMap(whole.node) && !first('value') && (!type || sitesIn(whole).some(({ role = '' }) => nameOf(role)));
      if (isOfInputs || type?.name === 'scheduler') addAll(whole, type?.name !== 'scheduler');
      else if (type?.kind !== 'decorator' || declared.length > 0) found.set(first('value', 'input') ?? 'value', whole);
    }
    if (type?.kind !== 'decorator') {
      const [inputs, outputs] = [siteIn(site, 'with'), siteIn(site, 'into')];
      addAll(inputs, true);
      if (isScalar(outputs.node)) found.set(first('output') ?? 'into', outputs);
      else addAll(outputs, true);
    }
    for (const key of [...(type ? besideKeys(type) : []), ...(type?.kind === 'decorator' ? [] : ['name'])])
      if (entryIn(site.node, key)) found.set(key, siteIn(site, key));
    return {
      ports: Object.fromEntries([...found].map(([name, { node }]) => [name, shown(text, node)])),
      portPaths: Object.fromEntries([...found].map(([name, { path }]) => [name, path])),
    };
  }

  return read;
}
