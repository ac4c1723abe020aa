import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Tinypool } from 'tinypool';
import { messageOf } from '../core/problem.ts';
import { PACKAGE_FOLDER } from '../language/shipped.ts';
import { shrink } from './faults/shrink.ts';
import { type Sweep, sweptSetup } from './faults/sweep.ts';
import type { Setup } from './setup.ts';
import { type Answer, commandOf, type Job, notRun } from './trial-job.ts';
import {
  byReason,
  groupBy,
  hasFailed,
  rateOf,
  reasonOf,
  summarise,
  type Trial,
  type TrialsSummary,
} from './trial-summary.ts';
import type { Tracks } from './trial-tracks.ts';

export interface TrialsOptions extends Omit<Job, 'setup' | 'seed'> {
  /** In a sweep, for each value. */
  readonly runs: number;
  readonly firstSeed: number;
  /** By default, one for each core. */
  readonly threads?: number | undefined;
  readonly sweep?: Sweep | undefined;
  /** Shrinks the first run that fails for each reason. */
  readonly shrinks?: boolean | undefined;
  readonly onTrial?: ((trial: Trial, tracks: Tracks | undefined) => void) | undefined;
  readonly onShrinking?: (() => void) | undefined;
}

type Perform = (job: Job) => Promise<Answer>;

const MOST_REASONS_SHRUNK = 20;

/** Runs a mission on consecutive seeds, in worker threads. A sweep runs the same seeds for each value. */
export async function runTrials(setup: Setup, options: TrialsOptions): Promise<TrialsSummary> {
  const { runs, firstSeed, ticks, lasting, sweep, wantsCoverage, wantsTracks } = options;
  const total = runs * (sweep?.values.length ?? 1);
  const threads = Math.min(total, options.threads ?? availableParallelism());
  const meter = wantsCoverage ? new (await import('./coverage.ts')).CoverageMeter() : undefined;
  const filename = pathToFileURL(join(PACKAGE_FOLDER, 'dist', 'verify', 'trial-worker.js')).href;
  const pool = new Tinypool({ filename, minThreads: threads, maxThreads: threads });
  const perform: Perform = (job) =>
    pool.run(job).catch((error) => notRun(job.seed, `its thread died: ${messageOf(error)}`));
  const jobOf = ({ seed, swept }: Pick<Trial, 'seed' | 'swept'>): Job => {
    return { setup: sweep && swept ? sweptSetup(setup, sweep.name, swept) : setup, seed, ticks, lasting };
  };

  const results: Trial[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < total) {
      const index = next++;
      const swept = sweep?.values[Math.floor(index / runs)];
      const job = jobOf({ seed: firstSeed + (index % runs), swept });
      const { trial, coverage = [], tracks } = await perform({ ...job, wantsCoverage, wantsTracks });
      for (const item of coverage) meter?.add(item);
      const result = {
        ...trial,
        ...(swept && { swept }),
        ...(trial.status !== 'success' && { command: commandOf(job) }),
      };
      results[index] = result;
      options.onTrial?.(result, tracks);
    }
  };
  try {
    await Promise.all(Array.from({ length: threads }, work));
    const firsts = options.shrinks ? byReason(results.filter(hasFailed)).slice(0, MOST_REASONS_SHRUNK) : [];
    if (firsts.length > 0) options.onShrinking?.();
    await Promise.all(firsts.map(async ([trial]) => Object.assign(trial, await shrunk(trial, jobOf(trial), perform))));
  } finally {
    await pool.destroy();
  }

  const values = sweep ? [...groupBy(results, ({ swept = '' }) => swept)] : [];
  return {
    ...summarise(results),
    ...(sweep && { sweep: { name: sweep.name, values: values.map(([value, some]) => ({ value, ...rateOf(some) })) } }),
    ...(meter && { coverage: meter.coverage }),
  };
}

/** What it reports has been seen to fail, by a run with just those faults. */
async function shrunk({ faults: struck }: Trial, job: Job, perform: Perform): Promise<Pick<Trial, 'fewest'>> {
  const jobWith = (faults: readonly string[]): Job => ({ ...job, setup: { ...job.setup, faults } });
  const tried = new Map<string, Trial>();
  const trialWith = async (faults: readonly string[]): Promise<Trial> => {
    const trial = tried.get(faults.join('\n')) ?? (await perform(jobWith(faults))).trial;
    tried.set(faults.join('\n'), trial);
    return trial;
  };
  if (!struck) return {};
  const faults = await shrink(struck, async (some) => hasFailed(await trialWith(some)));
  const trial = await trialWith(faults);
  return hasFailed(trial) ? { fewest: { faults, reason: reasonOf(trial), command: commandOf(jobWith(faults)) } } : {};
}
