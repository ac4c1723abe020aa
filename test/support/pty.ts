import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Waits on real time for something to become true. The limit is generous, so that a loaded machine fails nothing. */
export async function until(isTrue, what = String(isTrue), seconds = 30) {
  const deadline = performance.now() + seconds * 1000;
  for (;;) {
    const value = isTrue();
    if (value) return value;
    if (performance.now() > deadline) throw new Error(`Waited ${seconds} s in vain for ${what}`);
    await sleep(5);
  }
}

/** A real pseudo-terminal. A driver opens `path`, and the test plays the device at the other end. */
export class Pty {
  #folder = mkdtempSync(join(tmpdir(), 'marsupial-pty-'));
  #socat;
  #listeners = new Set();
  #chunks = [];
  path = join(this.#folder, 'tty');

  static async open() {
    const pty = new Pty();
    await pty.plugIn();
    return pty;
  }

  /** All that the host has sent. */
  get received() {
    return Buffer.concat(this.#chunks);
  }

  /** Hears what the host sends, through any replugging. Returns a function that stops it. */
  onData(listener) {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Sends bytes to the host. They are lost while it is unplugged, and when the host opens the port. */
  write(bytes) {
    this.#socat?.stdin.write(typeof bytes === 'string' ? Buffer.from(bytes, 'latin1') : bytes);
  }

  /** A new pseudo-terminal appears at the same path. */
  async plugIn() {
    const socat = spawn('socat', ['STDIO', `PTY,link=${this.path},rawer`], { stdio: ['pipe', 'pipe', 'ignore'] });
    await once(socat, 'spawn');
    socat.stdin.on('error', () => undefined);
    socat.stdout.on('data', (bytes) => {
      this.#chunks.push(bytes);
      for (const listener of this.#listeners) listener(bytes);
    });
    this.#socat = socat;
    await until(() => existsSync(this.path), 'socat to make a pseudo-terminal');
  }

  /** The line hangs up and the path goes away, as when a USB adapter is pulled out. */
  async unplug() {
    const socat = this.#socat;
    this.#socat = undefined;
    rmSync(this.path, { force: true });
    if (socat?.kill('SIGKILL')) await once(socat, 'close');
  }

  async close() {
    await this.unplug();
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
