import type { Message } from '../core/link.ts';

/** Past these, the oldest message of an event, or the event heard longest ago, is dropped. */
const MOST_OF_ONE_EVENT = 100;
const MOST_EVENTS = 1000;

export interface Letter extends Message {
  readonly arrived: number;
}

/** The messages that have reached a tree and that no node has taken yet, so that an early one is not missed. */
export class Mailbox {
  readonly #byEvent = new Map<string, Letter[]>();

  add(letter: Letter): void {
    const letters = this.#byEvent.get(letter.event) ?? [];
    this.#byEvent.delete(letter.event);
    this.#byEvent.set(letter.event, letters);
    if (letters.push(letter) > MOST_OF_ONE_EVENT) letters.shift();
    if (this.#byEvent.size > MOST_EVENTS) this.#byEvent.delete(this.#byEvent.keys().next().value as string);
  }

  /** Removes and returns the oldest that suits. */
  take(event: string, suits: (letter: Letter) => boolean): Letter | undefined {
    const letters = this.#byEvent.get(event) ?? [];
    const index = letters.findIndex(suits);
    return index < 0 ? undefined : letters.splice(index, 1)[0];
  }
}
