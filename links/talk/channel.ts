import { z } from 'zod';
import type { Envelope, Message } from '../../core/contracts/link.ts';
import { RESERVED } from '../../core/contracts/talk.ts';
import { type Outbox, savedOutboxSchema } from './outbox.ts';
import { Sequencer, savedSequencerSchema } from './sequencer.ts';

const ACK = `${RESERVED}ack`;
const PING = `${RESERVED}ping`;
/** A site hands a robot this, from a peer whose process has ended in success. */
export const FINISHED = `${RESERVED}finished`;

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
  /** In one process a robot that has finished goes on confirming. This stands in for that. */
  hasFinished = false;
  isPingDue = false;
  readonly #sequencer = new Sequencer();
  #isAckDue = false;

  constructor(peer: string, outbox: Outbox) {
    this.peer = peer;
    this.outbox = outbox;
  }

  /** `life` is this robot's own. `hasRestarted` says, once, that the peer has started afresh. */
  receive(message: Message, envelope: Envelope, life: string): { hasRestarted: boolean; ready: Message[] } {
    const { number, first = 1, ack } = envelope;
    const isNew = this.#sequencer.hear(envelope.life);
    if (isNew) this.hasFinished = false;
    this.#isAckDue ||= number !== undefined || message.event === PING;
    if (ack?.life === life) this.outbox.confirm(ack);
    const ready = number === undefined ? [] : this.#sequencer.take(message, number, first);
    return { hasRestarted: isNew && this.#sequencer.hasRestarted, ready };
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
