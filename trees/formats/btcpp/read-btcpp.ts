import { InputError, type Place, Problems } from '../../../core/files/problem.ts';
import { suggest } from '../../../core/values/names.ts';
import { type Blueprint, MOST_NODES, tooLarge } from '../../blueprint.ts';
import { missingNode } from '../../define-node.ts';
import type { Source, TreeFile } from '../source.ts';
import type { Context } from './bind.ts';
import { type Documents, idOf, readDocuments, reportLack, SECTIONS, type TreeElement } from './documents.ts';
import { readNode } from './read-node.ts';
import { MOST_SUGGESTIONS, Vocabulary } from './vocabulary.ts';
import { nameIn } from './xml.ts';

/** Each tree is later walked with its subtrees written out, so their sum needs a limit too. */
const MOST_NODES_IN_ALL = 5 * MOST_NODES;

/** Reads BehaviorTree.CPP XML, of version 3 or 4. Each tree is read once, and shared by all its uses. */
export function readBtcpp(text: string, source: Source): TreeFile {
  const { problems } = source;
  const documents = readDocuments(text, source);
  const enums = new Map(Object.entries(source.enums ?? {}));
  const shared = { documents, enums, vocabulary: new Vocabulary(source, enums), portKeys: new Set<string>() };
  const done = new Map<string, Blueprint>();
  const sizes = new Map<Blueprint, number>();
  const within = new Set<string>();
  let [total, suggestions] = [0, 0];

  const sizeOf = (node: Blueprint): number =>
    sizes.get(node) ?? node.children.reduce((size, child) => size + sizeOf(child), 1);

  /** A bad use of a tree is a fault of the `user`. */
  function tree(id: string, place: Place, depth: number, user: Source): Blueprint | undefined {
    const found = documents.trees.get(id);
    if (!found) {
      const help = ++suggestions > MOST_SUGGESTIONS ? '' : suggest(id, documents.trees.keys());
      reportLack(user, place, `There is no tree "${id}". ${help.startsWith('Did') ? help : 'Include its file.'}`);
    } else if (within.has(id)) {
      const circle = [...within, id].slice([...within].indexOf(id)).join(' -> ');
      user.problems.error(place, `The subtree uses itself: ${circle}. Use <Repeat> to loop.`);
    } else if (!done.has(id)) {
      within.add(id);
      done.set(id, readTree(found, depth));
      within.delete(id);
    }
    return done.get(id);
  }

  /** Its errors are only warnings here, since nothing may reach it. It keeps them as its `faults`. */
  function readTree(found: TreeElement, depth: number): Blueprint {
    const own = new Problems();
    const body = readBody(found, depth, { ...source, problems: own });
    for (const problem of own.all) problems.add({ ...problem, severity: 'warning' });
    const blueprint = { ...body, faults: own.all.filter(({ severity }) => severity === 'error') };
    checkSum(blueprint, found.element.place);
    return blueprint;
  }

  function readBody({ element, version }: TreeElement, depth: number, own: Source): Blueprint {
    const { place, children } = element;
    if (children.length !== 1) {
      const fix = children.length === 0 ? 'Add one.' : 'Group them in a <Sequence>.';
      own.problems.error(place, `A <BehaviorTree> holds exactly one node, not ${children.length}. ${fix}`);
    }
    const context: Context = {
      ...shared,
      source: own,
      version: version ?? 3,
      isVersionSure: version !== undefined,
      tree: (...use) => tree(...use, own),
    };
    const [body] = children.map((child) => readNode(child, depth + 1, context));
    return body ?? { definition: missingNode(idOf(element), 'leaf'), inputs: {}, outputs: {}, children: [], place };
  }

  function checkSum(body: Blueprint, place: Place): void {
    const size = sizeOf(body);
    sizes.set(body, size);
    total += size;
    if (size > MOST_NODES) throw tooLarge(place);
    if (total > MOST_NODES_IN_ALL)
      throw InputError.at(
        place,
        `The trees have over ${MOST_NODES_IN_ALL} nodes in all, counting each use of a subtree. Split the file.`,
      );
  }

  const trees = new Map<string, Blueprint>();
  for (const [id, { element }] of documents.trees) {
    const body = tree(id, element.place, 0, source);
    if (body) trees.set(id, body);
  }
  if (documents.trees.size === 0 && !documents.root.children.some(({ tag }) => SECTIONS.includes(tag)))
    problems.error(documents.root.place, 'The file holds no tree. Add a <BehaviorTree ID="...">.');
  return { trees, main: source.tree ?? mainOf(documents, source) };
}

/** The tree that the file names, or else its only own tree, or else the only one that it includes. */
function mainOf({ root, trees }: Documents, source: Source): string | undefined {
  const named = nameIn(root, 'main_tree_to_execute');
  const own = root.children.filter(({ tag }) => tag === 'BehaviorTree').map(idOf);
  const choices = own.length > 0 ? own : [...trees.keys()];
  if (named === undefined) return choices.length === 1 ? choices[0] : undefined;
  if (!trees.has(named)) {
    const { place } = root.attributes.get('main_tree_to_execute') ?? root;
    reportLack(source, place, `There is no tree "${named}". ${suggest(named, trees.keys())}`);
  }
  return named;
}
