import {
  allNodes,
  branchOf,
  descendantsOf,
  type OutlineNode,
  type TreeFormat,
  type Where,
} from '../../text/outline.ts';
import { editTree, type Target, type TreeEdit } from '../../text/tree-edits.ts';
import type { OpenFile } from '../open-file.ts';
import { useDialogs } from '../parts/dialogs.tsx';
import { useWorkspace } from '../workspace.ts';

export function applyEdit(file: OpenFile, edit: TreeEdit, seen?: string): void {
  let picked = file.picked;
  const isDone = file.change((text) => {
    const edited = editTree(file.picture.format as TreeFormat, text, edit);
    picked = edited.picked;
    return edited.text;
  }, seen);
  if (isDone) file.pick(picked);
}

export const takesChild = ({ kind, takes }: OutlineNode): boolean => kind === 'blank' || takes !== undefined;

export const captionOf = ({ type, role, ports }: OutlineNode): string =>
  [role, type || 'blank', ...Object.values(ports)].filter(Boolean).join(' ');

/** What can be done to the picked node. An action that does not apply to it is absent. */
export function useTreeActions(file: OpenFile) {
  const { choose, askName } = useDialogs();
  const { types = [] } = useWorkspace().analysis.vocabularies?.[file.picture.sort] ?? {};
  const { picked, picture, text } = file;
  const apply = (edit: TreeEdit): void => applyEdit(file, edit, text);
  const nodes = allNodes(picture.trees);
  const node = nodes[picked] as OutlineNode;
  const branch = branchOf(node);

  /** Asks for a child's name, where it needs one. */
  async function targetAt(index: number, where: Where): Promise<Target | undefined> {
    if (where !== 'into' || nodes[index]?.takes !== 'named') return { node: index, where };
    const label = await askName(nodes[index].type === 'switch' ? 'The value of the case' : 'The name of the action');
    return label === undefined ? undefined : { node: index, where, label };
  }

  async function add(where: Where): Promise<void> {
    const type = await choose(
      'Add a node',
      types.filter(({ kind }) => kind !== 'decorator'),
    );
    const target = type && (await targetAt(picked, where));
    if (type && target) apply({ kind: 'add', type: type.name, target });
  }

  async function wrap(): Promise<void> {
    const type = await choose(
      'Wrap it in',
      types.filter(({ kind }) => kind !== 'leaf'),
    );
    if (type) apply({ kind: 'wrap', node: picked, type: type.name });
  }

  async function moveTo(moved: number, index: number, where: Where): Promise<void> {
    const target = await targetAt(index, where);
    if (target) apply({ kind: 'move', node: moved, target });
  }

  async function move(): Promise<void> {
    const own = new Set(descendantsOf(branch));
    const destinations = picture.trees.flatMap((tree) =>
      tree.nodes.flatMap((other) => {
        const sides: Where[] = other.kind === 'leaf' || other.kind === 'control' ? ['before', 'after'] : [];
        const all: Where[] = own.has(other) ? [] : takesChild(other) ? ['into', ...sides] : sides;
        return all.map((where) => ({ name: `${where} ${captionOf(other)}`, group: tree.name, other, where }));
      }),
    );
    const chosen = await choose('Move it', destinations);
    if (chosen) await moveTo(picked, nodes.indexOf(chosen.other), chosen.where);
  }

  function swap(step: -1 | 1): (() => unknown) | undefined {
    const siblings = branch.parent?.takes === 'list' ? branch.parent.children : [];
    const other = siblings[siblings.indexOf(branch) + step];
    return other && (() => moveTo(picked, nodes.indexOf(other), step < 0 ? 'before' : 'after'));
  }

  async function extract(): Promise<void> {
    const name = await askName('The name of the subtree');
    if (name !== undefined) apply({ kind: 'extract', node: picked, name });
  }

  const ofNode = (action: () => unknown) => (node.kind === 'blank' ? undefined : action);
  return {
    moveTo,
    addInside: takesChild(node) ? () => add('into') : undefined,
    addBefore: ofNode(() => add('before')),
    addAfter: ofNode(() => add('after')),
    wrap: ofNode(wrap),
    move: ofNode(move),
    moveUp: swap(-1),
    moveDown: swap(1),
    extract: ofNode(extract),
    delete: node.kind === 'blank' && node === branch ? undefined : () => apply({ kind: 'delete', node: picked }),
  };
}
