import { closeSync, createWriteStream, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { finished } from 'node:stream/promises';
import { MCAP_MAGIC } from '@mcap/core';
import { InputError, messageOf, startOf } from '../core/problem.ts';
import { LIBRARY } from './header.ts';

/** How far the disk may fall behind a run that cannot wait for it. */
export const MOST_BYTES_WAITING = 32 << 20;

/** Enough for the magic bytes and the name of the library that wrote the file. */
const HEADER_RECORD_BYTES = 64;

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
  return !firstBytes(path, MCAP_MAGIC.length).equals(Buffer.from(MCAP_MAGIC));
}

/** Whether this package wrote the file. No other is ever deleted to make room. */
export function isOurRecording(path: string): boolean {
  if (!statSync(path).isFile()) return false;
  const start = firstBytes(path, HEADER_RECORD_BYTES);
  return start.indexOf(Buffer.from(MCAP_MAGIC)) === 0 && start.includes(LIBRARY);
}

function firstBytes(path: string, count: number): Buffer {
  const [fd, start] = [openSync(path, 'r'), Buffer.alloc(count)];
  readSync(fd, start);
  closeSync(fd);
  return start;
}
