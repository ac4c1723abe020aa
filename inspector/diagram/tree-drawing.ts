import type { NodeDescription, TreeDescription } from '../../core/contracts/description.ts';
import { detailOf, titleOf } from './captions.ts';
import { type Box, type Drawing, moveTo, roundedPath, type Shape, shape, shorten, textWidth } from './svg.ts';

const [HEIGHT, ROW, GAP, TEXT_LEFT] = [36, 44, 30, 30];
const [LONGEST_TITLE, LONGEST_DETAIL] = [36, 30];

/** Each is drawn with a line, in a square of 12. The first whose pattern fits a node's kind and type is its icon. */
const ICONS: readonly [RegExp, string][] = [
  [/^control .*(parallel|race)/i, 'M1 3.5h9M8 1.5l2 2-2 2M1 8.5h9M8 6.5l2 2-2 2'],
  [/^control .*sequence/i, 'M1 6h10M7.5 2.5L11 6l-3.5 3.5'],
  [/^control .*(fallback|selector)/i, 'M3.5 4a2.5 2.5 0 1 1 3.8 2.1Q6 6.8 6 8M6 10.7v.1'],
  [/^control/, 'M1 6h4M11 2H7Q5 2 5 4v4q0 2 2 2h4'],
  [/^decorator/, 'M6 1l5 5-5 5-5-5z'],
  [/^machine/, 'M1 1h4v4H1zM7 7h4v4H7zM5 3h4v4'],
  [/^tree/, 'M2 1v9h8M2 5h8'],
  [/^leaf (condition|check)/i, 'M1.5 6.5l3 3 6-7'],
  [/./, 'M3 1.5v9L10.5 6z'],
];

interface Placed {
  readonly node: NodeDescription;
  readonly box: Box;
  readonly children: readonly Placed[];
  readonly isFolded: boolean;
}

interface TreeOptions {
  /** The nodes whose children are hidden. If it is given, each parent gets a handle to fold it by. */
  readonly folded?: ReadonlySet<number>;
}

/** A tree from left to right, so that its leaves read downward in the order in which they run. */
export function drawTree({ nodes }: TreeDescription, { folded }: TreeOptions = {}): Drawing {
  const below = nodes.map((): NodeDescription[] => []);
  for (const node of nodes) if (node.parent) below[node.parent - 1]?.push(node);
  const all: Placed[] = [];
  let rows = 0;

  const place = (node: NodeDescription, x: number, width: number): Placed => {
    const isFolded = folded?.has(node.id) ?? false;
    const shown = isFolded ? [] : (below[node.id - 1] ?? []);
    const common = shown.reduce((most, child) => Math.max(most, widthOf(child)), 0);
    const gap = shown.length > 1 || folded ? GAP : GAP / 2;
    const children = shown.map((child) =>
      place(child, x + width + gap, below[child.id - 1]?.length ? widthOf(child) : common),
    );
    const [first, last] = [children[0], children.at(-1)];
    const y = first && last ? (first.box.y + last.box.y) / 2 : ROW * rows++;
    const placed = { node, box: { x, y, width, height: HEIGHT }, children, isFolded };
    all.push(placed);
    return placed;
  };
  if (nodes[0]) place(nodes[0], 0, widthOf(nodes[0]));
  all.sort((a, b) => a.node.id - b.node.id);

  return {
    width: all.reduce((most, { box }) => Math.max(most, box.x + box.width), 0) + (folded ? 8 : 0),
    height: rows * ROW - (ROW - HEIGHT),
    shapes: [...all.flatMap(branchesOf), ...all.map((placed) => cardOf(placed, folded !== undefined))],
    boxes: new Map(all.map(({ node, box }) => [String(node.id), box])),
  };
}

const linesOf = (node: NodeDescription): [string, string] => [
  shorten(titleOf(node), LONGEST_TITLE),
  shorten(detailOf(node), LONGEST_DETAIL),
];

const hasInside = ({ task }: NodeDescription): boolean => task !== undefined && task.kind !== 'skill';

function widthOf(node: NodeDescription): number {
  const [title, detail] = linesOf(node);
  return TEXT_LEFT + Math.max(textWidth(title, 12.8), textWidth(detail, 10.5)) + (hasInside(node) ? 24 : 12);
}

function branchesOf({ box, children }: Placed): Shape[] {
  const start = { x: box.x + box.width, y: box.y + HEIGHT / 2 };
  return children.map((child) => {
    const end = { x: child.box.x, y: child.box.y + HEIGHT / 2 };
    const x = (start.x + end.x) / 2 + 2;
    const d = roundedPath([start, { x, y: start.y }, { x, y: end.y }, end]);
    const band = [Math.min(start.y, end.y), Math.max(start.y, end.y)] as const;
    return { ...shape('path', { class: 'branch', 'data-node': child.node.id, d }), band };
  });
}

function cardOf({ node, box, children, isFolded }: Placed, canFold: boolean): Shape {
  const [title, detail] = linesOf(node);
  const sort = hasInside(node) ? node.task?.kind : node.kind;
  const [, icon] = ICONS.find(([pattern]) => pattern.test(`${sort} ${node.type}`)) ?? [];
  const handle = shape(
    'g',
    { class: 'handle', 'data-fold': node.id, transform: moveTo({ x: box.width, y: HEIGHT / 2 }) },
    shape('circle', { r: 6.5 }),
    shape('path', { d: isFolded ? 'M-3 0h6M0-3v6' : 'M-3 0h6' }),
  );
  const card = shape(
    'g',
    { class: `node ${sort}`, 'data-node': node.id, transform: moveTo(box) },
    shape('title', {}, [titleOf(node), detailOf(node)].join('\n').trim()),
    shape('rect', { class: 'card', width: box.width, height: HEIGHT, rx: 8 }),
    shape('path', { class: 'icon', d: icon, transform: moveTo({ x: 10, y: 12 }) }),
    shape('text', { class: 'name', x: TEXT_LEFT, y: detail ? 15.5 : 22.5 }, title),
    detail !== '' && shape('text', { class: 'note', x: TEXT_LEFT, y: 28.5 }, detail),
    hasInside(node) && shape('path', { class: 'icon', d: `M${box.width - 14} 14l4 4-4 4` }),
    canFold && (isFolded || children.length > 0) && handle,
  );
  return { ...card, band: [box.y, box.y + HEIGHT] };
}
