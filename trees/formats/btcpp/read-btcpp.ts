import { InputError, type Place } from '../../../core/files/problem.ts';
import { suggest } from '../../../core/values/names.ts';
import { type Blueprint, MOST_NODES, tooLarge } from '../../blueprint.ts';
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
  const shared = { source, documents, enums, vocabulary: new Vocabulary(source, enums), portKeys: new Set<string>() };
  const done = new Map<string, Blueprint | undefined>();
  const sizes = new Map<Blueprint, number>();
  const within = new Set<string>();
  let [total, suggestions] = [0, 0];

  const sizeOf = (node: Blueprint): number =>
    sizes.get(node) ?? node.children.reduce((size, child) => size + sizeOf(child), 1);

  function tree(id: string, place: Place, depth: number): Blueprint | undefined {
    const found = documents.trees.get(id);
    if (!found) {
      const help = ++suggestions > MOST_SUGGESTIONS ? '' : suggest(id, documents.trees.keys());
      reportLack(source, place, `There is no tree "${id}". ${help.startsWith('Did') ? help : 'Include its file.'}`);
    } else if (within.has(id)) {
      const circle = [...within, id].slice([...within].indexOf(id)).join(' -> ');
      problems.error(place, `The subtree uses itself: ${circle}. Use <Repeat> to loop.`);
    } else if (!done.has(id)) {
      within.add(id);
      done.set(id, readBody(found, depth));
      within.delete(id);
    }
    return done.get(id);
  }

  function readBody({ element, version }: TreeElement, depth: number): Blueprint | undefined {
    const { place, children } = element;
    if (children.length !== 1) {
      const fix = children.length === 0 ? 'Add one.' : 'Group them in a <Sequence>.';
      problems.error(place, `A <BehaviorTree> holds exactly one node, not ${children.length}. ${fix}`);
    }
    const context: Context = { ...shared, version: version ?? 3, isVersionSure: version !== undefined, tree };
    const [body] = children.map((child) => readNode(child, depth + 1, context));
    if (!body) return undefined;
    const size = sizeOf(body);
    sizes.set(body, size);
    total += size;
    if (size > MOST_NODES) throw tooLarge(place);
    if (total > MOST_NODES_IN_ALL)
      throw InputError.at(
        place,
        `The trees have over ${MOST_NODES_IN_ALL} nodes in all, counting each use of a subtree. Split the file.`,
      );
    return body;
  }

  const trees = new Map<string, Blueprint>();
  for (const [id, { element }] of documents.trees) {
    const body = tree(id, element.place, 0);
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
