import type { Companion } from '../../core/contracts/define-service.ts';
import { Handover } from '../../core/kernel/handover.ts';
import { type Data, runTask, type Task } from '../../core/kernel/task.ts';
import { parsePorts } from '../../core/values/ports.ts';
import type { Simulated } from './simulated.ts';

const scopeIn = (world: Simulated, path: string) => ({
  robot: world.robot('robot'),
  path,
  handover: new Handover(world.queue),
  tasks: new Map<string, Task>(),
});

/** Runs a task on the robot called `robot`. Gives `success`, the reason for its failure, or `running`. */
export async function attempt(world: Simulated, task: Task, inputs: Data = {}, seconds = 600): Promise<string> {
  let ending = 'running';
  const end = (how: string): void => {
    ending = how;
  };
  runTask(task, scopeIn(world, task.name), inputs).subscribe({
    complete: () => end('success'),
    error: ({ reason }) => end(reason),
  });
  const until = world.queue.now() + seconds;
  while (ending === 'running' && world.queue.now() < until) await world.run(0.1);
  return ending;
}

/** Starts a service or a filter on the robot called `robot`. The list gets its failure, if it has one. */
export function accompany(world: Simulated, companion: Companion, inputs: Data = {}): string[] {
  const failures: string[] = [];
  companion
    .attach(scopeIn(world, companion.name), parsePorts(companion.inputs, inputs, 'input'))
    .subscribe({ error: ({ message }) => failures.push(message) });
  return failures;
}
