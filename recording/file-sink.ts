import { closeSync, createWriteStream, existsSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { finished } from 'node:stream/promises';
import { MCAP_MAGIC } from '@mcap/core';
import { InputError, messageOf, startOf } from '../core/problem.ts';

/** How far the disk may fall behind a run that cannot wait for it. */
export const MOST_BYTES_WAITING = 32 << 20;

export interface Sink {
  /** Throws if this write, or an earlier one, has failed. */
  write(bytes: Uint8Array): void;
  close(): Promise<void>;
}

/**
 * Creates a file, or replaces an earlier recording. With `canWait`, a write returns when it is done, which holds a
 * simulation to the disk's pace. Without, it returns at once, so that a slow disk never delays a real robot.
 */
export function openSink(path: string, canWait: boolean): Sink {
  const fd = create(path);
  if (canWait) return { write: (bytes) => writeFileSync(fd, bytes), close: async () => closeSync(fd) };
  const stream = createWriteStream(path, { fd }).on('error', () => undefined);
  return {
    write(bytes) {
      if (stream.writableLength > MOST_BYTES_WAITING) stream.destroy(new Error('the disk cannot keep up'));
      if (stream.errored) throw stream.errored;
      stream.write(Buffer.from(bytes));
    },
    close: () => (stream.errored ? Promise.reject(stream.errored) : finished(stream.end())),
  };
}

/** The path itself if it is free, or else the first free one of `run.2.mcap`, `run.3.mcap` and so on. */
export function unusedPath(path: string): string {
  const ending = extname(path);
  let free = path;
  for (let number = 2; existsSync(free); number++)
    free = `${path.slice(0, path.length - ending.length)}.${number}${ending}`;
  return free;
}

function create(path: string): number {
  const refuse = (cause: string): InputError => InputError.at(startOf(path), `Cannot record here: ${cause}.`);
  try {
    if (isSomethingElse(path)) throw refuse('the file exists and is not a recording. Choose a name that ends in .mcap');
    return openSync(path, 'w');
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException).code === 'ENOSPC') throw error;
    throw refuse(`${messageOf(error)}. Check the path`);
  }
}

/** In `run --record mission.yaml other.yaml`, a slip must not cost the mission. */
function isSomethingElse(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (/\.mcap$/i.test(path) || !stats?.isFile() || stats.size === 0) return false;
  const [fd, start] = [openSync(path, 'r'), Buffer.alloc(MCAP_MAGIC.length)];
  readSync(fd, start);
  closeSync(fd);
  return !start.equals(Buffer.from(MCAP_MAGIC));
}
