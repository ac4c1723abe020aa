import { messageOf } from '../core/files/problem.ts';
import type { Run } from './run.ts';

/** For a program that owns its process: an error that nothing catches stops the motors, and fails the run. */
export function abortOnCrash(run: Pick<Run, 'abort' | 'done'>): void {
  const crash = (error: unknown): void =>
    void run.abort({ status: 'failure', reason: `an error was not caught: ${messageOf(error)}` });
  const events = ['uncaughtException', 'unhandledRejection'] as const;
  const release = (): void => {
    for (const event of events) process.off(event, crash);
  };
  for (const event of events) process.on(event, crash);
  run.done.then(release, release);
}
