import type { Body } from './packets.ts';

type Letter = Body<'message'>;

/** Seconds. A process does not end while a message waits here, so a long `staleAfter` does not count in full. */
const LONGEST_WAIT = 10;
const MOST_WAITING = 1000;

export interface WaitingRoomOptions {
  readonly staleAfter: number;
  forward(letter: Letter): void;
  warn(text: string): void;
}

/**
 * Robots that start together reach the broker a moment apart, and the first plain message would be lost in that moment.
 * So it waits for its peer to be heard, for as long as it is fresh. This happens once for each peer.
 */
export class WaitingRoom {
  readonly #options: WaitingRoomOptions;
  readonly #waiting = new Map<string, { readonly letters: Letter[]; readonly timer: NodeJS.Timeout }>();
  readonly #through = new Set<string>();

  constructor(options: WaitingRoomOptions) {
    this.#options = options;
  }

  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  /** Returns whether it has kept the message. A confirmed one waits only so as not to overtake. */
  keep(letter: Letter): boolean {
    const { to, envelope } = letter;
    const line = this.#waiting.get(to);
    if (!line && (envelope || this.#through.has(to))) return false;
    const seconds = Math.min(this.#options.staleAfter, LONGEST_WAIT);
    if (!line) this.#waiting.set(to, { letters: [letter], timer: setTimeout(() => this.#giveUp(to), seconds * 1000) });
    else if (line.letters.push(letter) >= MOST_WAITING) this.#giveUp(to);
    return true;
  }

  /** Sends what waits for a peer, and keeps nothing for it again. */
  release(peer: string): void {
    const line = this.#waiting.get(peer);
    this.#through.add(peer);
    if (!line) return;
    this.#waiting.delete(peer);
    clearTimeout(line.timer);
    for (const letter of line.letters) this.#options.forward(letter);
  }

  releaseAll(): void {
    for (const peer of this.#waiting.keys()) this.release(peer);
  }

  #giveUp(peer: string): void {
    const event = this.#waiting.get(peer)?.letters[0]?.event;
    this.#options.warn(
      `has not heard from ${peer}, which may miss "${event}". If it can start later, send with "confirmed: true" or begin with a "meet"`,
    );
    this.release(peer);
  }
}
