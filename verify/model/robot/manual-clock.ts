import type { Clock } from '../../../core/kernel/clock.ts';
import type { Move } from '../step.ts';

/** Stands for a number of seconds that is not known. A timer so long has no place in the order of the others. */
export const SOME_TIME = 2 ** 30;

/** What a timer is to the search. */
export interface Naming {
  readonly move: Move;
  /** What it does when it rings, if not what it was set for. */
  readonly ring?: () => void;
  /** Whether a tick finds it run out as soon as it is due, though a timer of the same time is ahead of it. */
  readonly isPolled?: boolean;
}

export interface Alarm extends Naming {
  /** Its move as text. No two alarms share one. */
  readonly key: string;
  readonly seconds: number;
  readonly instant: number;
  readonly ring: () => void;
}

/** A clock on which no time passes. The search says which timer rings next. */
export class ManualClock implements Clock {
  /** The timers that are set, oldest first. */
  readonly alarms = new Map<string, Alarm>();
  readonly #queues: [soon: (() => void)[], later: (() => void)[], last: (() => void)[]] = [[], [], []];
  #instant = 0;
  #naming: Naming | null | undefined;

  /** It differs from one instant to the next, as trees expect, but by too little to change any sum. */
  now(): number {
    return this.#instant * Number.MIN_VALUE;
  }

  beginInstant(): void {
    this.#instant += 1;
  }

  /** The timers that this instant has set, and that still run. */
  get started(): Alarm[] {
    return [...this.alarms.values()].filter(({ instant }) => instant === this.#instant);
  }

  after(seconds: number, action: () => void): () => void {
    if (this.#naming === null || !Number.isFinite(seconds)) return () => undefined;
    const naming: Naming = this.#naming ?? { move: { kind: 'timer', name: `${seconds} s`, path: '' } };
    let { move } = naming;
    for (let twin = 2; this.alarms.has(JSON.stringify(move)); twin++) move = { ...naming.move, id: `#${twin}` } as Move;
    const key = JSON.stringify(move);
    const cancel = (): void => void (this.alarms.get(key) === alarm && this.alarms.delete(key));
    const ring = (): void => {
      cancel();
      (naming.ring ?? action)();
    };
    const alarm: Alarm = { ...naming, move, key, seconds: Math.max(0, seconds), instant: this.#instant, ring };
    this.alarms.set(key, alarm);
    return cancel;
  }

  /** Names the timer that `work` sets. With `null`, it never rings. */
  naming<Result>(naming: Naming | null, work: () => Result): Result {
    this.#naming = naming;
    try {
      return work();
    } finally {
      this.#naming = undefined;
    }
  }

  soon(action: () => void): void {
    this.#queues[0].push(action);
  }

  later(action: () => void): void {
    this.#queues[1].push(action);
  }

  last(action: () => void): void {
    this.#queues[2].push(action);
  }

  /** Runs the next thing that is left of this instant. Returns whether there was one. */
  runNext(): boolean {
    const action = this.#queues.find((queue) => queue.length > 0)?.shift();
    action?.();
    return action !== undefined;
  }
}
