import type { Answer, Program } from '../../core/contracts/program.ts';
import { type Parsed, show } from '../../core/values/ports.ts';
import { type Hello, isHello, readHello, readReply } from '../../protocols/program-lines.ts';
import { Deadline } from '../watchdog.ts';
import { type ProcessGroup, Reaper, startGroup } from './process-group.ts';

/** Seconds for a program to load its libraries and declare what it holds. */
const START_UP = 30;
/** Seconds for a program to answer a cancel, or to end once its input has. */
export const GRACE = 1;
const LONGEST_LINE = 16 << 20;
/** How much of its standard error a failure quotes. */
const TAIL = { characters: 1000, lines: 4 };

/** One process of a program. It answers each line with one line, and is killed if it does anything else. */
export class RunningProgram {
  /** Resolves with its declaration, or with why it has given none. */
  readonly hello: Promise<Hello | string>;
  /** Hears each reply, and then perhaps one error. */
  hear: (answer: Answer) => void = () => undefined;
  readonly #group: ProcessGroup;
  readonly #deadline = new Deadline((seconds) =>
    this.kill(`did not ${this.#greet ? 'declare its skills' : 'answer'} within ${seconds} s, and was killed`),
  );
  readonly #print: (text: string) => void;
  #greet: ((hello: Hello | string) => void) | undefined;
  /** The seconds allowed for the reply that it owes. */
  #owed: number | undefined;
  #partial = '';
  #tail = '';
  #endReason: string | undefined;

  /** `print` is given what the program prints. */
  constructor(program: Program, reaper: Reaper, print: (text: string) => void = () => undefined) {
    this.#print = print;
    this.hello = new Promise((resolve) => (this.#greet = resolve));
    this.#group = startGroup(program, reaper);
    this.#group.stdout.setEncoding('utf8').on('data', (text: string) => this.#receive(text));
    this.#group.stderr.setEncoding('utf8').on('data', (text: string) => this.#printed(text));
    this.#deadline.set(START_UP);
    void this.#group.ended.then((how) => {
      this.#deadline.close();
      this.#endReason ??= how;
      // On one line, as a reason is, and without the carets with which Python underlines.
      const lines = this.#tail.split('\n').filter((line) => /[^\s^~]/.test(line));
      const tail = lines
        .slice(-TAIL.lines)
        .map((line) => line.trim())
        .join(' | ');
      const error = `${program.label} ${this.#endReason}.${tail && ` Its standard error ends: ${tail}`}`;
      this.#greet?.(error);
      this.hear({ error });
    });
  }

  get isAlive(): boolean {
    return this.#endReason === undefined;
  }

  /** It has `seconds` to reply, from when it has started up. */
  ask(line: string, seconds: number): void {
    if (!this.isAlive) return;
    this.#group.stdin.write(line);
    this.#owed = seconds;
    if (!this.#greet) this.#deadline.set(seconds);
  }

  /** Cuts short the time for a reply that it owes. */
  hurry(): void {
    if (!this.isAlive || this.#owed === undefined || (!this.#greet && this.#owed <= GRACE)) return;
    this.#owed = GRACE;
    this.#deadline.set(GRACE);
  }

  kill(endReason: string): void {
    this.#endReason ??= endReason;
    this.#group.kill();
  }

  /** Ends its input, and resolves once it and its children have gone. */
  async close(): Promise<void> {
    if (this.isAlive) this.#deadline.set(GRACE);
    this.#endReason ??= 'was closed';
    this.#group.stdin.end();
    await this.#group.ended;
  }

  #printed(text: string): void {
    this.#tail = (this.#tail + text).slice(-TAIL.characters);
    this.#print(text);
  }

  #receive(text: string): void {
    if (!this.isAlive) return;
    const lines = text.split('\n');
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop() as string;
    for (const line of lines) if (this.isAlive && /\S/.test(line)) this.#take(line);
    if (this.#partial.length > LONGEST_LINE) this.kill(`wrote a line of over ${LONGEST_LINE >> 20} MiB`);
  }

  #take(line: string): void {
    if (this.#greet) {
      if (isHello(line)) this.#takeHello(line);
      else this.#printed(`${line}\n`);
    } else if (this.#owed === undefined) this.kill(`wrote ${show(line)} when it had not been asked`);
    else this.#takeReply(line);
  }

  #takeHello(line: string): void {
    const hello = this.#read(line, readHello, 'a bad declaration');
    if (!hello) return;
    if (this.#owed === undefined) this.#deadline.clear();
    else this.#deadline.set(this.#owed);
    this.#greet?.(hello);
    this.#greet = undefined;
  }

  #takeReply(line: string): void {
    const reply = this.#read(line, readReply, 'a malformed line');
    if (!reply) return;
    this.#owed = undefined;
    this.#deadline.clear();
    this.hear({ reply });
  }

  #read<Value>(line: string, check: (value: unknown) => Parsed<Value>, what: string): Value | undefined {
    let read: Parsed<Value>;
    try {
      read = check(JSON.parse(line));
    } catch {
      read = { ok: false, why: 'It is not JSON. Print to standard error.' };
    }
    if (read.ok) return read.value;
    this.kill(`wrote ${what}, ${show(line)}. ${read.why.replace(/\.$/, '')}`);
    return undefined;
  }
}

/** Starts a program only to hear what it holds. Resolves with that, or with why it has not said. */
export async function askDeclaration(program: Program): Promise<Hello | string> {
  const reaper = new Reaper();
  try {
    const running = new RunningProgram(program, reaper);
    return await running.hello.finally(() => running.close());
  } finally {
    await reaper.dismiss();
  }
}
