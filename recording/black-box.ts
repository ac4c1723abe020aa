import { mkdir, statfs } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import zstd from '@foxglove/wasm-zstd';
import { stateFolder } from '../core/files/state-folder.ts';
import { SMALLEST_BUDGET } from './budget.ts';
import { type Sink, streamSink } from './file-sink.ts';
import type { Header } from './header.ts';
import { deleteOldest, folderNameOf, isRetry, keptRuns, mark } from './kept-runs.ts';
import { RotatingWriter } from './rotating-writer.ts';
import { numbered } from './series.ts';

/** Bytes for one run. Earlier failures may take twice that, and so may other earlier runs. */
const RUN_BUDGET = 200e6;
/** A run's most of the disk's room. All runs together then leave three quarters to the checkpoint and to others. */
const DISK_SHARE = 0.05;
/** What a disk that hangs has not taken stays in memory. */
const MOST_FILES_OPEN = 2;

/** Keeps the recordings that nobody has asked for, each run in a folder of its own. No call blocks on the disk. */
export class BlackBox {
  readonly #root: string;
  readonly #budget: number;
  #subject = '';
  #path = '';
  #writer: RotatingWriter | undefined;

  /** Loading blocks the process, so it comes before any device is opened. systemd names a unit's own folder. */
  static async load(
    folder = process.env.STATE_DIRECTORY?.split(':')[0] || stateFolder(),
    budget = RUN_BUDGET,
  ): Promise<BlackBox> {
    await zstd.isLoaded;
    return new BlackBox(resolve(folder, 'recordings'), budget);
  }

  private constructor(root: string, budget: number) {
    this.#root = root;
    this.#budget = budget;
  }

  /** Of the latest run, if anything of it was written. `recent` is the last file but one, which is a full one. */
  get files(): { readonly first: string | undefined; readonly recent: string; readonly last: string } | undefined {
    if (!this.#writer) return undefined;
    const { kept, path: last } = this.#writer;
    return { first: kept.find((path) => path === this.#path), recent: kept.at(-2) ?? last, last };
  }

  /** Names the first file of the next run. A run before it in this process has given way to a reload. */
  next(mission: string, robots: readonly string[]): string {
    void this.endWell();
    const words = robots.length === 1 ? [mission, ...robots] : [mission];
    this.#subject = words.map((word) => word.replace(/[^\p{L}\p{N}_-]+/gu, '_').slice(0, 25)).join('.');
    this.#path = join(this.#root, folderNameOf(this.#subject), 'run.mcap');
    return this.#path;
  }

  /** Makes room, and starts the file that `next` has named. */
  async start(header: Header): Promise<RotatingWriter> {
    const path = this.#path;
    await mkdir(this.#root, { recursive: true, mode: 0o700 });
    const runs = await keptRuns(this.#root);
    const { bavail, bsize } = await statfs(this.#root);
    const room = runs.reduce((sum, { bytes }) => sum + bytes, bavail * bsize);
    const budget = Math.min(this.#budget, room * DISK_SHARE);
    await deleteOldest(runs, 2 * budget);
    if (Math.min(budget, bavail * bsize) < SMALLEST_BUDGET) throw new Error('the disk is nearly full');
    await mkdir(dirname(path), { mode: 0o700 });
    if (isRetry(this.#subject, runs)) await mark(dirname(path), 'retry');
    this.#writer = await RotatingWriter.start({ path, budget, canWait: false, openNext: freshSeries(path) }, header);
    return this.#writer;
  }

  /** Until this is called, the latest run counts as a failure. */
  async endWell(): Promise<void> {
    if (!this.#writer) return;
    this.#writer = undefined;
    // Without the mark, the recording is only kept for longer.
    await mark(dirname(this.#path), 'ended-well').catch(() => undefined);
  }
}

/** In a new folder every name is free, so a file can be opened without a look at the disk. */
function freshSeries(first: string): () => { path: string; sink: Sink } {
  let [opened, closed] = [0, 0];
  return () => {
    if (opened - closed >= MOST_FILES_OPEN) throw new Error('the disk cannot keep up');
    const path = numbered(first, ++opened);
    const { write, close } = streamSink(path, { flags: 'wx', mode: 0o600 });
    return { path, sink: { write, close: () => close().finally(() => closed++) } };
  };
}
