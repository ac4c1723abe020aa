import { createRequire } from 'node:module';

/** The real BehaviorTree.js. Set BEHAVIORTREE to the folder of another version to test that one. */
const real = createRequire(import.meta.url)(process.env.BEHAVIORTREE ?? 'behaviortree');

export const { BehaviorTree, BehaviorTreeImporter, Decorator, Parallel, Random, Selector, Sequence, Task } = real;
export const { SUCCESS, FAILURE, RUNNING } = real;
export const { CooldownDecorator, InvertDecorator, LoopDecorator } = real.decorators;

/** A task that gives these answers in turn from each start, the last repeating, and notes each call. */
export function scripted(name: string, script: string, calls: string[]) {
  return new Task({
    name,
    start() {
      this.turn = 0;
      calls.push(`start ${name}`);
    },
    run() {
      return { S: SUCCESS, F: FAILURE, R: RUNNING }[script[Math.min(this.turn++, script.length - 1)]];
    },
    end: () => calls.push(`end ${name}`),
  });
}
