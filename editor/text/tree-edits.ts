import { ONLY_AS_TEXT, Refusal } from './lines.ts';
import { allNodes, branchOf, descendantsOf, type OutlineNode, type TreeFormat, type Where } from './outline.ts';
import type { Port } from './vocabulary.ts';

/** Where a node is to go. */
export interface Target {
  readonly node: number;
  readonly where: Where;
  /** For a node that names its children. */
  readonly label?: string | undefined;
}

/** A node is given by its index among all the nodes of the file. */
export type TreeEdit =
  | { readonly kind: 'add'; readonly type: string; readonly target: Target }
  | { readonly kind: 'move'; readonly node: number; readonly target: Target }
  | { readonly kind: 'wrap'; readonly node: number; readonly type: string }
  | { readonly kind: 'delete'; readonly node: number }
  | { readonly kind: 'extract'; readonly node: number; readonly name: string }
  | { readonly kind: 'port'; readonly node: number; readonly port: Port; readonly value: string };

interface Edited {
  readonly text: string;
  /** The index of the node that the edit was about, in the new text. */
  readonly picked: number;
}

/** Leaves that mark places while an edit takes its steps, since each step moves what comes after it. */
const [SOURCE, DESTINATION] = ['MarsupialEditorSource', 'MarsupialEditorDestination'];

/** Throws a `Refusal` if the edit cannot be made. */
export function editTree<Node extends OutlineNode>(format: TreeFormat<Node>, text: string, edit: TreeEdit): Edited {
  const nodes = allNodes(format.outline(text));
  const nodeAt = (index: number): Node => nodes[index] as Node;

  function find(within: string, marker: string): [Node, number] {
    const all = allNodes(format.outline(within));
    const index = all.findIndex(({ type }) => type === marker);
    if (index < 0) throw new Refusal(ONLY_AS_TEXT);
    return [all[index] as Node, index];
  }

  function fill(within: string, marker: string, fragment: string): Edited {
    const [node, picked] = find(within, marker);
    return { text: format.put(within, node, fragment), picked };
  }

  function mark(within: string, node: Node, { where, label = '' }: Target): string {
    const marker = format.write(DESTINATION);
    if (node.kind === 'blank') return format.put(within, node, marker);
    if (where === 'into' && !node.takes) throw new Refusal(`${node.type} takes no further child.`);
    if (where === 'into' && node.takes === 'named' && node.children.some(({ role }) => role === label))
      throw new Refusal(`There is a "${label}" already. Choose another name.`);
    return format.insert(within, where === 'into' ? node : branchOf(node), where, marker, label);
  }

  function move(branch: Node, target: Target): Edited {
    const moved = descendantsOf(branch);
    if (moved.includes(nodeAt(target.node))) throw new Refusal('A branch cannot move into itself.');
    const taken = format.take(text, branch, format.write(SOURCE), true);
    const shift = target.node > nodes.indexOf(branch) ? moved.length - 1 : 0;
    const marked = mark(taken.text, allNodes(format.outline(taken.text))[target.node - shift] as Node, target);
    return fill(format.remove(marked, find(marked, SOURCE)[0]), DESTINATION, taken.fragment);
  }

  function wrap(index: number, type: string): Edited {
    if (format.typeOf(type)?.kind === 'decorator')
      return { text: format.decorate(text, nodeAt(index), type), picked: index };
    const taken = format.take(text, nodeAt(index), format.write(SOURCE), false);
    const wrapped = fill(taken.text, SOURCE, format.write(type, format.write(DESTINATION)));
    return { ...fill(wrapped.text, DESTINATION, taken.fragment), picked: index };
  }

  function remove(index: number): Edited {
    const node = nodeAt(index);
    if (node.kind === 'decorator' && node.children[0]?.kind !== 'blank')
      return { text: format.undecorate(text, node), picked: index };
    const branch = branchOf(node);
    return { text: format.remove(text, branch), picked: nodes.indexOf(branch.parent ?? branch) };
  }

  function extract(node: Node, name: string): Edited {
    if (format.typeOf(name) || format.outline(text).some((tree) => tree.name === name))
      throw new Refusal(`"${name}" is taken. Choose another name.`);
    const taken = format.take(text, node, format.write(SOURCE), false);
    const defined = format.define(taken.text, name, taken.fragment, node);
    return fill(defined.text, SOURCE, defined.fragment);
  }

  switch (edit.kind) {
    case 'add':
      return fill(mark(text, nodeAt(edit.target.node), edit.target), DESTINATION, format.write(edit.type));
    case 'move':
      return move(branchOf(nodeAt(edit.node)), edit.target);
    case 'wrap':
      return wrap(edit.node, edit.type);
    case 'delete':
      return remove(edit.node);
    case 'extract':
      return extract(nodeAt(edit.node), edit.name);
    case 'port':
      return { text: format.setPort(text, nodeAt(edit.node), edit.port, edit.value.trim()), picked: edit.node };
  }
}
