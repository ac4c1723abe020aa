import { readdir, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** A folder that has been given another name is no longer one of these, and stays. */
const RUN = /^(.+)\.(\d{8}T\d{6}\.\d{3}Z)$/;
/** Of failures, and again of other runs. */
const MOST_RUNS = 50;
/** Milliseconds. A failure this soon after another of the same mission and robot is taken for part of a crash loop. */
const CRASH_LOOP_WINDOW = 600_000;
/** Milliseconds since the last write, within which another process may still be recording. */
const ALIVE = 10_000;

/** Empty files in a run's folder. A run that crashes can leave none, so a failure is what has no mark. */
type Mark = 'ended-well' | 'retry';

/** A folder with one run's recording. */
export interface KeptRun {
  readonly folder: string;
  /** Its mission and robot. */
  readonly subject: string;
  readonly bytes: number;
  /** In milliseconds since 1970 began. */
  readonly endedAt: number;
  readonly hasFailed: boolean;
  /** It began just after a failure, and was short. */
  readonly isInCrashLoop: boolean;
}

export const folderNameOf = (subject: string): string => `${subject}.${new Date().toISOString().replace(/[-:]/g, '')}`;

export const mark = (folder: string, name: Mark): Promise<void> => writeFile(join(folder, name), '', { mode: 0o600 });

/** Newest first. It asks the disk one thing at a time, since the drivers need Node's few threads too. */
export async function keptRuns(root: string): Promise<KeptRun[]> {
  const runs: KeptRun[] = [];
  for (const name of await readdir(root)) {
    const subject = RUN.exec(name)?.[1];
    // Another process may be deleting it.
    const run = subject && (await describe(join(root, name), subject).catch(() => undefined));
    if (run) runs.push(run);
  }
  return runs.sort((a, b) => b.endedAt - a.endedAt);
}

async function describe(folder: string, subject: string): Promise<KeptRun> {
  const names = await readdir(folder);
  const files = [];
  for (const name of names) files.push(await stat(join(folder, name)));
  const times = (files.length > 0 ? files : [await stat(folder)]).map(({ mtimeMs }) => mtimeMs);
  const has = (name: Mark): boolean => names.includes(name);
  const endedAt = Math.max(...times);
  const bytes = files.reduce((sum, { size }) => sum + size, 0);
  const isInCrashLoop = has('retry') && endedAt - Math.min(...times) < CRASH_LOOP_WINDOW;
  return { folder, subject, bytes, endedAt, hasFailed: !has('ended-well'), isInCrashLoop };
}

/** Whether a run that begins now follows hard on a failure. */
export function isRetry(subject: string, runs: readonly KeptRun[]): boolean {
  const last = runs.find((run) => run.subject === subject);
  return last?.hasFailed === true && Date.now() - last.endedAt < CRASH_LOOP_WINDOW;
}

/** Failures have `room` bytes, and all other runs as much again. So neither good runs nor a crash loop push one out. */
export async function deleteOldest(runs: readonly KeptRun[], room: number): Promise<void> {
  const isFailure = (run: KeptRun): boolean => run.hasFailed && !run.isInCrashLoop;
  for (const kind of [runs.filter(isFailure), runs.filter((run) => !isFailure(run))]) {
    let taken = 0;
    for (const [index, { folder, bytes, endedAt, hasFailed }] of kind.entries()) {
      taken += bytes;
      const mayBeAlive = hasFailed && Math.abs(Date.now() - endedAt) < ALIVE;
      // The newest stays even if the disk has filled, and so the room has shrunk.
      if (index === 0 || mayBeAlive || (taken <= room && index < MOST_RUNS)) continue;
      await rm(folder, { recursive: true, force: true });
    }
  }
}
