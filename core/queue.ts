import { clearTimeout, setImmediate, setTimeout } from 'node:timers';
import TinyQueue from 'tinyqueue';
import type { Clock } from './clock.ts';

interface Entry {
  /** Whole microseconds, so that equal times compare equal. */
  readonly due: number;
  readonly order: number;
  action: (() => void) | undefined;
}

const MICROSECONDS = 1e6;
/** An instant with more follow-ups than this is taken to be a loop that would never let time pass. */
const MOST_FOLLOW_UPS = 100_000;
/** Cancelled timers are swept out once they number this many and outnumber the live ones. */
const SWEEP_FROM = 256;
const LONGEST_SLEEP_MS = 60_000;

const earliestFirst = (a: Entry, b: Entry): number => a.due - b.due || a.order - b.order;

/**
 * The one ordered queue behind a run's clock. Entries run one at a time, in order of time and then of arrival, and
 * pending promises settle between two. At infinite speed it jumps from entry to entry; at speed 1 it keeps real time.
 */
export class Queue implements Clock {
  #time = 0;
  #order = 0;
  #timers = new TinyQueue<Entry>([], earliestFirst);
  #cancelled = 0;
  readonly #followUps: (() => void)[] = [];
  readonly #closing: (() => void)[] = [];
  #followUpsRun = 0;
  #pace = { speed: Number.POSITIVE_INFINITY, time: 0, wallMs: 0 };
  #wake: (() => void) | undefined;
  #stopping = false;

  now(): number {
    return this.#time / MICROSECONDS;
  }

  after(seconds: number, action: () => void): () => void {
    if (Number.isNaN(seconds)) throw new RangeError('a delay must be a number of seconds');
    const entry = this.#enter(this.#time + Math.max(0, Math.round(seconds * MICROSECONDS)), action);
    return () => this.#cancel(entry);
  }

  soon(action: () => void): void {
    this.#followUps.push(action);
    this.#wake?.();
  }

  last(action: () => void): void {
    this.#closing.push(action);
    this.#wake?.();
  }

  /** Enters something from outside the run, at the time of its arrival. */
  input(action: () => void): void {
    const arrival = this.#reached();
    this.#enter(Number.isFinite(arrival) ? Math.max(this.#time, Math.floor(arrival)) : this.#time, action);
  }

  /** Seconds of the run per second of the wall clock: 0 pauses, `Infinity` never waits. */
  setSpeed(speed: number): void {
    this.#pace = { speed, time: this.#time, wallMs: performance.now() };
    this.#wake?.();
  }

  /** Makes `run` resolve at the end of this instant. */
  stop(): void {
    this.#stopping = true;
    this.#wake?.();
  }

  /**
   * Works through the queue until `stop`, or until the time `until`. At infinite speed it also ends when nothing is
   * left to do. Rejects with whatever an entry throws.
   */
  run(until = Number.POSITIVE_INFINITY): Promise<void> {
    const end = Math.round(until * MICROSECONDS);
    this.setSpeed(this.#pace.speed);
    return new Promise((resolve, reject) => {
      const step = (): void => {
        try {
          const next = this.#take(end);
          if (next === 'done') {
            this.#stopping = false;
            resolve();
          } else if (typeof next === 'number') this.#sleep(next, step);
          else {
            next();
            setImmediate(step);
          }
        } catch (error) {
          reject(error);
        }
      };
      setImmediate(step);
    });
  }

  /** The next thing to run, or how many milliseconds to wait for it. */
  #take(end: number): (() => void) | number | 'done' {
    const followUp = this.#followUps.shift() ?? this.#closing.shift();
    if (followUp) return this.#counted(followUp);
    if (this.#stopping) return 'done';

    const entry = this.#earliest();
    const due = Math.min(entry?.due ?? end, end);
    const reached = this.#reached();
    if (due > reached) return (due - reached) / 1000 / this.#pace.speed;
    if (!Number.isFinite(due)) return 'done';
    this.#time = Math.max(this.#time, due);
    if (!entry?.action || entry.due > end) return 'done';

    const { action } = entry;
    entry.action = undefined;
    this.#timers.pop();
    this.#followUpsRun = 0;
    return action;
  }

  #counted(followUp: () => void): () => void {
    if (++this.#followUpsRun <= MOST_FOLLOW_UPS + this.#timers.length * 100) return followUp;
    this.#followUps.length = 0;
    this.#followUpsRun = 0;
    throw new Error('the mission runs in a circle without letting time pass; add a delay to the loop');
  }

  #earliest(): Entry | undefined {
    while (this.#timers.length > 0 && !this.#timers.peek()?.action) {
      this.#timers.pop();
      this.#cancelled -= 1;
    }
    return this.#timers.peek();
  }

  /** How far the wall clock allows the run to have come. */
  #reached(): number {
    const { speed, time, wallMs } = this.#pace;
    return Number.isFinite(speed) ? time + (performance.now() - wallMs) * 1000 * speed : speed;
  }

  #sleep(milliseconds: number, resume: () => void): void {
    const wake = (): void => {
      this.#wake = undefined;
      clearTimeout(timer);
      setImmediate(resume);
    };
    const timer = setTimeout(wake, Math.min(Math.ceil(milliseconds), LONGEST_SLEEP_MS));
    this.#wake = wake;
  }

  #enter(due: number, action: () => void): Entry {
    const entry = { due, order: this.#order++, action };
    this.#timers.push(entry);
    this.#wake?.();
    return entry;
  }

  #cancel(entry: Entry): void {
    if (!entry.action) return;
    entry.action = undefined;
    this.#cancelled += 1;
    if (this.#cancelled < SWEEP_FROM || this.#cancelled * 2 < this.#timers.length) return;
    const live = this.#timers.data.filter((timer) => timer.action);
    this.#timers = new TinyQueue(live, earliestFirst);
    this.#cancelled = 0;
  }
}
