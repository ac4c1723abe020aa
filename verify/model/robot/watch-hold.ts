import type { SharedThings } from '../../../core/kernel/sharing.ts';
import type { NodeDefinition } from '../../../trees/define-node.ts';
import type { NodeHandle } from '../../../trees/node.ts';
import { hold, thingsTakenBy } from '../../../trees/nodes/hold.ts';
import type { LiveTree } from './live-tree.ts';
import type { Notes } from './notes.ts';

type Hold = NodeHandle<unknown, unknown, { things?: readonly string[]; isGranted: boolean }>;

/**
 * A `hold` by what the coordinator promises, and not by its messages: it waits for the move `granted`, which the team's
 * graph allows only while its things have room. So sharing adds no state but that of waiting.
 */
export function watchHold(
  definition: NodeDefinition,
  sharedThings: SharedThings['things'],
  notes: Notes,
): NodeDefinition | undefined {
  if (definition !== hold) return undefined;
  const tick = (node: NodeHandle) => {
    const { memory } = node as Hold;
    notes.assume('only "hold" steps keep a shared thing for long, and no operator releases one');
    // It has been halted under a `resumable`, so it asks again.
    if (!node.isHolding) Object.assign(memory, { isGranted: false, things: thingsTakenBy(node, sharedThings) });
    node.hold(() => undefined);
    return memory.isGranted ? node.child.tick() : 'running';
  };
  return { ...definition, memory: { isGranted: false }, tick };
}

/** The holds that are under way in a robot's trees. */
export const holdsIn = (trees: readonly LiveTree[]): Hold[] =>
  trees.flatMap(({ running }) => running.filter(({ blueprint }) => isHold(blueprint.definition))) as Hold[];

const isHold = ({ inputs }: NodeDefinition): boolean => inputs === hold.inputs;
