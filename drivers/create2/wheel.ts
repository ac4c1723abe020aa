/** Millimetres a second between two speeds that the robot tells apart. */
export const STEP = 28.5;

/** The encoders have no sense of direction: they count the way that was commanded, and upward at a command of zero. */
export class Wheel {
  #course: 'forward' | 'reversing' | 'backward' = 'forward';

  /** Millimetres a second, for a whole number of steps. */
  speed(steps: number, wanted: number): number {
    if (wanted > 0) this.#course = 'forward';
    else if (wanted < 0 && this.#course === 'forward') this.#course = 'reversing';
    // Between two backward steps, -1 rests the wheel and keeps its encoder counting down.
    if (steps === 0) return wanted < 0 ? -1 : 0;
    return Math.sign(steps) * Math.ceil(Math.abs(steps) * STEP);
  }

  /** A wheel that was going backward still is while it coasts to rest, whichever way it counts. */
  travel(counted: number): number {
    if (counted < 0 && this.#course === 'reversing') this.#course = 'backward';
    return this.#course === 'backward' ? -Math.abs(counted) : counted;
  }
}
