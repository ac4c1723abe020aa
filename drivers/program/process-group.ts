import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { delimiter } from 'node:path';
import type { Program } from '../../core/contracts/program.ts';
import { PROGRAM_VERSION } from '../../protocols/program-lines.ts';
import type { Reaper } from './reaper.ts';

/** A child that has left the group can hold the pipes open for ever. They are read for this long after the exit. */
const LAST_WORDS_MS = 200;

/** A program and its children, which end together. */
export interface ProcessGroup extends Pick<ChildProcessWithoutNullStreams, 'stdin' | 'stdout' | 'stderr'> {
  /** Resolves once it has gone and its output has been read, with how it went, as in `ended with code 1`. */
  readonly ended: Promise<string>;
  kill(): void;
}

export function startGroup({ command, folder, helperFolder }: Program, reaper: Reaper): ProcessGroup {
  const [file, ...words] = command;
  const env = {
    ...process.env,
    MARSUPIAL_PROTOCOL: String(PROGRAM_VERSION),
    PYTHONPATH: [process.env.PYTHONPATH, helperFolder].filter(Boolean).join(delimiter),
    // Otherwise the order of a set of strings changes from run to run.
    PYTHONHASHSEED: '0',
    PYTHONDONTWRITEBYTECODE: '1',
  };
  const child = spawn(file, words, { cwd: folder, env, detached: true });
  const { pid, stdin, stdout, stderr } = child;
  let isGone = false;
  const kill = (): void => {
    try {
      if (pid !== undefined && !isGone) process.kill(-pid, 'SIGKILL');
    } catch {
      // None of the group is left.
    }
  };
  if (pid !== undefined) reaper.watch(pid);
  stdin.on('error', () => undefined);
  const ended = new Promise<string>((resolve) => {
    child.on('error', ({ code }: NodeJS.ErrnoException) => {
      const fix = code === 'EACCES' ? 'Make it executable' : 'Install it, or check its path';
      resolve(`cannot be run, since "${file}" gives ${code}. ${fix}`);
    });
    child.on('exit', (code, signal) => {
      kill();
      isGone = true;
      reaper.forget(pid as number);
      const timer = setTimeout(() => [stdout, stderr].map((stream) => stream.destroy()), LAST_WORDS_MS);
      child.on('close', () => {
        clearTimeout(timer);
        resolve(signal ? `was ended by ${signal}` : `ended with code ${code}`);
      });
    });
  });
  return { stdin, stdout, stderr, ended, kill };
}
