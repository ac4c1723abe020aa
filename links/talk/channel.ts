import { z } from 'zod';
import type { Ack, Envelope, Message } from '../../core/contracts/link.ts';
import { RESERVED } from '../../core/contracts/talk.ts';
import { type Outbox, savedOutboxSchema, WINDOW } from './outbox.ts';

/** A peer's earlier lives are remembered, so that a late copy from one is still known for a copy. */
const LIVES_KEPT = 4;

const savedSequencerSchema = z.array(z.object({ life: z.string(), next: z.int().positive() }));

interface Stream {
  readonly life: string;
  next: number;
  readonly early: Map<number, Message>;
}

/** Puts one peer's confirmed messages in order, and drops the copies. */
class Sequencer {
  #streams: Stream[] = [];
  #latest: Stream | undefined;

  get lives(): number {
    return this.#streams.length;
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

const ACK = `${RESERVED}ack`;
const PING = `${RESERVED}ping`;
/** A site hands a robot this, from a peer whose process has ended in success. */
export const FINISHED = `${RESERVED}finished`;
/** And this, from one that had so ended before this process began, perhaps in an earlier run of the mission. */
export const FINISHED_BEFORE = `${RESERVED}finished-before`;
/** News of a peer's end does not go stale. */
export const isOfAnEnd = ({ event }: Message): boolean => event === FINISHED || event === FINISHED_BEFORE;

export const savedChannelSchema = z.object({
  peer: z.string(),
  outbox: savedOutboxSchema,
  received: savedSequencerSchema,
  hasFinished: z.boolean(),
});

/** All the confirmed traffic between a robot and one peer. */
export class Channel {
  readonly peer: string;
  readonly outbox: Outbox;
  /** The peer's process has ended in success, so all that is sent to it counts as confirmed, as in one process. */
  hasFinished = false;
  isPingDue = false;
  readonly #sequencer = new Sequencer();
  #isAckDue = false;

  constructor(peer: string, outbox: Outbox) {
    this.peer = peer;
    this.outbox = outbox;
  }

  get hasBeenHeard(): boolean {
    return this.#sequencer.lives > 0;
  }

  /** `life` is this robot's own. `hasRestarted` says, once, that the peer has started afresh. */
  receive(message: Message, envelope: Envelope, life: string): { hasRestarted: boolean; ready: Message[] } {
    const { number, first = 1, ack } = envelope;
    const isNew = this.#sequencer.hear(envelope.life);
    if (isNew) this.hasFinished = false;
    this.#isAckDue ||= number !== undefined || message.event === PING;
    if (ack?.life === life) this.outbox.confirm(ack);
    const ready = number === undefined ? [] : this.#sequencer.take(message, number, first);
    return { hasRestarted: isNew && this.#sequencer.lives > 1, ready };
  }

  /** What should go on the link now. A confirmation rides on any message that goes the same way. */
  takeDue(from: string, life: string): Message[] {
    const { peer: to, outbox } = this;
    if (this.hasFinished) outbox.confirm({ next: outbox.first + outbox.size });
    const ack = this.#isAckDue ? this.#sequencer.ack : undefined;
    const due: Message[] = outbox.takeDue().map(([number, { kind, event, data, answers }]) => ({
      from,
      to,
      event,
      data,
      envelope: { life, kind, number, first: outbox.first, answers, ack },
    }));
    if (due.length === 0 && (ack || this.isPingDue))
      due.push({ from, to, event: this.isPingDue ? PING : ACK, envelope: { life, ack } });
    this.#isAckDue = false;
    this.isPingDue = false;
    return due;
  }

  save(): z.infer<typeof savedChannelSchema> {
    const { peer, hasFinished } = this;
    return { peer, outbox: this.outbox.save(), received: this.#sequencer.save(), hasFinished };
  }

  restore({ outbox, received, hasFinished }: z.infer<typeof savedChannelSchema>): void {
    this.outbox.restore(outbox);
    this.#sequencer.restore(received);
    this.hasFinished = hasFinished;
  }
}
