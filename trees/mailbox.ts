import type { Message } from '../core/contracts/link.ts';

/** Past these, the oldest message of an event, or the event heard longest ago, is dropped. */
const MOST_OF_ONE_EVENT = 100;
const MOST_CONFIRMED_OF_ONE_EVENT = 10_000;
const MOST_EVENTS = 1000;

export interface Letter extends Message {
  readonly arrived: number;
}

export interface SavedMailbox {
  readonly waiting: readonly Letter[];
  readonly unanswered: readonly Letter[];
}

/** The messages that have reached a tree and that no node has taken yet, so that an early one is not missed. */
export class Mailbox {
  readonly #byEvent = new Map<string, Letter[]>();
  /** For each event, the request that was taken last, until it is answered. */
  readonly unanswered = new Map<string, Letter>();
  /** The events of which a confirmed message has been pushed out. */
  readonly overflowed = new Set<string>();

  add(letter: Letter): void {
    const letters = this.#byEvent.get(letter.event) ?? [];
    this.#byEvent.delete(letter.event);
    this.#byEvent.set(letter.event, letters);
    const most = (letters[0] ?? letter).confirmed ? MOST_CONFIRMED_OF_ONE_EVENT : MOST_OF_ONE_EVENT;
    if (letters.push(letter) > most && letters.shift()?.confirmed) this.overflowed.add(letter.event);
    if (this.#byEvent.size > MOST_EVENTS) this.#byEvent.delete(this.#byEvent.keys().next().value as string);
  }

  save(): SavedMailbox {
    return { waiting: [...this.#byEvent.values()].flat(), unanswered: [...this.unanswered.values()] };
  }

  restore({ waiting, unanswered }: SavedMailbox): void {
    for (const letter of waiting) this.add(letter);
    for (const letter of unanswered) this.unanswered.set(letter.event, letter);
  }

  /** Removes and returns the oldest that suits. */
  take(event: string, suits: (letter: Letter) => boolean): Letter | undefined {
    const letters = this.#byEvent.get(event) ?? [];
    const index = letters.findIndex(suits);
    const letter = index < 0 ? undefined : letters.splice(index, 1)[0];
    if (letter?.request !== undefined) this.unanswered.set(event, letter);
    return letter;
  }
}
