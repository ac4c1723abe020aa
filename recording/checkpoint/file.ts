import { spawnSync } from 'node:child_process';
import {
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError, messageOf, startOf } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import { Marks } from './marks.ts';

/** A checkpoint's file, which one process has to itself. A crash or a power cut leaves the old text or the new. */
export interface CheckpointFile {
  /** Nothing, if there is no file yet. */
  read(): string | undefined;
  /** Returns when the text is on the disk. */
  writeNow(text: string): void;
  /** The same without holding up the process. Call it again only once it has settled. */
  write(text: string): Promise<void>;
  release(): void;
  /** A file that is not on a disk has neither of these. */
  readonly marks?: Marks;
  remove?(): void;
}

/** Windows cannot open a folder in order to flush it. */
const FLUSHES_FOLDERS = process.platform !== 'win32';

/** Throws an `InputError` if the file cannot be had. It is not touched before the first write. */
export function openCheckpointFile(given: string): CheckpointFile {
  // A link must lead to the same lock, and must not be replaced by the rename.
  const path = existsSync(given) ? realpathSync(given) : resolve(given);
  const [draft, folder] = [`${path}.tmp`, dirname(path)];
  const unlock = lock(path, given);
  const marks = new Marks(path);
  return {
    marks,
    release() {
      marks.removeReserve();
      unlock();
    },
    remove: () => rmSync(path, { force: true }),
    read: () => (existsSync(path) ? readTextFile(given) : undefined),
    writeNow(text) {
      writeFileSync(draft, text, { flush: true });
      renameSync(draft, path);
      if (!FLUSHES_FOLDERS) return;
      const fd = openSync(folder, 'r');
      try {
        fsyncSync(fd);
      } finally {
        closeSync(fd);
      }
    },
    async write(text) {
      await flushed(draft, text);
      await rename(draft, path);
      if (FLUSHES_FOLDERS) await flushed(folder);
    },
  };
}

async function flushed(path: string, text?: string): Promise<void> {
  const file = await open(path, text === undefined ? 'r' : 'w');
  try {
    if (text !== undefined) await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

function lock(path: string, given: string): () => void {
  const refuse = (message: string): InputError => InputError.at(startOf(given), message);
  let release: (() => void) | undefined;
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw new Error('it is not a file');
    if (!existsSync(dirname(path))) throw new Error('its folder does not exist');
    release = lockFile(`${path}.lock`);
  } catch (error) {
    throw refuse(`Cannot keep a checkpoint here: ${messageOf(error)}. Name a file in a folder that you can write to.`);
  }
  if (!release) throw refuse('Another run is using this checkpoint. Stop that one, or give each run its own file.');
  return release;
}

/** The flag with which `open` itself locks. Linux has none. */
const LOCK_ON_OPEN: Readonly<Record<string, number>> = { darwin: 0x20 | constants.O_NONBLOCK, win32: 0x1000_0000 };
/** The exit code of `flock -n` when someone else has the lock. */
const TAKEN = 1;

/**
 * Locks a file for this process, and returns what lets go of it, or nothing if it is taken. The kernel holds the lock,
 * so it cannot go stale: it ends with the process, however that dies.
 */
function lockFile(path: string): (() => void) | undefined {
  const flag = LOCK_ON_OPEN[process.platform];
  let fd: number;
  try {
    fd = openSync(path, constants.O_RDWR | constants.O_CREAT | (flag ?? 0));
  } catch (error) {
    if (['EAGAIN', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
  if (flag) return () => closeSync(fd);
  // The lock belongs to the open file, which the program shares with us, and so it outlasts the program.
  const { status, error, stderr } = spawnSync('flock', ['-n', '3'], { stdio: ['ignore', 'ignore', 'pipe', fd] });
  if (status === 0) return () => closeSync(fd);
  closeSync(fd);
  if (status === TAKEN && stderr.length === 0) return undefined;
  throw new Error(error ? 'the program flock, from util-linux, is not installed' : String(stderr).trim());
}
