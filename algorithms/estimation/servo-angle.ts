import { limit } from '../numbers.ts';

/** How many turns it keeps, which must outlast an image's latency. */
const MEMORY = 64;

/** Estimates the angle of a servo that reports nothing, from its commands and its speed. */
export class ServoAngle {
  readonly #speed: number;
  readonly #turns: { readonly time: number; readonly from: number; readonly to: number }[];

  /** The servo stands at `angle` from `time` on. */
  constructor(speed: number, time: number, angle: number) {
    this.#speed = speed;
    this.#turns = [{ time, from: angle, to: angle }];
  }

  get goal(): number {
    return this.#turns.at(-1)?.to ?? 0;
  }

  /** Notes a command. Says whether that starts a turn from a known angle. */
  turn(time: number, to: number): boolean {
    const from = this.at(time);
    if (from === undefined || to === this.goal) return false;
    if (this.#turns.push({ time, from, to }) > MEMORY) this.#turns.shift();
    return true;
  }

  /** Nothing, for a time at which the angle is not known. */
  at(time: number): number | undefined {
    const turn = this.#turns.findLast((candidate) => candidate.time <= time);
    return turn && turn.from + limit(turn.to - turn.from, this.#speed * (time - turn.time));
  }
}
