import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { PACKAGE_FOLDER } from '../../core/files/package-folder.ts';
import { Watchdog } from '../watchdog.ts';
import type { Settings } from './settings.ts';

/** A topic, and the message to publish on it. */
export type Command = readonly [topic: string, message: object];
/** The messages that have arrived, by topic. */
export type Inbox = Readonly<Record<string, readonly unknown[]>>;

/** The methods of `python/gazebo_bridge.py`, which says what each does. */
interface Methods {
  topics(): Record<string, string>;
  attach(world: string, patience: number): number;
  subscribe(topic: string, type: string, keepsAll: boolean): null;
  advertise(topic: string, type: string): null;
  unheard(): string[];
  at_end(stops: readonly Command[]): null;
  step(commands: readonly Command[], iterations: number, until: number): { time: number; messages: Inbox };
  receive(topic: string, seconds: number): Inbox;
  call(service: string, type: string, request: object, answerType: string): unknown;
}

const SCRIPT = join(PACKAGE_FOLDER, 'python', 'gazebo_bridge.py');
/** A call waits up to `silence` for each of a few things. The bridge itself has hung if it takes this many times that. */
const HUNG_AFTER = 5;
/** Seconds that the bridge has, to stop the robots and end. */
const CLOSE_WITHIN = 10;

/** The Python process that speaks Gazebo Transport. It takes one call at a time. */
export class Bridge {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #silence: number;
  readonly #ended: Promise<void>;
  readonly #watchdog = new Watchdog(() => this.#child.kill('SIGKILL'));
  #awaited: { resolve(result: never): void; reject(error: Error): void } | undefined;
  #ending: Error | undefined;

  constructor({ python, address, silence }: Settings) {
    this.#silence = silence;
    // In a session of its own, so that it outlives whatever ends this job, and stops the robots.
    this.#child = spawn(python, ['-B', SCRIPT], { detached: true, env: { ...process.env, GZ_IP: address } });
    const { stdin, stdout, stderr } = this.#child;
    let lastWords = '';
    stdin.on('error', () => undefined);
    createInterface({ input: stderr }).on('line', (line) => (lastWords = line.trim() || lastWords));
    createInterface({ input: stdout }).on('line', (line) => this.#hear(line));
    this.#ended = new Promise<string>((resolve) => {
      const fix = 'Set "python" to a Python that has Gazebo\'s gz.transport and gz.msgs.';
      this.#child.on('error', ({ code }: NodeJS.ErrnoException) => resolve(`"${python}" gives ${code}. ${fix}`));
      this.#child.on('close', (code, signal) => {
        if (lastWords.includes('No module named')) resolve(`"${python}" says ${lastWords}. ${fix}`);
        else resolve(`The bridge to Gazebo has ended with ${signal ?? `code ${code}`}. ${lastWords}`.trim());
      });
    }).then((reason) => {
      this.#watchdog.stop();
      this.#ending = new Error(reason);
      this.#awaited?.reject(this.#ending);
    });
  }

  /** Whether it was killed, and so has not stopped the robots. */
  get wasKilled(): boolean {
    return this.#child.signalCode !== null;
  }

  ask<Name extends keyof Methods>(method: Name, ...params: Parameters<Methods[Name]>) {
    return new Promise<ReturnType<Methods[Name]>>((resolve, reject) => {
      if (this.#ending) return reject(this.#ending);
      this.#awaited = { resolve, reject };
      this.#watchdog.feed(CLOSE_WITHIN + HUNG_AFTER * this.#silence);
      this.#child.stdin.write(`${JSON.stringify({ method, params })}\n`);
    });
  }

  close(): Promise<void> {
    if (!this.#ending) this.#watchdog.feed(CLOSE_WITHIN);
    this.#child.stdin.end();
    return this.#ended;
  }

  #hear(line: string): void {
    if (!this.#child.stdin.writableEnded) this.#watchdog.stop();
    try {
      const { result, error } = JSON.parse(line);
      if (error) throw new Error(`${error}. Check that it still runs, or raise "silence".`);
      this.#awaited?.resolve(result as never);
    } catch (error) {
      this.#awaited?.reject(error as Error);
    }
  }
}
