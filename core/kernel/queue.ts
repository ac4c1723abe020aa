import { clearTimeout, setImmediate, setTimeout } from 'node:timers';
import TinyQueue from 'tinyqueue';
import type { Clock, RealTime } from './clock.ts';

interface Entry {
  /** Whole microseconds, so that equal times compare equal. */
  readonly due: number;
  readonly order: number;
  action: (() => void) | undefined;
  /** The entry that was made right after it, if for the same time. It waits here and not in the heap, as a swarm's samples do. */
  next: Entry | undefined;
}

const MICROSECONDS = 1e6;
/** More entries than this at one time are taken to be a loop that would never let time pass. */
const MOST_AT_ONE_TIME = 100_000;
/** Cancelled timers are swept out once they number this many and outnumber the live ones. */
const SWEEP_FROM = 256;
/** At infinite speed, or with a swarm's many timers, the event loop is let turn only once in so many entries. */
const [CROWDED, STEPS_A_HURRIED_TURN] = [200, 32];
/** An input and what it sets off, such as a reply, take one turn. */
const STEPS_ON_WAKING = 4;
const LONGEST_SLEEP_MS = 60_000;

/** Stands in for the action of an entry that is reserved. */
const AWAITED = (): void => undefined;

const earliestFirst = (a: Entry, b: Entry): number => a.due - b.due || a.order - b.order;

/**
 * The one ordered queue behind a run's clock. Entries run one at a time, in order of time and then of arrival, and
 * pending promises settle between two. At infinite speed it jumps from entry to entry; at speed 1 it keeps real time.
 */
export class Queue implements Clock {
  #time: number;
  #order = 0;
  #timers = new TinyQueue<Entry>([], earliestFirst);
  /** The last to be entered, until it is taken. */
  #newest: Entry | undefined;
  #entries = 0;
  #cancelled = 0;
  readonly #soon: (() => void)[] = [];
  readonly #later: (() => void)[] = [];
  readonly #last: (() => void)[] = [];
  #runAtThisTime = 0;
  #pace = { speed: Number.POSITIVE_INFINITY, time: 0, wallMs: 0 };
  /** As it was set. While anything keeps real time, the pace is at most 1. */
  #speed = Number.POSITIVE_INFINITY;
  readonly #realTimes = new Set<RealTime>();
  #wake: (() => void) | undefined;
  #stopping = false;
  #isRunning = false;

  /** A run that is resumed starts at the time that it had reached. */
  constructor(start = 0) {
    this.#time = Math.round(start * MICROSECONDS);
  }

  now(): number {
    return this.#time / MICROSECONDS;
  }

  after(seconds: number, action: () => void): () => void {
    if (Number.isNaN(seconds)) throw new RangeError('a delay must be a number of seconds');
    const entry = this.#enter(this.#time + Math.max(0, Math.round(seconds * MICROSECONDS)), action);
    return () => this.#cancel(entry);
  }

  soon(action: () => void): void {
    this.#soon.push(action);
    this.#wake?.();
  }

  later(action: () => void): void {
    this.#later.push(action);
    this.#wake?.();
  }

  last(action: () => void): void {
    this.#last.push(action);
    this.#wake?.();
  }

  /** Enters something from outside the run, at the time of its arrival. */
  input(action: () => void): void {
    // While the run waits for an answer, the wall clock goes on without it.
    const arrival = this.#isRunning && this.#earliest()?.action !== AWAITED ? this.#reached() : this.#time;
    this.#runAtThisTime = 0;
    this.#enter(Number.isFinite(arrival) ? Math.max(this.#time, Math.floor(arrival)) : this.#time, action);
  }

  /** Keeps a place at the present time, for what something outside will answer. Nothing behind it runs until it is filled. */
  reserve(): (action: () => void) => void {
    const entry = this.#enter(this.#time, AWAITED);
    return (action) => {
      entry.action = action;
      this.#wake?.();
    };
  }

