import type { Body } from './packets.ts';

type MessageBody = Body<'message'>;

/** Seconds. A process does not end while a message waits here, so a long `staleAfter` does not count in full. */
const LONGEST_WAIT = 10;
const MOST_WAITING = 1000;

interface StartupBufferOptions {
  readonly staleAfter: number;
  forward(message: MessageBody): void;
  warn(text: string): void;
}

/**
 * Robots that start together reach the broker a moment apart, and the first plain message would be lost in that moment.
 * So it waits for its peer to be heard, for as long as it is fresh. This happens once for each peer.
 */
export class StartupBuffer {
  readonly #options: StartupBufferOptions;
  readonly #waiting = new Map<string, { readonly messages: MessageBody[]; readonly timer: NodeJS.Timeout }>();
  readonly #released = new Set<string>();

  constructor(options: StartupBufferOptions) {
    this.#options = options;
  }

  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  /** Returns whether it has kept the message. A confirmed one waits only so as not to overtake. */
  keep(message: MessageBody): boolean {
    const { to, envelope } = message;
    const queue = this.#waiting.get(to);
    if (!queue && (envelope || this.#released.has(to))) return false;
    const seconds = Math.min(this.#options.staleAfter, LONGEST_WAIT);
    if (!queue)
      this.#waiting.set(to, { messages: [message], timer: setTimeout(() => this.#giveUp(to), seconds * 1000) });
    else if (queue.messages.push(message) >= MOST_WAITING) this.#giveUp(to);
    return true;
  }

  /** Sends what waits for a peer, and keeps nothing for it again. */
  release(peer: string): void {
    const queue = this.#waiting.get(peer);
    this.#released.add(peer);
    if (!queue) return;
    this.#waiting.delete(peer);
    clearTimeout(queue.timer);
    for (const message of queue.messages) this.#options.forward(message);
  }

  releaseAll(): void {
    for (const peer of this.#waiting.keys()) this.release(peer);
  }

  #giveUp(peer: string): void {
    const event = this.#waiting.get(peer)?.messages[0]?.event;
    this.#options.warn(
      `has not heard from ${peer}, which may miss "${event}". If it can start later, send with "confirmed: true" or begin with a "meet"`,
    );
    this.release(peer);
  }
}
