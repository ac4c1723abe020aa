import { Observable } from 'rxjs';
import { z } from 'zod';
import { type Ack, PARCEL_KINDS } from '../../core/contracts/link.ts';
import type { Clock } from '../../core/kernel/clock.ts';

/** How many messages may be under way at once. The receiver holds back no more than this. */
export const WINDOW = 32;
const MOST_UNCONFIRMED = 10_000;
const MOST_UNCONFIRMED_BYTES = 16 * 2 ** 20;
/** Seconds before a message is sent again: twice the round trip, within these. */
const [SHORTEST_WAIT, LONGEST_WAIT] = [0.05, 2];
const FIRST_ROUND_TRIP = 0.2;
const SMOOTHING = 1 / 8;

const parcelSchema = z.object({
  kind: z.enum(PARCEL_KINDS),
  event: z.string(),
  data: z.unknown().optional(),
  answers: z.string().optional(),
});
export const savedOutboxSchema = z.object({ first: z.int().positive(), parcels: z.array(parcelSchema) });

/** What travels in order, once. */
export type Parcel = z.infer<typeof parcelSchema>;

interface Entry {
  parcel: Parcel;
  readonly bytes: number;
  tries: number;
  sentAt: number;
}

/** The messages that one peer has yet to confirm. They are numbered from 1. */
export class Outbox {
  /** The number of the oldest. */
  first = 1;
  readonly #clock: Clock;
  readonly #onDue: () => void;
  readonly #entries: Entry[] = [];
  readonly #waiting = new Map<number, Set<() => void>>();
  #bytes = 0;
  #held: readonly number[] = [];
  #roundTrip = FIRST_ROUND_TRIP;
  /** How often it has timed out since the last confirmation. */
  #timeouts = 0;
  #isOverdue = false;
  #cancelWait: (() => void) | undefined;

  /** `onDue` is told when `takeDue` has something to send again. */
  constructor(clock: Clock, onDue: () => void) {
    this.#clock = clock;
    this.#onDue = onDue;
  }

  get size(): number {
    return this.#entries.length;
  }

  get isFull(): boolean {
    return this.size >= MOST_UNCONFIRMED || this.#bytes >= MOST_UNCONFIRMED_BYTES;
  }

  add(parcel: Parcel, bytes = 0): number {
    this.#bytes += bytes;
    return this.first + this.#entries.push({ parcel, bytes, tries: 0, sentAt: 0 }) - 1;
  }

  /** The message's number must still arrive, or all after it would wait for ever. */
  withdraw(number: number): void {
    const entry = this.#entries[number - this.first];
    if (entry) entry.parcel = { kind: 'withdrawn', event: entry.parcel.event };
  }

  confirmation(number: number): Observable<never> {
    return new Observable((subscriber) => {
      if (number < this.first) return subscriber.complete();
      const waiters = this.#waiting.get(number) ?? new Set();
      const complete = (): void => subscriber.complete();
      this.#waiting.set(number, waiters.add(complete));
      return () => waiters.delete(complete);
    });
  }

  confirm({ next, held = [] }: Omit<Ack, 'life'>): void {
    if (next < this.first) return;
    const confirmed = this.#entries.splice(0, next - this.first);
    const from = this.first;
    [this.first, this.#held, this.#timeouts] = [from + confirmed.length, held, 0];
    if (confirmed.length === 0) return;
    // A confirmation of what was sent twice could be of either copy, so it times nothing.
    if (confirmed.every(({ tries }) => tries === 1))
      this.#roundTrip += SMOOTHING * (this.#clock.now() - (confirmed[0] as Entry).sentAt - this.#roundTrip);
    this.#cancelWait?.();
    this.#cancelWait = undefined;
    for (const [index, { bytes }] of confirmed.entries()) {
      this.#bytes -= bytes;
      for (const complete of this.#waiting.get(from + index) ?? []) complete();
      this.#waiting.delete(from + index);
    }
  }

  /** What should go out now, each with its number. A silent peer is sent only the oldest, ever more rarely. */
  takeDue(): [number, Parcel][] {
    const due: [number, Parcel][] = [];
    for (const [index, entry] of this.#entries.slice(0, WINDOW).entries()) {
      const isMissed = index === 0 || (this.#timeouts <= 1 && !this.#held.includes(this.first + index));
      if (entry.tries > 0 && !(this.#isOverdue && isMissed)) continue;
      entry.tries += 1;
      entry.sentAt = this.#clock.now();
      due.push([this.first + index, entry.parcel]);
    }
    this.#isOverdue = false;
    if (this.size > 0) this.#cancelWait ??= this.#wait();
    return due;
  }

  save(): z.infer<typeof savedOutboxSchema> {
    return { first: this.first, parcels: this.#entries.map(({ parcel }) => parcel) };
  }

  restore({ first, parcels }: z.infer<typeof savedOutboxSchema>): void {
    this.first = first;
    for (const parcel of parcels) this.add(parcel, JSON.stringify(parcel).length);
  }

  #wait(): () => void {
    const usual = Math.max(SHORTEST_WAIT, 2 * this.#roundTrip);
    return this.#clock.after(Math.min(LONGEST_WAIT, usual * 2 ** this.#timeouts), () => {
      [this.#cancelWait, this.#isOverdue] = [undefined, true];
      this.#timeouts += 1;
      this.#onDue();
    });
  }
}
