import { z } from 'zod';
import { defineNode } from '../../../define-node.ts';
import type { NodeHandle } from '../../../node.ts';
import { type BuiltIn, tickAndReset } from './built-in.ts';

/** Each state is the index of the child that runs in it. */
const [RESUMED, PAUSED, ON_PAUSE, ON_RESUME] = [0, 1, 2, 3];

export const pauseResumeController: BuiltIn = {
  ...defineNode({
    name: 'PauseResumeController',
    summary: 'Runs its first child, or its second while paused. The third and fourth run on pausing and on resuming.',
    kind: 'control',
    inputs: { pause_service_name: z.string().default('pause'), resume_service_name: z.string().default('resume') },
    memory: RESUMED,
    tick(node) {
      const isPausing = node.memory === PAUSED || node.memory === ON_PAUSE;
      const pause = takeRequest(node, node.input('pause_service_name'));
      const resume = takeRequest(node, node.input('resume_service_name'));
      // When both are asked for at once, pausing is the safer.
      if (isPausing ? resume && !pause : pause) {
        node.resetChildren();
        node.memory = isPausing ? ON_RESUME : ON_PAUSE;
      }
      const child = node.children[node.memory];
      const status = child ? tickAndReset(child) : 'success';
      if (status === 'running' || status === 'failure') return status;
      if (node.memory === RESUMED) return 'success';
      if (node.memory !== PAUSED) node.wake();
      node.memory = node.memory === ON_RESUME ? RESUMED : PAUSED;
      return 'running';
    },
  }),
  childCount: [1, 4],
};

/** In place of a ROS service: a message of that name, or `true` in the outermost blackboard's entry of that name. */
function takeRequest({ host, blackboard }: Pick<NodeHandle, 'host' | 'blackboard'>, name: string): boolean {
  const entry = blackboard.entry(`@${name}`);
  entry.watched = true;
  if (!entry.value) return host.mailbox?.take(name, () => true) !== undefined;
  blackboard.set(`@${name}`, false);
  return true;
}
