import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** A seeded random number generator. */
export interface Random {
  /** Evenly from `low` up to, but not including, `high`. */
  uniform(low?: number, high?: number): number;
  /** Gaussian, with mean zero. */
  normal(sigma?: number): number;
  /** An independent source that depends only on the seed and the label, so one user's draws never shift another's. */
  fork(label: string): Random;
}

/** The generator's first outputs mirror its seed. */
const WARM_UP_DRAWS = 8;

export function createRandom(seed: number | string): Random {
  const generator = xoroshiro128plus(hash(String(seed)));
  for (let draw = 0; draw < WARM_UP_DRAWS; draw++) generator.next();
  return {
    uniform: (low = 0, high = 1) => low + (high - low) * uniformFloat64(generator),
    // Box-Muller.
    normal: (sigma = 1) =>
      sigma *
      Math.sqrt(-2 * Math.log(1 - uniformFloat64(generator))) *
      Math.cos(2 * Math.PI * uniformFloat64(generator)),
    fork: (label) => createRandom(`${seed}/${label}`),
  };
}

/** FNV-1a, then MurmurHash3's finaliser, so that neighbouring seeds share nothing. */
function hash(text: string): number {
  let bits = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) bits = Math.imul(bits ^ text.charCodeAt(index), 0x01000193);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