  /** Seconds of the run per second of the wall clock: 0 pauses, `Infinity` never waits. */
  setSpeed(speed: number): void {
    if (!(speed >= 0)) throw new RangeError(`a speed must be zero or more, not ${speed}`);
    // Time already spent waiting for the next entry counts. Time by which the run has fallen behind does not.
    const reached = this.#isRunning ? this.#reached() : Number.POSITIVE_INFINITY;
    const waited = Number.isFinite(reached) ? Math.min(reached, (this.#earliest()?.due ?? reached) - 1) : 0;
    this.#speed = speed;
    const allowed = this.#realTimes.size > 0 ? Math.min(speed, 1) : speed;
    this.#pace = { speed: allowed, time: Math.max(this.#time, waited), wallMs: performance.now() };
    this.#wake?.();
  }

  keepRealTime(): RealTime {
    // Setting the pace anew would drop the time by which a run on a rig has fallen behind.
    const repace = (): unknown => this.#speed > 1 && this.setSpeed(this.#speed);
    const kept: RealTime = {
      slowsRun: this.#speed > 1,
      input: (action) => this.input(action),
      release: () => this.#realTimes.delete(kept) && repace(),
    };
    this.#realTimes.add(kept);
    repace();
    return kept;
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
    this.setSpeed(this.#speed);
    this.#isRunning = true;
    return new Promise((resolve, reject) => {
      /** Returns whether there is more to do at once. */
      const step = (): boolean => {
        try {
          const next = this.#take(end);
          if (next === 'done') {
            this.#stopping = false;
            this.#isRunning = false;
            resolve();
          } else if (typeof next === 'number') this.#sleep(next, () => turn(STEPS_ON_WAKING));
          else next();
          return typeof next === 'function';
        } catch (error) {
          this.#isRunning = false;
          reject(error);
          return false;
        }
      };
      // Promises settle between two immediates of one turn of the event loop too, and a turn costs a system call.
      const turn = (steps = 1): void => {
        const isHurried = !Number.isFinite(this.#pace.speed) || this.#entries >= CROWDED;
        let left = isHurried ? STEPS_A_HURRIED_TURN : steps;
        const take = (): void => {
          if (left === 0) return;
          if (!step()) left = 0;
          else if (--left === 0 || !(isHurried || this.isMidInstant)) {
            left = 0;
            turn();
          }
        };
        for (let count = left; count > 0; count--) setImmediate(take);
      };
      turn();
    });
  }

  /** Whether anything is left to do in this instant. */
  get isMidInstant(): boolean {
    return this.#soon.length + this.#later.length + this.#last.length > 0;
  }

  /** The next thing to run, or how many milliseconds to wait for it. */
  #take(end: number): (() => void) | number | 'done' {
    const followUp = this.#soon.shift() ?? this.#later.shift() ?? this.#last.shift();
    if (followUp) return this.#counted(followUp);
    if (this.#stopping) return 'done';

    const entry = this.#earliest();
    const due = Math.min(entry?.due ?? end, end);
    const reached = this.#reached();
    if (due > reached) return (due - reached) / 1000 / this.#pace.speed;
    if (!Number.isFinite(due)) return 'done';
    if (due > this.#time) [this.#time, this.#runAtThisTime] = [due, 0];
    if (!entry?.action || entry.due > end) return 'done';

    const { action } = entry;
    if (action === AWAITED) return LONGEST_SLEEP_MS;
    entry.action = undefined;
    this.#remove(entry);
    return this.#counted(action);
  }

  #counted(action: () => void): () => void {
    if (++this.#runAtThisTime <= MOST_AT_ONE_TIME + this.#entries * 100) return action;
    this.#soon.length = 0;
    this.#later.length = 0;
    this.#runAtThisTime = 0;
    throw new Error('the mission runs in a circle without letting time pass; add a delay to the loop');
  }

  #earliest(): Entry | undefined {
    let entry = this.#timers.peek();
    for (; entry && !entry.action; entry = this.#timers.peek()) {
      this.#remove(entry);
      this.#cancelled -= 1;
    }
    return entry;
  }

  /** Nothing can lie between an entry and its `next`, so that takes its place at the top of the heap. */
  #remove(earliest: Entry): void {
    if (earliest.next) this.#timers.data[0] = earliest.next;
    else this.#timers.pop();
    earliest.next = undefined;
    if (earliest === this.#newest) this.#newest = undefined;
    this.#entries -= 1;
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
      resume();
    };
    const timer = setTimeout(wake, Math.min(Math.ceil(milliseconds), LONGEST_SLEEP_MS));
    this.#wake = wake;
  }

  #enter(due: number, action: () => void): Entry {
    const entry = { due, order: this.#order++, action, next: undefined };
    if (this.#newest?.due === due) this.#newest.next = entry;
    else this.#timers.push(entry);
    this.#newest = entry;
    this.#entries += 1;
    this.#wake?.();
    return entry;
  }

  #cancel(entry: Entry): void {
    if (!entry.action) return;
    entry.action = undefined;
    this.#cancelled += 1;
    if (this.#cancelled < SWEEP_FROM || this.#cancelled * 2 < this.#entries) return;
    // The list grows as it is read, until each entry stands by itself.
    const all = this.#timers.data;
    for (const timer of all) {
      if (timer.next) all.push(timer.next);
      timer.next = undefined;
    }
    this.#timers = new TinyQueue(
      all.filter((timer) => timer.action),
      earliestFirst,
    );
    [this.#newest, this.#entries, this.#cancelled] = [undefined, this.#timers.length, 0];
  }
}
