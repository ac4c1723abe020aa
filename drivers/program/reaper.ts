import { spawn } from 'node:child_process';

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
