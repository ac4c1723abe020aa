import { z } from 'zod';
import { defineSkill } from '../../../core/contracts/define-skill.ts';
import { mapValues } from '../../../core/values/plain-data.ts';
import type { Blueprint } from '../../../trees/blueprint.ts';
import { taskNode } from '../../../trees/nodes/task-node.ts';
import type { Notes } from './notes.ts';

/** The nodes that tick their earlier children again while a later one runs. */
const RECHECKS = /^(reactive|WhileDoElse)/i;

/**
 * The same tree with a skill for each leaf that nobody has defined, as in a tree file on its own. It may succeed or fail,
 * and write anything to its keys. Where a condition would stand, it may do so within its tick.
 */
export function withSkillsForLeaves(node: Blueprint, notes: Notes, isRechecked = false): Blueprint {
  const { definition, children } = node;
  if (children.length > 0 || !definition.missing) {
    const isCondition = (index: number): boolean =>
      isRechecked || (RECHECKS.test(definition.name) && index < children.length - 1);
    return { ...node, children: children.map((child, index) => withSkillsForLeaves(child, notes, isCondition(index))) };
  }
  notes.assume('a leaf that nobody defines ends after its tick, unless a reactive node checks it again and again');
  const keys = [...Object.values(node.outputs), ...Object.values(node.inputs).flatMap(({ writes = [] }) => writes)];
  const outputs = Object.fromEntries(keys.map((key) => [key, key]));
  const skill = defineSkill({
    ...{ name: definition.name, summary: '', outputs: mapValues(outputs, () => z.unknown()) },
    ends: isRechecked ? 'any-time' : 'later',
    run: () => undefined as never,
  });
  return { ...node, definition: taskNode(skill), inputs: {}, outputs };
}
