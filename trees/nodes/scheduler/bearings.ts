import { chooseDevice } from '../../../core/contracts/device.ts';
import type { Spot } from '../../../core/kernel/robot.ts';
import { matchName } from '../../../core/values/names.ts';
import type { NodeHandle } from '../../node.ts';
import type { Agenda } from './agenda.ts';
import type { QueuedTask } from './tasks.ts';

type Node = Pick<NodeHandle<never, never, Agenda>, 'host' | 'memory' | 'path'>;

/** All that a scheduler learns of the world. `verify` puts every possible answer in its place. */
export interface Bearings {
  /** Seconds since the mission began, to set against the windows of these tasks. */
  time(node: Node, tasks: readonly QueuedTask[]): number;
  /** Nothing, if it is too soon to tell. */
  nearest(node: Node, tasks: readonly QueuedTask[]): QueuedTask | undefined;
}

/** Seconds for which a choice waits for a pose, on a robot that should have one. */
const POSE_PATIENCE = 2;

/** Nothing for a place that there is not. Whatever travels there says so. */
export function locate({ host }: Pick<Node, 'host'>, goal: QueuedTask['goal'] | null): Spot | undefined {
  if (typeof goal !== 'string') return goal ?? undefined;
  const places = host.scope?.robot.places ?? {};
  return places[matchName(goal, Object.keys(places)) ?? ''];
}

/** As the crow flies, and the first of equals. A task without a goal is at no distance. */
export function nearestTo(here: Spot | undefined, node: Node, tasks: readonly QueuedTask[]): QueuedTask | undefined {
  const distances = tasks.map(({ goal }) => {
    const there = locate(node, goal);
    return here && there ? Math.hypot(there.x - here.x, there.y - here.y) || 0 : 0;
  });
  return tasks[distances.indexOf(Math.min(...distances))];
}

export const SENSED_BEARINGS: Bearings = {
  time: ({ host }) => host.now(),
  nearest(node, tasks) {
    const { host, memory } = node;
    const choice = chooseDevice(host.scope?.robot.devices ?? new Map(), 'pose');
    const pose = host.sense('name' in choice ? choice.name : 'pose') as Spot | undefined;
    if (!pose && 'name' in choice) {
      memory.blindSince ??= host.now();
      if (host.now() - memory.blindSince < POSE_PATIENCE) return undefined;
    } else memory.blindSince = null;
    return nearestTo(pose ?? locate(node, memory.lastGoal), node, tasks);
  },
};
