import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';

/** The flag with which `open` itself locks. Linux has none. */
const LOCK_ON_OPEN: Readonly<Record<string, number>> = { darwin: 0x20 | constants.O_NONBLOCK, win32: 0x1000_0000 };
/** The exit code of `flock -n` when someone else has the lock. */
const TAKEN = 1;

/**
 * Locks a file for this process, and returns what lets go of it, or nothing if it is taken. The kernel holds the lock,
 * so it cannot go stale: it ends with the process, however that dies.
 */
export function lockFile(path: string): (() => void) | undefined {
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
