import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Tinypool } from 'tinypool';
import { messageOf } from '../core/problem.ts';
import { PACKAGE_FOLDER } from '../language/shipped.ts';
import type { Setup } from './setup.ts';
import { summarise, type Trial, type TrialsSummary } from './trial-summary.ts';
import type { Job } from './trial-worker.ts';

export interface TrialsOptions {
  readonly runs: number;
  readonly firstSeed: number;
  readonly ticks?: number | undefined;
  /** By default, one for each core. */
  readonly threads?: number | undefined;
  readonly onTrial?: ((trial: Trial) => void) | undefined;
}

/** Runs a mission on consecutive seeds, in worker threads. */
export async function runTrials(setup: Setup, options: TrialsOptions): Promise<TrialsSummary> {
  const { runs, firstSeed, ticks, onTrial } = options;
  const threads = Math.min(runs, options.threads ?? availableParallelism());
  const filename = pathToFileURL(join(PACKAGE_FOLDER, 'dist', 'verify', 'trial-worker.js')).href;
  const pool = new Tinypool({ filename, minThreads: threads, maxThreads: threads });
  const results: Trial[] = [];
  let next = 0;

  const work = async (): Promise<void> => {
    while (next < runs) {
      const index = next++;
      const seed = firstSeed + index;
      const trial: Trial = await pool.run({ setup, seed, ticks } satisfies Job).catch((error) => {
        return { seed, status: 'failure', reason: `its thread died: ${messageOf(error)}`, seconds: 0, metrics: {} };
      });
      results[index] = trial;
      onTrial?.(trial);
    }
  };
  try {
    await Promise.all(Array.from({ length: threads }, work));
  } finally {
    await pool.destroy();
  }
  return summarise(results);
}
