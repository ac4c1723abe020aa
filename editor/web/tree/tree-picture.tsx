import { type ReactNode, useMemo } from 'react';
import type { NodeDescription } from '../../../core/contracts/description.ts';
import { drawTree } from '../../../inspector/diagram/tree-drawing.ts';
import { Canvas } from '../../../inspector/web/logic/canvas.tsx';
import { words } from '../../../inspector/web/logic/looks.ts';
import type { OutlineNode, OutlineTree, Where } from '../../text/outline.ts';
import type { OpenFile } from '../open-file.ts';
import { focusForm } from '../parts/keyed-area.tsx';
import { problemLooks, problemsOfPicked } from '../parts/problem-list.tsx';
import { type Drag, Stage } from '../parts/stage.tsx';
import { keysOf, type Tool, Toolbar } from '../parts/toolbar.tsx';
import { captionOf, takesChild, useTreeActions } from './actions.ts';

function drawingOf({ name, nodes }: OutlineTree) {
  const ids = new Map(nodes.map((node, index) => [node, index + 1]));
  const described = nodes.map((node): NodeDescription => {
    const {
      type,
      kind,
      role,
      parent,
      ports: { name: own, ...ports },
    } = node;
    const title = kind === 'blank' ? `${role ?? 'add a node'} …` : [role, own ?? type].filter(Boolean).join(': ');
    const place = { id: ids.get(node) as number, path: '', ...(parent && { parent: ids.get(parent) as number }) };
    return {
      ...place,
      type: own === undefined ? title : type,
      name: title,
      kind: kind === 'blank' ? 'leaf' : kind,
      ports,
    };
  });
  return drawTree({ name, nodes: described });
}

/** The top and the bottom of a card stand for before and after it, and the middle for into it. */
function whereOn(node: OutlineNode, { depth }: Drag): Where {
  if (node.kind === 'blank' || (takesChild(node) && Math.abs(depth - 0.5) < 0.25)) return 'into';
  return depth < 0.5 ? 'before' : 'after';
}

function placeOf(node: OutlineNode): string {
  const { children = [], type } = node.parent ?? {};
  return node.parent ? `${children.indexOf(node) + 1} of ${children.length} in ${type}` : 'The root';
}

/** `first` is the index of the tree's root among all the file's nodes. */
export function TreePicture({ file, tree, first }: { file: OpenFile; tree: OutlineTree; first: number }): ReactNode {
  const { nodes } = tree;
  const actions = useTreeActions(file);
  const drawing = useMemo(() => drawingOf(tree), [tree]);
  const problems = problemLooks(file);
  const node = nodes[file.picked - first] as OutlineNode;
  const indexOf = (id: unknown): number => first + Number(id) - 1;
  const nodeOf = (id: unknown): OutlineNode | undefined => nodes[Number(id) - 1];
  const goTo = (other: OutlineNode | undefined) => () => other && file.pick(first + nodes.indexOf(other));

  const tools: Tool[] = [
    ['Add inside', 'i', actions.addInside],
    ['Add before', 'b', actions.addBefore],
    ['Add after', 'a', actions.addAfter],
    ['Wrap', 'w', actions.wrap],
    ['Move', 'm', actions.move],
    ['Make a subtree', 's', actions.extract],
    ['Delete', 'Delete', actions.delete],
  ];
  const keys = {
    ...keysOf(tools),
    ArrowUp: goTo(nodes[nodes.indexOf(node) - 1]),
    ArrowDown: goTo(nodes[nodes.indexOf(node) + 1]),
    ArrowLeft: goTo(node.parent),
    ArrowRight: goTo(node.children[0]),
    'Alt+ArrowUp': actions.moveUp,
    'Alt+ArrowDown': actions.moveDown,
    Enter: node.kind === 'blank' ? actions.addInside : focusForm,
  };
  const told = [captionOf(node), placeOf(node), ...problemsOfPicked(file).map(({ message }) => message)].join('. ');
  const drop = (drag: Drag): void => {
    const target = nodeOf(drag.target);
    if (target && nodeOf(drag.source)?.kind !== 'blank')
      void actions.moveTo(indexOf(drag.source), indexOf(drag.target), whereOn(target, drag));
  };

  return (
    <>
      <Toolbar tools={tools} />
      <Stage label={`The tree ${tree.name}`} part="node" keys={keys} told={told} onDrop={drop}>
        {(drag) => (
          <Canvas
            label={tree.name}
            isTree
            drawing={drawing}
            picked={String(file.picked - first + 1)}
            active={undefined}
            onPress={(part) => part.node && file.pick(indexOf(part.node))}
            lookOf={({ 'data-node': id }) =>
              words(
                problems.get(indexOf(id)),
                nodeOf(id)?.kind === 'blank' && 'blank',
                indexOf(id) === file.picked && 'picked',
                drag?.source === String(id) && 'dim',
                drag?.target === String(id) && `drop-${whereOn(nodeOf(id) as OutlineNode, drag)}`,
              )
            }
          />
        )}
      </Stage>
    </>
  );
}
