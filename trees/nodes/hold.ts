import { z } from 'zod';
import { waitInWords } from '../../algorithms/sharing/protocol.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { SharedThings } from '../../core/kernel/sharing.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { type Blueprint, nodesOf } from '../blueprint.ts';
import { defineNode, type NodeDefinition } from '../define-node.ts';
import { type NodeHandle, scopeOf } from '../node.ts';
import type { TreeNode } from '../tree-node.ts';
import { likeChildOrFailing } from './timers.ts';

type Memory = { isGranted: boolean; failure: string | null };
type Node = NodeHandle<{ things: string | string[] }, unknown, Memory>;

export const hold: NodeDefinition = defineNode({
  name: 'hold',
  summary: 'Waits until the robot is granted shared things, and holds them while its child runs.',
  kind: 'decorator',
  inputs: {
    things: z
      .union([z.string(), z.array(z.string()).min(1)], { error: "Write a shared thing's name, or a list of them." })
      .describe("The name of one of the mission's `shared` things, or a list that is granted all at once."),
  },
  memory: { isGranted: false, failure: null } as Memory,
  foresee: likeChildOrFailing,
  tick(node) {
    if (!node.isHolding) ask(node);
    const { failure, isGranted } = node.memory;
    if (failure !== null) return node.fail(failure);
    return isGranted ? node.child.tick() : 'running';
  },
}) as NodeDefinition;

/** The names that a `hold` is known to be given. */
export const thingsHeldBy = ({ inputs }: Blueprint): string[] =>
  (inputs.things?.examples ?? []).flat().filter((name) => typeof name === 'string');

export const thingsHeldWithin = (node: Blueprint): string[] =>
  nodesOf(node).flatMap((inner) => (inner !== node && inner.definition.name === hold.name ? thingsHeldBy(inner) : []));

/** What it names, and what a hold within it names if another step takes the two in the opposite order. */
export function thingsTakenBy(node: NodeHandle, things: SharedThings['things']): string[] {
  const known = Object.keys(things);
  const resolve = (name: string): string => {
    const found = matchName(name, known);
    if (found === undefined) throw new Error(`there is no shared thing "${name}". ${suggest(name, known)}`);
    return found;
  };
  const own = [node.input('things') as string].flat().map(resolve);
  const inner = thingsHeldWithin((node as TreeNode).blueprint).map(resolve);
  const circular = inner.filter((name) => own.some((outer) => things[name]?.leadsTo.includes(outer)));
  return known.filter((name) => own.includes(name) || circular.includes(name));
}

function ask(node: Node): void {
  const { robot, handover } = scopeOf(node);
  const { path, memory } = node;
  const shared = robot.shared?.(path);
  if (!shared) throw new Error('hold needs a mission that has "shared" things');
  const things = thingsTakenBy(node as NodeHandle, shared.things);
  // A restart or a `resumable` may have kept the memory of a grant.
  memory.isGranted = false;
  const holding = shared.take(things).subscribe({
    next(request) {
      const { isGranted, queue } = request;
      memory.isGranted = isGranted;
      if (isGranted) node.wake();
      else if (queue)
        robot.log.add({ type: 'note', robot: robot.name, path, level: 'info', text: waitInWords(request) });
    },
    error(error) {
      memory.failure = messageOf(error);
      node.wake();
    },
  });
  // The clean-ups and wind-downs of a halted child are still its work.
  const release = (): void => holding.unsubscribe();
  node.hold(() => (memory.isGranted ? handover.clear$.subscribe({ complete: release }) : release()));
}
