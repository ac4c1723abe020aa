import { limit } from '../numbers.ts';

/** The sets NB, NM, NS, Z, PS, PM and PB: triangles, of which Z is half as wide as the others. */
const SETS = [-3, -2, -1, 0, 1, 2, 3].map((third) => ({ peak: third / 3, reach: third === 0 ? 1 / 6 : 1 / 3 }));

/** Each rule maps a set to its mirror, and the result is the mean of their peaks by membership. On -1 to 1. */
export function fuzzyMirror(input: number): number {
  const memberships = SETS.map(({ peak, reach }) => Math.max(0, 1 - Math.abs(limit(input, 1) - peak) / reach));
  const total = memberships.reduce((sum, membership) => sum + membership);
  return SETS.reduce((sum, { peak }, index) => sum - (peak * (memberships[index] as number)) / total, 0);
}

export type FuzzyPdGains = Readonly<Record<'inputScale' | 'outputScale' | 'kp' | 'kd', number>>;

/**
 * Zhao's two stages: fuzzy rules turn how far a child is off the line into how it should head, and a PD turns the
 * error of that into a turn rate. Both measures are positive to the child's left.
 *
 * @example
 * const { turn } = new FuzzyPd({ inputScale: 1, outputScale: 0.6, kp: 0.2, kd: 0.05 }).update(U, R, frame.time);
 */
export class FuzzyPd {
  readonly #gains: FuzzyPdGains;
  #last: { readonly error: number; readonly time: number } | undefined;

  constructor(gains: FuzzyPdGains) {
    this.#gains = gains;
  }

  update(offset: number, heading: number, time: number): { turn: number; error: number } {
    const { inputScale, outputScale, kp, kd } = this.#gains;
    const error = outputScale * fuzzyMirror(inputScale * offset) - heading;
    const rate = this.#last && time > this.#last.time ? (error - this.#last.error) / (time - this.#last.time) : 0;
    this.#last = { error, time };
    return { turn: kp * error + kd * rate, error };
  }
}
