import { messageOf } from '../core/problem.ts';
import { abortOnCrash } from '../runtime/crash-guard.ts';
import { Run } from '../runtime/run.ts';
import { openSetup, type Setup } from './setup.ts';
import type { Trial } from './trial-summary.ts';

export interface Job {
  readonly setup: Setup;
  readonly seed: number;
  readonly ticks: number | undefined;
}

// A worker's output would land among the results. Its exit would leave its trial unanswered.
process.stdout.write = process.stderr.write.bind(process.stderr);
process.exit = (code) => {
  throw new Error(`it called process.exit(${code ?? ''})`);
};

/** A worker serves one setup. */
let opened: ReturnType<typeof openSetup> | undefined;

export default async function runTrial({ setup, seed, ticks }: Job): Promise<Trial> {
  opened ??= openSetup(setup);
  try {
    const run = new Run((await opened)(seed), { ticks });
    abortOnCrash(run);
    const { status, reason, seconds, metrics } = await run.done;
    return { seed, status, ...(reason && { reason }), seconds, metrics };
  } catch (error) {
    // A param drawn from this seed may be out of bounds.
    return { seed, status: 'failure', reason: messageOf(error), seconds: 0, metrics: {} };
  }
}
