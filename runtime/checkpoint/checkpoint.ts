import { InputError, startOf } from '../../core/problem.ts';
import { Savepoint } from '../../core/savepoint.ts';
import type { Plan, PlanOptions } from '../../language/plan.ts';
import { type CheckpointFile, openCheckpointFile } from '../../recording/checkpoint/file.ts';
import { type CheckpointContent, parseCheckpoint } from '../../recording/checkpoint/format.ts';
import type { RunResult } from '../result.ts';
import { canWaitForDisk, type Site, type SiteContext } from '../site.ts';
import { identityOf, missionMismatch, siteMismatch } from './identity.ts';
import { MessageKeeper } from './messages.ts';
import { Saver } from './saver.ts';

export interface CheckpointOptions {
  readonly path: string;
  /** Carries on from the file if there is one. Without this, a file that is unfinished is refused. */
  readonly resume?: boolean | undefined;
  /** Hears of a disk that fails, and of a value that cannot be saved as it is. The run goes on. */
  onWarning(message: string): void;
}

/**
 * The checkpoint of one run. Give it to the run, which closes it. Each refusal is an `InputError`, and leaves the file
 * as it was.
 *
 * @example
 * const checkpoint = new Checkpoint({ path: 'round.checkpoint', resume: true, onWarning: console.warn });
 * const plan = checkpoint.admit(mission.plan(checkpoint.settle({ seed, set })));
 * await new Run(plan, { checkpoint }).done;
 */
export class Checkpoint {
  /** Each part of the run opens its own savepoint in this one. */
  readonly savepoint: Savepoint;
  /** These two are there once the site is open. */
  saver: Saver | undefined;
  messages: MessageKeeper | undefined;
  readonly #options: CheckpointOptions;
  readonly #file: CheckpointFile;
  readonly #before: CheckpointContent | undefined;
  #isSuspended = false;

  constructor(options: CheckpointOptions, file: CheckpointFile = openCheckpointFile(options.path)) {
    this.#options = options;
    this.#file = file;
    try {
      this.#before = this.#read();
    } catch (error) {
      file.release();
      throw error;
    }
    this.savepoint = new Savepoint(this.#before?.progress);
  }

  get isResumed(): boolean {
    return this.#before !== undefined;
  }

  /** The time on the run's clock at which it carries on. */
  get seconds(): number {
    return this.#before?.seconds ?? 0;
  }

  /** How the mission ended, if it has already. Nothing is run then. */
  get result(): RunResult | undefined {
    return this.#before?.result && { ...this.#before.result, transitions: [] };
  }

  /** A resumed run has the seed and the params that it was started with, whether or not they are given again. */
  settle({ seed, set }: Pick<PlanOptions, 'seed' | 'set'>): Pick<PlanOptions, 'seed' | 'set'> {
    const { mission } = this.#before ?? {};
    return mission ? { seed: seed ?? mission.seed, set: { ...mission.set, ...set } } : { seed, set };
  }

  /** Returns the plan, unless it is another than the checkpoint's. */
  admit(plan: Plan): Plan {
    this.#refuse(this.#before && missionMismatch(this.#before.mission, identityOf(plan)));
    return plan;
  }

  /** Starts to save. Nothing has moved yet. */
  attach({ robots, isReal = false }: Site, context: SiteContext): void {
    const site = { robots: [...robots.keys()], isReal, hasRig: Boolean(context.plan.rig) };
    this.#refuse(this.#before && siteMismatch(this.#before.site, site));
    this.saver = new Saver({
      ...{ ...this.#options, context, file: this.#file, savepoint: this.savepoint },
      ...{ about: { mission: identityOf(context.plan), site }, canWait: canWaitForDisk({ isReal }, context) },
    });
    const save = (then: () => void): void => this.saver?.saveNow(then);
    this.messages = new MessageKeeper({ clock: context.queue, savepoint: this.savepoint, save });
    if (this.#isSuspended) this.saver.suspend();
  }

  /** Saves once more, and then leaves the file unfinished, however the run ends. */
  suspend(): void {
    this.#isSuspended = true;
    this.saver?.suspend();
  }

  /** Runs the mission unless it has ended already, and then marks the file as finished and lets go of it. */
  async around(run: () => Promise<RunResult>): Promise<RunResult> {
    let { result } = this;
    try {
      result ??= await run();
      return result;
    } finally {
      await (this.saver?.close(result) ?? this.release());
    }
  }

  /** For when no run is started after all. */
  release(): void {
    this.#file.release();
  }

  #read(): CheckpointContent | undefined {
    const { path, resume } = this.#options;
    const text = this.#file.read();
    // An empty file, as mktemp makes, may be written over. To a resume it is a checkpoint that has been lost.
    if (text === undefined || (text === '' && !resume)) return undefined;
    const content = parseCheckpoint(text, path);
    if (resume) return content;
    const { mission, seconds, result } = content;
    const where = `"${mission.name}" is unfinished here, ${seconds.toFixed(1)} s into its run`;
    this.#refuse(result ? undefined : `${where}. Add --resume to carry on`);
    return undefined;
  }

  #refuse(why: string | undefined): void {
    if (why) throw InputError.at(startOf(this.#options.path), `${why}, or delete this file to start over.`);
  }
}
