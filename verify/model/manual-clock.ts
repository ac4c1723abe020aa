import type { Clock } from '../../core/kernel/clock.ts';

interface Alarm {
  readonly seconds: number;
  readonly action: () => void;
}

/** A clock on which no time passes, so that its timers can ring in any order. */
export class ManualClock implements Clock {
  /** The timers that are set, and that no node or machine answers for. */
  readonly alarms = new Set<Alarm>();
  readonly #queues: [soon: (() => void)[], later: (() => void)[], last: (() => void)[]] = [[], [], []];
  #instants = 0;
  #isMuted = false;

  /** It differs from one instant to the next, as trees expect, but by too little to change any sum. */
  now(): number {
    return this.#instants * Number.MIN_VALUE;
  }

  beginInstant(): void {
    this.#instants += 1;
  }

  after(seconds: number, action: () => void): () => void {
    const alarm = { seconds, action };
    if (!this.#isMuted && Number.isFinite(seconds)) this.alarms.add(alarm);
    return () => this.alarms.delete(alarm);
  }

  /** The timers that `work` sets never ring. */
  muted(work: () => void): void {
    this.#isMuted = true;
    try {
      work();
    } finally {
      this.#isMuted = false;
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
