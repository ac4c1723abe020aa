import {
  closeSync,
  createWriteStream,
  fdatasync,
  lstatSync,
  openSync,
  readSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { finished } from 'node:stream/promises';
import { promisify } from 'node:util';
import { MCAP_MAGIC } from '@mcap/core';
import { InputError, messageOf, startOf } from '../core/files/problem.ts';
import { isTaken, seriesOf } from './series.ts';

/** How far the disk may fall behind a run that cannot wait for it. */
export const MOST_BYTES_WAITING = 32 << 20;

/** Milliseconds between two syncs of a live run's recording. */
const SYNC_PERIOD = 1000;

/** Enough for the magic bytes and the name of the library that wrote the file. */
const HEADER_RECORD_BYTES = 1024;

export interface Sink {
  /** Throws if this write, or an earlier one, has failed. */
  write(bytes: Uint8Array): void;
  close(): Promise<void>;
}

/**
 * Creates a file, or writes to one that keeps nothing. It throws `EEXIST` for any other. With `canWait`, a write returns
 * when it is done, which holds a simulation to the disk's pace. Without, it returns at once, so that a slow disk never
 * delays a real robot.
 */
export function openSink(path: string, canWait: boolean): Sink {
  const fd = create(path);
  if (canWait) return { write: (bytes) => writeFileSync(fd, bytes), close: async () => closeSync(fd) };
  return streamSink(path, { fd });
}

/** It never waits for the disk, not even to open the file. */
export function streamSink(path: string, options: { fd?: number; flags?: string; mode?: number }): Sink {
  let { fd = -1 } = options;
  const stream = createWriteStream(path, options).on('error', () => undefined);
  stream.once('open', (opened) => (fd = opened));
  // A robot loses its power when a recording is wanted most, and the kernel would keep the last half minute in memory.
  let syncing: Promise<void> | undefined;
  let syncedAt = Number.NEGATIVE_INFINITY;
  const sync = (error: unknown): void => {
    if (error || syncing || stream.writableEnded || performance.now() < syncedAt + SYNC_PERIOD) return;
    // A pipe cannot be synced, and a failing disk shows at the next write.
    syncing = promisify(fdatasync)(fd)
      .catch(() => undefined)
      .then(() => {
        [syncing, syncedAt] = [undefined, performance.now()];
      });
  };
  return {
    write(bytes) {
      if (stream.writableLength > MOST_BYTES_WAITING) stream.destroy(new Error('the disk cannot keep up'));
      if (stream.errored) throw stream.errored;
      stream.write(Buffer.from(bytes), sync);
    },
    close: () => (stream.errored ? Promise.reject(stream.errored) : finished(stream.end())),
  };
}

/** Opens the first free file of a series: `path` itself if that may be used, and else the next number. */
export function openNextSink(path: string, canWait: boolean, mayUsePath: boolean): { path: string; sink: Sink } {
  // Another process may take a name between the look and the opening.
  for (let free = mayUsePath ? path : seriesOf(path).next; ; ) {
    try {
      return { path: free, sink: openSink(free, canWait) };
    } catch (error) {
      const { next } = seriesOf(path);
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST' || next === free) throw error;
      free = next;
    }
  }
}

function create(path: string): number {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    const keepsNothing = stats ? (stats.isFile() ? stats.size === 0 : !stats.isBlockDevice()) : isTaken(path);
    return openSync(path, keepsNothing ? 'a' : 'wx');
  } catch (error) {
    if (['ENOSPC', 'EEXIST'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    throw InputError.at(startOf(path), `Cannot record here: ${messageOf(error)}. Check the path.`);
  }
}

/** Whether a recording's first bytes name its writer so. */
export function isWrittenBy(path: string, writer: string): boolean {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [fd, start] = [openSync(path, 'r'), Buffer.alloc(HEADER_RECORD_BYTES)];
  readSync(fd, start);
  closeSync(fd);
  return start.indexOf(Buffer.from(MCAP_MAGIC)) === 0 && start.includes(writer);
}
