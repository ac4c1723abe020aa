/** Seconds a second by which two crystals may run apart. */
const DRIFT = 2e-4;
/** After nothing but stale packets for this many times the limit, the delay is taken to be the usual one now. */
const ADAPT_AFTER = 5;

interface Sender {
  readonly boot: string;
  /** The least difference seen between our clock at arrival and the sender's at sending. */
  least: number;
  heardAt: number;
  stale?: { readonly since: number; least: number } | undefined;
}

/**
 * Tells a packet that has been held up, without comparing two clocks. The difference between their readings is an
 * unknown constant plus the packet's delay, so its excess over the least one seen is the hold-up.
 */
export class Freshness {
  readonly #staleAfter: number;
  readonly #senders = new Map<string, Sender>();

  constructor(staleAfter: number) {
    this.#staleAfter = staleAfter;
  }

  /** `at` is by the sender's clock, and `now` by ours. */
  isFresh(from: string, boot: string, at: number, now: number): boolean {
    const difference = now - at;
    const known = this.#senders.get(from);
    const sender: Sender = known?.boot === boot ? known : { boot, least: difference, heardAt: now };
    this.#senders.set(from, sender);
    sender.least = Math.min(difference, sender.least + DRIFT * (now - sender.heardAt));
    sender.heardAt = now;
    if (difference - sender.least > this.#staleAfter) {
      // A computer that has slept has a clock that stood still, and would be stale for ever.
      sender.stale ??= { since: now, least: difference };
      sender.stale.least = Math.min(sender.stale.least, difference);
      if (now - sender.stale.since > ADAPT_AFTER * this.#staleAfter) sender.least = sender.stale.least;
    }
    const isFresh = difference - sender.least <= this.#staleAfter;
    if (isFresh) sender.stale = undefined;
    return isFresh;
  }
}
