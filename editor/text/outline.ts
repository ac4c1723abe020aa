import type { Span } from './lines.ts';
import type { NodeType, Port } from './vocabulary.ts';

/** A node of a tree as it is written, whether or not it is right. */
export interface OutlineNode {
  /** Empty for a blank: a place that has no node yet. */
  readonly type: string;
  readonly kind: NodeType['kind'] | 'blank';
  /** What it is to its parent, such as `then`. */
  readonly role?: string | undefined;
  /** As a form shows them. Its name is one of them. */
  readonly ports: Readonly<Record<string, string>>;
  /** Its own text. The first holds its type. */
  readonly spans: readonly Span[];
  /** How it takes another child, if it does. A `named` one needs a name for it, as a `switch` does for a case. */
  readonly takes?: 'list' | 'named' | undefined;
  readonly children: readonly this[];
  parent?: this;
}

export interface OutlineTree<Node extends OutlineNode = OutlineNode> {
  readonly name: string;
  /** Depth first. */
  readonly nodes: readonly Node[];
}

/** A blank takes a node `into` it. */
export type Where = 'before' | 'after' | 'into';

export interface Taken {
  readonly text: string;
  /** The text of what was taken out, with its comments. */
  readonly fragment: string;
}

/** How trees are written in one format. A change gives the whole new text, and loses no comment. */
export interface TreeFormat<Node extends OutlineNode = OutlineNode> {
  /** Throws if the text is broken. */
  outline(text: string): OutlineTree<Node>[];
  typeOf(name: string): NodeType | undefined;
  /** The text of a new node, with a first child if that is given. */
  write(type: string, child?: string): string;
  /** Puts `stand-in` in a node's place. One that `isMoving` takes the comments above it along. */
  take(text: string, node: Node, standIn: string, isMoving: boolean): Taken;
  put(text: string, node: Node, fragment: string): string;
  insert(text: string, node: Node, where: Where, fragment: string, label: string): string;
  /** Removes a node that no decorator wraps, with all that is under it. */
  remove(text: string, node: Node): string;
  decorate(text: string, node: Node, type: string): string;
  /** Removes a decorator, and leaves its child. */
  undecorate(text: string, node: Node): string;
  /** A blank value removes the port. */
  setPort(text: string, node: Node, port: Port, value: string): string;
  /** Declares a subtree that has `body` in place of `node`, and gives the text that calls it from there. */
  define(text: string, name: string, body: string, node: Node): Taken;
}

export function treeOf<Node extends OutlineNode>(name: string, root: Node): OutlineTree<Node> {
  const nodes = descendantsOf(root);
  for (const node of nodes) for (const child of node.children) child.parent = node;
  return { name, nodes };
}

/** A node and all that is under it, depth first. */
export function descendantsOf<Node extends OutlineNode>(node: Node, found: Node[] = []): Node[] {
  found.push(node);
  for (const child of node.children) descendantsOf(child, found);
  return found;
}

/** The nearest first. */
export const ancestorsOf = <Node extends OutlineNode>({ parent }: Node): Node[] =>
  parent ? [parent, ...ancestorsOf<Node>(parent)] : [];

export const allNodes = <Node extends OutlineNode>(trees: readonly OutlineTree<Node>[]): Node[] =>
  trees.flatMap(({ nodes }) => nodes);

/** The outermost of a node's decorators, or the node itself. They move and go with it. */
export function branchOf<Node extends OutlineNode>(node: Node): Node {
  const { parent } = node;
  return parent?.kind === 'decorator' && parent.children[0] === node ? branchOf(parent) : node;
}

/** The index of the innermost item whose text holds this offset, or -1. */
export function indexAt(items: readonly Pick<OutlineNode, 'spans'>[], offset: number): number {
  let [found, shortest] = [-1, Number.POSITIVE_INFINITY];
  for (const [index, { spans }] of items.entries()) {
    for (const { from, to } of spans)
      if (from <= offset && offset <= to && to - from <= shortest) [found, shortest] = [index, to - from];
  }
  return found;
}
