/** A timer of known length. Lengths are whole microseconds, as on a run's clock. */
interface Timer {
  readonly key: string;
  readonly length: number;
}

/** A loop is followed round by round if it has no more than this many left until a longer timer is due. */
const MOST_ROUNDS = 12;

/**
 * What is known of the time left on one robot's timers: a difference bound matrix, as in Dill's "Timing assumptions and
 * verification of finite-state concurrent systems". Any time may have passed since its last step.
 */
export class Zone {
  static readonly EMPTY = new Zone([], [[0]]);

  /** Oldest first. */
  readonly timers: readonly string[];
  /** The most by which the time left on `i` exceeds that on `j`. Timers count from 1, and 0 is one with none left. */
  readonly #most: readonly (readonly number[])[];

  private constructor(timers: readonly string[], most: readonly (readonly number[])[]) {
    this.timers = timers;
    this.#most = most;
  }

  toString(): string {
    return `${this.timers} ${this.#most}`;
  }

  /** Of two that are due together the older rings first, unless `mayOvertake`. One of unknown length can always ring. */
  canRing(key: string, mayOvertake: boolean): boolean {
    const timer = this.timers.indexOf(key) + 1;
    return timer === 0 || this.#most.every((_, other) => this.#at(other, timer) >= leadOf(other, timer, mayOvertake));
  }

  /** At the moment when that timer rings. */
  ringing(key: string, mayOvertake: boolean): Zone {
    const timer = this.timers.indexOf(key) + 1;
    if (timer === 0) return this;
    const most = this.#matrix((i, j) =>
      Math.min(this.#at(i, j), i === timer ? -leadOf(j, timer, mayOvertake) : Infinity),
    );
    return new Zone(this.timers, tightened(most));
  }

  /** After a step that sets `started`, and leaves those of the others running that `isKept`. */
  after(isKept: (key: string) => boolean, started: readonly Timer[]): Zone {
    if (this.timers.length === 0 && started.length === 0) return this;
    const kept = this.timers.filter((key) => isKept(key) && !started.some((timer) => timer.key === key));
    // A new timer is the one with no time left, and its length more.
    const places = [0, ...kept.map((key) => this.timers.indexOf(key) + 1)].map((index) => ({ index, length: 0 }));
    const all = [...places, ...started.map(({ length }) => ({ index: 0, length }))];
    const most = all.map((a) => all.map((b) => this.#at(a.index, b.index) + a.length - b.length));
    // Time passes until any of them is due.
    most[0] = all.map((_, j) => Math.min(0, ...most.slice(1).map((row) => row[j] as number)));
    return new Zone([...kept, ...started.map(({ key }) => key)], most);
  }

  includes(other: Zone): boolean {
    return this.#isLike(other) && this.#most.every((row, i) => row.every((most, j) => most >= other.#at(i, j)));
  }

  /** If a loop has led here from `earlier` and has many rounds to go, the zone of all those rounds. */
  accelerated(earlier: Zone): Zone | undefined {
    if (!this.#isLike(earlier)) return undefined;
    const drift = (i: number, j: number): number => this.#at(i, j) - earlier.#at(i, j);
    const isSlow = (i: number, j: number): boolean =>
      drift(i, j) > 0 && this.#at(i, 0) - this.#at(i, j) > MOST_ROUNDS * drift(i, j);
    if (!this.#most.some((row, i) => row.some((_, j) => isSlow(i, j)))) return undefined;
    const either = (i: number, j: number): number => Math.max(this.#at(i, j), earlier.#at(i, j));
    return new Zone(this.timers, tightened(this.#matrix((i, j) => either(i, drift(i, j) > 0 ? 0 : j))));
  }

  #isLike({ timers }: Zone): boolean {
    return timers.length === this.timers.length && timers.every((key, index) => key === this.timers[index]);
  }

  #at(i: number, j: number): number {
    return this.#most[i]?.[j] as number;
  }

  #matrix(at: (i: number, j: number) => number): number[][] {
    return this.#most.map((row, i) => row.map((_, j) => at(i, j)));
  }
}

/** The least time that `other` has left when `timer` rings. */
const leadOf = (other: number, timer: number, mayOvertake: boolean): number =>
  other > 0 && other < timer && !mayOvertake ? 1 : 0;

/** Floyd and Warshall's shortest paths, which make each bound as tight as the others imply. */
function tightened(most: number[][]): number[][] {
  for (const [k, via] of most.entries())
    for (const row of most)
      for (const [j, direct] of row.entries()) row[j] = Math.min(direct, (row[k] as number) + (via[j] as number));
  return most;
}
