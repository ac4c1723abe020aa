import type { Message } from '../core/contracts/link.ts';

/** Past these, the oldest message of an event, or the event heard longest ago, is dropped. */
const MOST_OF_ONE_EVENT = 100;
const MOST_CONFIRMED_OF_ONE_EVENT = 10_000;
const MOST_EVENTS = 1000;

export interface ReceivedMessage extends Message {
  readonly arrived: number;
}

export interface SavedMailbox {
  readonly waiting: readonly ReceivedMessage[];
  readonly unanswered: readonly ReceivedMessage[];
}

/** The messages that have reached a tree and that no node has taken yet, so that an early one is not missed. */
export class Mailbox {
  readonly #byEvent = new Map<string, ReceivedMessage[]>();
  /** For each event, the request that was taken last, until it is answered. */
  readonly unanswered = new Map<string, ReceivedMessage>();
  /** The events of which a confirmed message has been pushed out. */
  readonly overflowed = new Set<string>();

  add(message: ReceivedMessage): void {
    const messages = this.#byEvent.get(message.event) ?? [];
    this.#byEvent.delete(message.event);
    this.#byEvent.set(message.event, messages);
    const most = (messages[0] ?? message).confirmed ? MOST_CONFIRMED_OF_ONE_EVENT : MOST_OF_ONE_EVENT;
    if (messages.push(message) > most && messages.shift()?.confirmed) this.overflowed.add(message.event);
    if (this.#byEvent.size > MOST_EVENTS) this.#byEvent.delete(this.#byEvent.keys().next().value as string);
  }

  save(): SavedMailbox {
    return { waiting: [...this.#byEvent.values()].flat(), unanswered: [...this.unanswered.values()] };
  }

  restore({ waiting, unanswered }: SavedMailbox): void {
    for (const message of waiting) this.add(message);
    for (const message of unanswered) this.unanswered.set(message.event, message);
  }

  clear(): void {
    this.#byEvent.clear();
    this.unanswered.clear();
  }

  /** Removes and returns the oldest that suits. */
  take(event: string, suits: (message: ReceivedMessage) => boolean): ReceivedMessage | undefined {
    const messages = this.#byEvent.get(event) ?? [];
    const index = messages.findIndex(suits);
    const message = index < 0 ? undefined : messages.splice(index, 1)[0];
    if (message?.request !== undefined) this.unanswered.set(event, message);
    return message;
  }
}
