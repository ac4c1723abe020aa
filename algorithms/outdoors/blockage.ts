export interface Blockage {
  /** Whether the wheels turn while the current is high. */
  readonly straining: boolean;
  /** Whether that has gone on for long enough. */
  readonly blocked: boolean;
}

/** Once it is high, the current counts as high until it is under this share of the threshold. */
const HYSTERESIS = 0.8;
/** Seconds. Encoders that have counted nothing for this long have stopped. */
const LONGEST_REST = 1;

interface Reading {
  readonly time: number;
  /** Amperes. */
  readonly current: number;
  /** When the encoders last counted. */
  readonly countedAt: number;
}

/** Gives a function that takes readings in turn. Blocked is `lasting` seconds of a high current with turning wheels. */
export function blockageDetector(above: number, lasting: number): (reading: Reading) => Blockage {
  let since: number | undefined;
  return ({ time, current, countedAt }) => {
    const isHigh = Math.abs(current) > above * (since === undefined ? 1 : HYSTERESIS);
    since = isHigh && time - countedAt < LONGEST_REST ? (since ?? time) : undefined;
    return { straining: since !== undefined, blocked: since !== undefined && time - since >= lasting };
  };
}
