import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { builtFile } from '../core/files/package-folder.ts';
import { messageOf } from '../core/files/problem.ts';
import { CoverageMeter } from './coverage.ts';
import { shrink } from './faults/shrink.ts';
import { type Sweep, sweptSetup } from './faults/sweep.ts';
import type { Setup } from './setup.ts';
import { type ErrorRanking, rankErrors } from './trial-costs.ts';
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

const filename = pathToFileURL(builtFile('verify/trial-worker.js')).href;

/** A worker thread that does one job at a time, and is replaced when a job has spent it. */
class TrialThread {
  #pool: Tinypool | undefined;

  async perform(job: Job): Promise<Answer> {
    const { Tinypool } = await import('tinypool');
    this.#pool ??= new Tinypool({ filename, minThreads: 1, maxThreads: 1 });
    const answer: Answer = await this.#pool
      .run(job)
      .catch((error) => ({ ...notRun(job.seed, `its thread died: ${messageOf(error)}`), isSpent: true }));
    if (answer.isSpent) await this.close();
    return answer;
  }

  async close(): Promise<void> {
    await this.#pool?.destroy();
    this.#pool = undefined;
  }
}

interface TrialsOptions extends Omit<Job, 'setup' | 'seed'> {
  /** In a sweep, for each value. */
  readonly runs: number;
  readonly firstSeed: number;
  /** By default, one for each core. */
  readonly threads?: number | undefined;
  readonly sweep?: Sweep | undefined;
  /** Shrinks the first run that fails for each reason. */
  readonly shrinks?: boolean | undefined;
  /** Hidden errors to rank by what they cost, which runs the seeds twice more for each, and once more besides. */
  readonly ranked?: readonly string[] | undefined;
  readonly onRankingTrial?: (() => void) | undefined;
  readonly onTrial?: ((trial: Trial, tracks: Tracks | undefined) => void) | undefined;
  readonly onShrinking?: (() => void) | undefined;
}

const MOST_REASONS_SHRUNK = 20;

/** Runs a mission on consecutive seeds, in worker threads. A sweep runs the same seeds for each value. */
export async function runTrials(
  setup: Setup,
  options: TrialsOptions,
): Promise<TrialsSummary & { readonly ranking?: ErrorRanking }> {
  const { runs, firstSeed, ticks, lasting, sweep, wantsCoverage, wantsTracks } = options;
  const total = runs * (sweep?.values.length ?? 1);
  const length = Math.min(total, options.threads ?? availableParallelism());
  const threads = Array.from({ length }, () => new TrialThread());
  const meter = wantsCoverage ? new CoverageMeter() : undefined;
  const jobOf = ({ seed, swept }: Pick<Trial, 'seed' | 'swept'>): Job => {
    return { setup: sweep && swept ? sweptSetup(setup, sweep.name, swept) : setup, seed, ticks, lasting };
  };

  const results: Trial[] = [];
  const runOne = async (index: number, thread: TrialThread): Promise<void> => {
    const swept = sweep?.values[Math.floor(index / runs)];
    const job = jobOf({ seed: firstSeed + (index % runs), swept });
    const { trial, coverage = [], tracks } = await thread.perform({ ...job, wantsCoverage, wantsTracks });
    for (const item of coverage) meter?.add(item);
    const result = {
      ...trial,
      ...(swept && { swept }),
      ...(trial.status !== 'success' && { command: commandOf(job) }),
    };
    results[index] = result;
    options.onTrial?.(result, tracks);
  };
  const runSeeds = async (varied: Setup): Promise<Trial[]> => {
    const trials: Trial[] = [];
    await shareOut(results.values(), threads, async ({ seed }, thread) => {
      trials.push((await thread.perform({ ...jobOf({ seed }), setup: varied })).trial);
      options.onRankingTrial?.();
    });
    return trials;
  };
  let ranking: ErrorRanking | undefined;
  try {
    await shareOut(Array(total).keys(), threads, runOne);
    ranking = options.ranked && (await rankErrors(options.ranked, setup, results, runSeeds));
    const firsts = options.shrinks ? byReason(results.filter(hasFailed)).slice(0, MOST_REASONS_SHRUNK) : [];
    if (firsts.length > 0) options.onShrinking?.();
    await shareOut(firsts.values(), threads, async ([trial], thread) =>
      Object.assign(trial, await shrunk(trial, jobOf(trial), thread)),
    );
  } finally {
    await Promise.all(threads.map((thread) => thread.close()));
  }

  const values = sweep ? [...groupBy(results, ({ swept = '' }) => swept)] : [];
  return {
    ...summarise(results),
    ...(sweep && { sweep: { name: sweep.name, values: values.map(([value, some]) => ({ value, ...rateOf(some) })) } }),
    ...(ranking && { ranking }),
    ...(meter && { coverage: meter.coverage }),
  };
}

/** Each thread takes the next item as soon as it is free. */
async function shareOut<Item>(
  items: IterableIterator<Item>,
  threads: readonly TrialThread[],
  work: (item: Item, thread: TrialThread) => Promise<unknown>,
): Promise<void> {
  await Promise.all(
    threads.map(async (thread) => {
      for (const item of items) await work(item, thread);
    }),
  );
}

/** What it reports has been seen to fail, by a run with just those faults. */
async function shrunk({ faults: struck }: Trial, job: Job, thread: TrialThread): Promise<Pick<Trial, 'fewest'>> {
  const jobWith = (faults: readonly string[]): Job => ({ ...job, setup: { ...job.setup, faults } });
  const tried = new Map<string, Trial>();
  const trialWith = async (faults: readonly string[]): Promise<Trial> => {
    const trial = tried.get(faults.join('\n')) ?? (await thread.perform(jobWith(faults))).trial;
    tried.set(faults.join('\n'), trial);
    return trial;
  };
  if (!struck) return {};
  const faults = await shrink(struck, async (some) => hasFailed(await trialWith(some)));
  const trial = await trialWith(faults);
  return hasFailed(trial) ? { fewest: { faults, reason: reasonOf(trial), command: commandOf(jobWith(faults)) } } : {};
}
