import { existsSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, parse } from 'node:path';
import { InputError, type Place } from '../../../core/files/problem.ts';
import { readTextFile } from '../../../core/files/text-file.ts';
import { nearestName, suggest } from '../../../core/values/names.ts';
import { MOST_NODES, nodesOf, tooLarge } from '../../blueprint.ts';
import type { Source } from '../source.ts';
import type { Version } from './nodes/catalogue.ts';
import { versionOf } from './version.ts';
import { type Element, nameIn, readXml } from './xml.ts';

export interface TreeElement {
  readonly element: Element;
  /** `undefined` if nothing in its file shows it. */
  readonly version: Version | undefined;
}

/** What `TreeNodesModel` says of one port. */
interface ModelPort {
  readonly isInput: boolean;
  readonly element: Element;
}

/** A file and all that it includes, in one flat namespace. */
export interface Documents {
  readonly root: Element;
  readonly trees: ReadonlyMap<string, TreeElement>;
  /** The ports of each node type and subtree that a model lists. */
  readonly models: ReadonlyMap<string, ReadonlyMap<string, ModelPort>>;
}

const MOST_FILES = 1000;
export const SECTIONS = ['BehaviorTree', 'include', 'TreeNodesModel'];
const SETTINGS = ['BTCPP_format', 'main_tree_to_execute'];

/** A file's sole tree may lack an ID, and is then named after the file. */
export const idOf = (tree: Element): string => nameIn(tree, 'ID') ?? parse(tree.place.file).name;

/** Makes a warning, where that is allowed, of something that the file's own project could supply. */
export const reportLack = ({ problems, lenient }: Source, place: Place, message: string): void =>
  problems.add({ ...place, severity: lenient ? 'warning' : 'error', message });

export function readDocuments(text: string, source: Source): Documents {
  const { problems } = source;
  const trees = new Map<string, TreeElement>();
  const models = new Map<string, Map<string, ModelPort>>();
  const seen = new Set<string>();
  let elements = 0;

  function read(xml: string, file: string, outer: ReadonlyMap<string, string>, inherited?: Version): Element {
    const root = readXml(xml, file);
    if (root.tag !== 'root')
      throw InputError.at(root.place, `The outermost element is <${root.tag}>. Put it inside <root BTCPP_format="4">.`);
    elements += nodesOf(root).length;
    if (elements > MOST_NODES) throw tooLarge(root.place);
    const version = versionOf(root) ?? inherited;
    const within = new Map(outer).set(existsSync(file) ? realpathSync(file) : file, basename(file));
    const sections = (wanted: string): Element[] => root.children.filter(({ tag }) => tag === wanted);

    for (const { name, place } of root.attributes.values()) {
      const meant = nearestName(name, SETTINGS) ?? name;
      if (meant !== name) problems.warn(place, `"${name}" has no effect. Did you mean "${meant}"?`);
    }
    for (const { tag, place } of root.children) {
      if (!SECTIONS.includes(tag)) problems.warn(place, `<${tag}> has no effect here. ${suggest(tag, SECTIONS)}`);
    }
    for (const element of sections('include')) {
      if (elements <= MOST_NODES && seen.size <= MOST_FILES) problems.attempt(() => include(element, within, version));
    }
    for (const entry of sections('TreeNodesModel').flatMap(({ children }) => children))
      models.set(nameIn(entry, 'ID') ?? '', portsIn(entry));
    const own = sections('BehaviorTree');
    for (const element of own) {
      if (own.length === 1 || nameIn(element, 'ID') !== undefined) addTree({ element, version });
      else {
        const severity = nameIn(root, 'main_tree_to_execute') === undefined ? 'error' : 'warning';
        const message = 'Where there are several trees, each needs a name. Add ID="...".';
        problems.add({ ...element.place, severity, message });
      }
    }
    return root;
  }

  function include(element: Element, within: ReadonlyMap<string, string>, version: Version | undefined): void {
    const { place } = element;
    const file = pathOf(element, source);
    if (file === undefined) return;
    const real = realpathSync(file);
    if (within.has(real)) {
      const circle = [...within.values(), basename(file)].slice([...within.keys()].indexOf(real)).join(' -> ');
      throw InputError.at(place, `The files include each other: ${circle}. Remove one of the includes.`);
    }
    if (seen.has(real)) return;
    if (seen.add(real).size > MOST_FILES)
      throw InputError.at(place, `A tree may include at most ${MOST_FILES} files. Merge some.`);
    read(readTextFile(file, place), file, within, version);
  }

  function addTree(tree: TreeElement): void {
    const { place } = tree.element;
    const id = idOf(tree.element);
    const earlier = trees.get(id)?.element.place;
    if (earlier) problems.warn(place, `This replaces the tree "${id}" at ${earlier.file}:${earlier.line}. Rename one.`);
    trees.set(id, tree);
  }

  return { root: read(text, source.file, new Map()), trees, models };
}

function portsIn({ children }: Element): Map<string, ModelPort> {
  const ports = children.filter(({ tag }) => tag.endsWith('_port'));
  return new Map(
    ports.map((port) => [nameIn(port, 'name') ?? '', { isInput: port.tag === 'input_port', element: port }]),
  );
}

/** The file that an include names. Reports why, if there is none. */
function pathOf(include: Element, source: Source): string | undefined {
  const { place } = include;
  const [path, rosPackage] = [nameIn(include, 'path')?.replaceAll('\\', '/'), nameIn(include, 'ros_pkg')];
  if (path === undefined) throw InputError.at(place, 'The include names no file. Add path="...".');
  const firstOf = (files: string[], where = ''): string | undefined => {
    const file = files.find(existsSync);
    if (!file) reportLack(source, place, `Cannot read ${files[0]}: there is no such file${where}. Check the path.`);
    return file;
  };
  if (isAbsolute(path)) return firstOf([path]);
  // Early versions of BehaviorTree.CPP start at the working folder.
  if (rosPackage === undefined)
    return firstOf([join(dirname(place.file), path), path], `, and no ${path} in the working folder`);

  const prefixes = process.env.AMENT_PREFIX_PATH?.split(delimiter).filter(Boolean) ?? [];
  const share = prefixes.map((prefix) => join(prefix, 'share', rosPackage)).find((folder) => existsSync(folder));
  if (share === undefined)
    reportLack(source, place, `The ROS package "${rosPackage}" is not on AMENT_PREFIX_PATH. Source its workspace.`);
  return share && firstOf([join(share, path)]);
}
