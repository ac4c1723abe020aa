import { z } from 'zod';
import type { Ack, Message } from '../../core/contracts/link.ts';
import { WINDOW } from './outbox.ts';

/** A peer's earlier lives are remembered, so that a late copy from one is still known for a copy. */
const LIVES_KEPT = 4;

export const savedSequencerSchema = z.array(z.object({ life: z.string(), next: z.int().positive() }));

interface Stream {
  readonly life: string;
  next: number;
  readonly early: Map<number, Message>;
}

/** Puts one peer's confirmed messages in order, and drops the copies. */
export class Sequencer {
  #streams: Stream[] = [];
  #latest: Stream | undefined;

  get hasRestarted(): boolean {
    return this.#streams.length > 1;
  }

  /** Notes which life of the peer has spoken. Returns whether it is one that has not spoken before. */
  hear(life: string): boolean {
    this.#latest = this.#streams.find((stream) => stream.life === life);
    if (this.#latest) return false;
    this.#latest = { life, next: 1, early: new Map() };
    this.#streams = [...this.#streams, this.#latest].slice(-LIVES_KEPT);
    return true;
  }

  /** Takes a message of the life last heard, and returns those whose turn has now come. */
  take(message: Message, number: number, first: number): Message[] {
    const stream = this.#latest as Stream;
    const { early } = stream;
    // An earlier life of this robot has confirmed all before `first`.
    if (first > stream.next) {
      stream.next = first;
      for (const held of early.keys()) if (held < first) early.delete(held);
    }
    if (number >= stream.next && number < stream.next + WINDOW) early.set(number, message);
    const ready: Message[] = [];
    for (; early.has(stream.next); early.delete(stream.next++)) ready.push(early.get(stream.next) as Message);
    return ready;
  }

  get ack(): Ack | undefined {
    if (!this.#latest) return undefined;
    const { life, next, early } = this.#latest;
    return early.size > 0 ? { life, next, held: [...early.keys()] } : { life, next };
  }

  /** What has come early is left out: the peer still has it. */
  save(): z.infer<typeof savedSequencerSchema> {
    return this.#streams.map(({ life, next }) => ({ life, next }));
  }

  restore(saved: z.infer<typeof savedSequencerSchema>): void {
    this.#streams = saved.map((stream) => ({ ...stream, early: new Map() }));
  }
}
