import { z } from 'zod';
import { defineSkill } from '../../../core/contracts/define-skill.ts';
import type { EndTiming } from '../../../core/contracts/endings.ts';
import { mapValues } from '../../../core/values/plain-data.ts';
import { type Blueprint, nodesOf } from '../../../trees/blueprint.ts';
import { sequence } from '../../../trees/nodes/sequences.ts';
import { taskNode } from '../../../trees/nodes/task-node.ts';
import type { Notes } from './notes.ts';

/** The nodes that tick their earlier children again while a later one runs. */
const RECHECKS = /^(reactive|WhileDoElse)/i;
const PIPELINE = 'PipelineSequence';

const isUndefinedLeaf = ({ definition, children }: Blueprint): boolean =>
  Boolean(definition.missing) && children.length === 0;

/**
 * The same tree with a skill for each leaf that nobody has defined, as in a tree file on its own. It may succeed or fail,
 * and write anything to its keys. Were each also free to end within its tick, one tick could go in countless ways.
 */
export function withSkillsForLeaves(root: Blueprint, notes: Notes): Blueprint {
  const nodes = nodesOf(root);
  if (!nodes.some(({ definition }) => definition.missing)) return root;
  notes.assume(
    `a leaf that nobody defines takes time, but may end within its tick ahead of a reactive node's last child, and succeeds at once ahead of a ${PIPELINE}'s`,
  );
  // A key that only such leaves read would only tell equal states apart.
  const read = new Set(nodes.filter((node) => !isUndefinedLeaf(node)).flatMap(keysReadBy));

  const rewrite = (node: Blueprint, ends: EndTiming): Blueprint => {
    const { definition, children } = node;
    if (isUndefinedLeaf(node)) return asSkill(node, ends, read);
    if (definition.missing) {
      notes.assume(`nobody defines "${definition.name}", so it runs its children as a sequence does`);
      return rewrite(
        { definition: sequence, name: node.name ?? definition.name, inputs: {}, outputs: {}, children },
        ends,
      );
    }
    const endingOf = (child: Blueprint): EndTiming => {
      if (definition.name === PIPELINE && isUndefinedLeaf(child)) return 'at-once';
      return RECHECKS.test(definition.name) ? 'any-time' : ends;
    };
    const last = children.length - 1;
    return { ...node, children: children.map((child, index) => rewrite(child, index < last ? endingOf(child) : ends)) };
  };
  return rewrite(root, 'later');
}

const bare = (key: string): string => key.replace(/^@/, '');

const keysReadBy = ({ inputs, scope }: Blueprint): string[] =>
  [
    ...Object.values(inputs).flatMap(({ reads }) => reads.map(({ name }) => name)),
    ...Object.entries(scope?.aliases ?? {}).flat(),
  ].map(bare);

function asSkill(node: Blueprint, ends: EndTiming, read: ReadonlySet<string>): Blueprint {
  const written = Object.values(node.inputs).flatMap(({ writes = [] }) => writes.filter((key) => read.has(bare(key))));
  const outputs = Object.fromEntries([...Object.values(node.outputs), ...written].map((key) => [key, key]));
  const ports = mapValues(outputs, () => z.unknown());
  const skill = defineSkill({
    name: node.definition.name,
    summary: '',
    outputs: ports,
    ends,
    canFail: ends !== 'at-once',
    run: () => undefined as never,
  });
  return { ...node, definition: taskNode(skill), inputs: {}, outputs };
}
