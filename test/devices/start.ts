import { Handover } from '../../core/kernel/handover.ts';
import { runTask } from '../../core/kernel/task.ts';
import { defineSkill } from '../../index.ts';

/** Starts a skill that is written on the spot. What is returned gains `endedAt` or `failure`. */
export function start({ robot, queue }, name, declaration) {
  const scope = { robot: robot(name), path: 'test', handover: new Handover(queue), tasks: new Map() };
  const task = {};
  const running = runTask(defineSkill({ name: 'test', ...declaration }), scope).subscribe({
    complete: () => (task.endedAt = queue.now()),
    error: ({ reason }) => (task.failure = reason),
  });
  return Object.defineProperty(task, 'halt', { value: () => running.unsubscribe() });
}
