import { type ReactNode, useMemo, useState } from 'react';
import type { TreeDescription } from '../../../core/contracts/description.ts';
import { detailOf, titleOf } from '../../diagram/captions.ts';
import type { Attributes } from '../../diagram/svg.ts';
import { drawTree } from '../../diagram/tree-drawing.ts';
import { join } from '../../model/levels.ts';
import { useSession } from '../session.ts';
import { Canvas } from './canvas.tsx';
import { forcedResults, hasBreakpoint, lookOfStatus, nodeEvents, type ViewProps, words } from './looks.ts';

/** A larger tree starts with its deeper levels folded. */
const MOST_UNFOLDED = 2000;

function foldedAtFirst({ nodes }: TreeDescription): Set<number> {
  if (nodes.length <= MOST_UNFOLDED) return new Set();
  const depths: number[] = [];
  for (const { parent } of nodes) depths.push(parent ? (depths[parent - 1] ?? 0) + 1 : 0);
  const deepest = Math.max(1, (depths.toSorted((a, b) => a - b)[MOST_UNFOLDED] ?? 0) - 1);
  return new Set(nodes.flatMap(({ parent }) => (parent && (depths[parent - 1] ?? 0) >= deepest ? parent : [])));
}

export function TreeView({ tree, robot, path, item, onPick }: ViewProps & { tree: TreeDescription }): ReactNode {
  const session = useSession();
  const { nodes } = tree;
  const [folds, setFolds] = useState(() => foldedAtFirst(tree));
  const [search, setSearch] = useState({ text: '', index: 0 });

  const matches = useMemo(() => {
    const wanted = search.text.trim().toLowerCase();
    const found = wanted
      ? nodes.filter((node) => `${titleOf(node)} ${detailOf(node)}`.toLowerCase().includes(wanted))
      : [];
    return new Set(found.map(({ id }) => String(id)));
  }, [nodes, search.text]);
  const match = [...matches][search.index % matches.size];
  const picked = match ?? item;

  // What is picked or found is never hidden.
  const above: number[] = [];
  for (let id = nodes[Number(picked) - 1]?.parent; id; id = nodes[id - 1]?.parent) if (folds.has(id)) above.push(id);
  if (above.length > 0) setFolds(new Set([...folds].filter((id) => !above.includes(id))));
  const drawing = useMemo(() => drawTree(tree, { folded: folds }), [tree, folds]);

  const eventOf = nodeEvents(session, robot, path);
  const forcedOn = forcedResults(session, robot);
  const lookOf = (part: Attributes): string => {
    const id = String(part['data-node']);
    const node = nodes[Number(id) - 1];
    const forced = node?.kind === 'leaf' && forcedOn(join(path, node.path));
    return words(
      lookOfStatus(session, robot, eventOf(id)?.status),
      forced && (forced === 'success' ? 'will-pass' : 'will-fail'),
      id === picked && 'picked',
      matches.size > 0 && (matches.has(id) ? 'found' : 'dim'),
      hasBreakpoint(session, robot, { path, tree }, id) && 'break',
    );
  };
  // A search would keep its own match picked.
  const pick = (id: string | undefined): void => {
    setSearch({ text: '', index: 0 });
    onPick(id);
  };
  const fold = (id: number): void => {
    setFolds(new Set(folds.has(id) ? [...folds].filter((other) => other !== id) : [...folds, id]));
    pick(undefined);
  };

  return (
    <>
      <Canvas
        label={`The tree ${tree.name}`}
        {...{ drawing, lookOf, picked }}
        isTree
        active={match ?? [...drawing.boxes.keys()].findLast((id) => eventOf(id)?.status === 'running')}
        onPress={(part) => (part.fold ? fold(Number(part.fold)) : pick(part.node))}
      />
      {nodes.length > 1 && (
        <search className="find">
          <input
            type="search"
            placeholder="Find a node"
            aria-label="Find a node"
            value={search.text}
            onChange={({ target }) => setSearch({ text: target.value, index: 0 })}
            onKeyDown={({ key }) => key === 'Enter' && setSearch({ ...search, index: search.index + 1 })}
          />
          {search.text && <span>{match ? `${(search.index % matches.size) + 1} of ${matches.size}` : 'none'}</span>}
        </search>
      )}
    </>
  );
}
