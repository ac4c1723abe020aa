import { channelOf, type EventOf } from '../../core/contracts/channels.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';

interface Timed {
  readonly t: number;
}

/** How many items of a list in order of time are at or before `t`. */
export function countUpTo(items: readonly Timed[], t: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((items[middle] as Timed).t <= t) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const lastUpTo = <Item extends Timed>(items: readonly Item[], t: number): Item | undefined =>
  items[countUpTo(items, t) - 1];

/** The items of a span of time, and the one that was in force at its start. */
export const during = <Item extends Timed>(items: readonly Item[], from: number, to: number): Item[] =>
  items.slice(Math.max(0, countUpTo(items, from) - 1), countUpTo(items, to));

/** Drops what came before `t`, but for the item that was in force then. */
export function forgetBefore(items: Timed[], t: number): void {
  items.splice(0, countUpTo(items, t - Number.EPSILON * Math.max(1, t)) - 1);
}

/** Events by channel. What held at any time is one binary search away, which is all that rewinding takes. */
export class History {
  readonly #channels = new Map<string, RunEvent[]>();
  readonly #byType = new Map<string, RunEvent[][]>();

  add(event: RunEvent): void {
    const name = channelOf(event);
    const events = this.#channels.get(name);
    if (events) return void events.push(event);
    const [first, ofType] = [[event], this.#byType.get(event.type) ?? []];
    this.#channels.set(name, first);
    this.#byType.set(event.type, ofType);
    ofType.push(first);
  }

  /** One channel's events, in order. */
  of<Type extends RunEvent['type']>(name: string): readonly EventOf<Type>[] {
    return (this.#channels.get(name) ?? []) as EventOf<Type>[];
  }

  /** Every channel of a type. None is empty. */
  all<Type extends RunEvent['type']>(type: Type): readonly (readonly [EventOf<Type>, ...EventOf<Type>[]])[] {
    return (this.#byType.get(type) ?? []) as never;
  }

  at<Type extends RunEvent['type']>(name: string, t: number): EventOf<Type> | undefined {
    return lastUpTo(this.of<Type>(name), t);
  }

  /** What each channel of a type held at a time. */
  allAt<Type extends RunEvent['type']>(type: Type, t: number): EventOf<Type>[] {
    return this.all(type).flatMap((events) => lastUpTo(events, t) ?? []);
  }

  forgetBefore(t: number): void {
    for (const events of this.#channels.values()) forgetBefore(events, t);
  }
}
