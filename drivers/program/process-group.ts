import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { delimiter } from 'node:path';
import type { Program } from '../../core/contracts/program.ts';
import { PROGRAM_VERSION } from '../../protocols/program-lines.ts';

/** A child that has left the group can hold the pipes open for ever. They are read for this long after the exit. */
const DRAIN_MS = 200;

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
      const timer = setTimeout(() => [stdout, stderr].map((stream) => stream.destroy()), DRAIN_MS);
      child.on('close', () => {
        clearTimeout(timer);
        resolve(signal ? `was ended by ${signal}` : `ended with code ${code}`);
      });
    });
  });
  return { stdin, stdout, stderr, ended, kill };
}

/** It is given as text, since it must start at once and from source too. `+n` adds a process group, and `-n` drops it. */
const SCRIPT = `
const groups = new Set();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
require('readline')
  .createInterface({ input: process.stdin })
  .on('line', (line) => (line > 0 ? groups.add(+line) : groups.delete(-line)))
  .on('close', () => groups.forEach((group) => { try { process.kill(-group, 'SIGKILL'); } catch {} }));
`;

/** A second process, which kills the programs that this one leaves behind, even if this one is killed outright. */
export class Reaper {
  // In a session of its own, so that what a terminal sends to this job does not reach it.
  readonly #child = spawn(process.execPath, ['--eval', SCRIPT], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  readonly #gone = new Promise((resolve) => this.#child.on('error', resolve).on('exit', resolve));

  constructor() {
    this.#child.stdin.on('error', () => undefined);
  }

  watch(group: number): void {
    this.#child.stdin.write(`+${group}\n`);
  }

  forget(group: number): void {
    this.#child.stdin.write(`-${group}\n`);
  }

  async dismiss(): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#gone;
  }
}
