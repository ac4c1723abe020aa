import type { Twist } from '../../core/values/pose.ts';

/** How far a base has gone forward, in metres, and turned, in radians, over some seconds. */
export interface Travel {
  readonly forward: number;
  readonly turn: number;
  readonly seconds: number;
}

/**
 * Stands in for encoders: how far a base that starts at rest should have gone, from its commands and its lag.
 * It is read at the times when images were taken, which lie before the newest commands.
 *
 * @example
 * const travel = new CommandedTravel(0, 0.1);
 * travel.command(0, { forward: 0.2 });
 * travel.until(1).forward; // 0.18
 */
export class CommandedTravel {
  readonly #lag: number;
  readonly #pending: { readonly time: number; readonly twist: Twist }[] = [];
  readonly #actual = { forward: 0, turn: 0 };
  #wanted: Twist = {};
  #time: number;

  /** `lag` is the time constant with which the base follows a command, in seconds. */
  constructor(time: number, lag: number) {
    this.#time = time;
    this.#lag = lag;
  }

  command(time: number, twist: Twist): void {
    this.#pending.push({ time, twist });
  }

  /** The travel since the last reading. */
  until(time: number): Travel {
    const travel = { forward: 0, turn: 0, seconds: Math.max(0, time - this.#time) };
    while (this.#time < time) {
      const [next] = this.#pending;
      const seconds = Math.max(0, Math.min(next?.time ?? time, time) - this.#time);
      const caughtUp = seconds > 0 ? 1 - Math.exp(-seconds / this.#lag) : 0;
      for (const axis of ['forward', 'turn'] as const) {
        const wanted = this.#wanted[axis] ?? 0;
        const behind = wanted - this.#actual[axis];
        travel[axis] += wanted * seconds - behind * this.#lag * caughtUp;
        this.#actual[axis] += behind * caughtUp;
      }
      if (!next || next.time > time) break;
      this.#time = Math.max(this.#time, next.time);
      this.#wanted = next.twist;
      this.#pending.shift();
    }
    this.#time = Math.max(this.#time, time);
    return travel;
  }
}
