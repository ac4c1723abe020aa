import TinyQueue from 'tinyqueue';
import type { Clock } from '../../core/kernel/clock.ts';

interface Timer {
  readonly due: number;
  readonly order: number;
  action: (() => void) | undefined;
}

const microseconds = (seconds: number): number => Math.round(seconds * 1e6);

/** A clock whose timers wait to be fired, so that a replay can put them between the inputs of the same time. */
export class HeldClock implements Clock {
  readonly #queue: Clock;
  readonly #timers = new TinyQueue<Timer>([], (a, b) => a.due - b.due || a.order - b.order);
  #order = 0;

  constructor(queue: Clock) {
    this.#queue = queue;
  }

  /** When the earliest timer is due, in seconds. */
  get nextDue(): number {
    while (this.#timers.length > 0 && !this.#timers.peek()?.action) this.#timers.pop();
    return (this.#timers.peek()?.due ?? Number.POSITIVE_INFINITY) / 1e6;
  }

  /** Fires the earliest timer, if it is due. */
  fire(): void {
    if (this.nextDue <= this.now()) this.#timers.pop()?.action?.();
  }

  now(): number {
    return this.#queue.now();
  }

  after(seconds: number, action: () => void): () => void {
    if (Number.isNaN(seconds)) throw new RangeError('a delay must be a number of seconds');
    const due = microseconds(this.now()) + Math.max(0, microseconds(seconds));
    const timer: Timer = { due, order: this.#order++, action };
    this.#timers.push(timer);
    return () => {
      timer.action = undefined;
    };
  }

  soon(action: () => void): void {
    this.#queue.soon(action);
  }

  later(action: () => void): void {
    this.#queue.later(action);
  }

  last(action: () => void): void {
    this.#queue.last(action);
  }
}
