import { Observable } from 'rxjs';
import { z } from 'zod';

/** Which time round a robot has come to a meeting point, and whether it is there, or went through. */
const standingSchema = z.object({ round: z.int().nonnegative(), isIn: z.boolean() });
type Standing = z.infer<typeof standingSchema>;

const pairSchema = z.object({
  name: z.string(),
  peer: z.string(),
  /** How often this robot has gone through with that peer. */
  passed: z.int().nonnegative(),
  ours: standingSchema,
  theirs: standingSchema,
});
type Pair = z.infer<typeof pairSchema>;
export const savedMeetingsSchema = z.array(pairSchema);

const ABSENT: Standing = { round: 0, isIn: false };
/** A peer cannot make a robot remember more meeting points than this. */
const MOST_PAIRS = 100_000;

/** One robot's meeting points. Rounds are counted, so a point can be used in a loop, and a restarted robot catches up. */
export class Meetings {
  readonly #tell: (peer: string, name: string, standing: Standing) => void;
  readonly #pairs = new Map<string, Pair>();
  readonly #waiting = new Map<string, () => void>();

  /** What is told must arrive, in order. */
  constructor(tell: (peer: string, name: string, standing: Standing) => void) {
    this.#tell = tell;
  }

  meet(name: string, peers: readonly string[]): Observable<never> {
    return new Observable((subscriber) => {
      if (this.#waiting.has(name)) throw new Error(`another of its branches is waiting at "${name}" already`);
      const pairs = peers.map((peer) => this.#pair(name, peer));
      const stand = (isIn: boolean): void => {
        for (const pair of pairs) this.#stand(pair, { round: pair.passed + 1, isIn });
      };
      let hasPassed = false;
      const check = (): void => {
        if (!pairs.every(({ ours, theirs }) => theirs.round + Number(theirs.isIn) > ours.round)) return;
        hasPassed = true;
        this.#waiting.delete(name);
        for (const pair of pairs) pair.passed += 1;
        subscriber.complete();
      };
      stand(true);
      this.#waiting.set(name, check);
      check();
      return () => {
        if (hasPassed) return;
        this.#waiting.delete(name);
        stand(false);
      };
    });
  }

  /** Returns whether it made sense. */
  hear(peer: string, name: string, data: unknown): boolean {
    const { data: standing } = standingSchema.safeParse(data);
    if (!standing || this.#pairs.size > MOST_PAIRS) return false;
    this.#pair(name, peer).theirs = standing;
    this.#waiting.get(name)?.();
    return true;
  }

  /** A peer has started afresh: it is no longer where it was, and has forgotten where this robot is. */
  reintroduce(peer: string): void {
    for (const pair of this.#pairs.values()) {
      if (pair.peer !== peer) continue;
      pair.theirs = ABSENT;
      if (pair.ours.round > 0) this.#tell(peer, pair.name, pair.ours);
    }
  }

  save(): Pair[] {
    return [...this.#pairs.values()].map((pair) => ({ ...pair }));
  }

  restore(saved: readonly Pair[]): void {
    for (const pair of saved) Object.assign(this.#pair(pair.name, pair.peer), pair);
  }

  #stand(pair: Pair, standing: Standing): void {
    pair.ours = standing;
    this.#tell(pair.peer, pair.name, standing);
  }

  #pair(name: string, peer: string): Pair {
    const key = JSON.stringify([name, peer]);
    const pair = this.#pairs.get(key) ?? { name, peer, passed: 0, ours: ABSENT, theirs: ABSENT };
    this.#pairs.set(key, pair);
    return pair;
  }
}
