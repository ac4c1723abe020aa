import { PEER_FOUND, PEER_LOST } from '../../core/contracts/talk.ts';
import { type Clock, every } from '../../core/kernel/clock.ts';

/** So many pings go unanswered before a peer is lost. At 30 % loss each way, that is 3 silences in 10,000. */
const PINGS = 12;

interface Options {
  readonly peers: readonly string[];
  readonly lostAfter: number;
  readonly clock: Clock;
  ping(peer: string): void;
  announce(peer: string, event: string): void;
}

/** Tells when a peer falls silent and when it is heard again, by this robot's own clock. */
export class Liveness {
  readonly #options: Options;
  readonly #peers: Map<string, { heardAt: number; isFound: boolean }>;

  constructor(options: Options) {
    const { peers, clock, lostAfter } = options;
    this.#options = options;
    this.#peers = new Map(peers.map((peer) => [peer, { heardAt: Number.NEGATIVE_INFINITY, isFound: false }]));
    every(clock, lostAfter / PINGS).subscribe((now) => this.#look(now));
  }

  hear(peer: string): void {
    const state = this.#peers.get(peer);
    if (!state) return;
    state.heardAt = this.#options.clock.now();
    if (state.isFound) return;
    state.isFound = true;
    this.#options.announce(peer, PEER_FOUND);
  }

  /** The peer's silence is not reported until it has been heard again. */
  excuse(peer: string): void {
    const state = this.#peers.get(peer);
    if (state) state.heardAt = Number.POSITIVE_INFINITY;
  }

  #look(now: number): void {
    const { lostAfter, ping, announce } = this.#options;
    for (const [peer, state] of this.#peers) {
      const silence = now - state.heardAt;
      if (silence >= lostAfter / PINGS) ping(peer);
      if (silence < lostAfter || !state.isFound) continue;
      state.isFound = false;
      announce(peer, PEER_LOST);
    }
  }
}
