import type { Parcel } from './step.ts';

/** More than this, waiting from one robot to another, is taken to be a queue that grows without end. */
export const LONGEST_QUEUE = 8;

/** A parcel with a number. Equal parcels share one. */
export interface Numbered {
  readonly id: number;
  readonly parcel: Parcel;
  /** Parcels of one lane cannot overtake each other. Of plain ones, a lane holds only one. */
  readonly lane: string;
  /** Whether it is a request that has been given up, and is no longer sent again. */
  readonly isGivenUp: boolean;
}

export interface Exit {
  readonly item: Numbered;
  /** What is left in flight without it. */
  readonly rest: number;
  readonly canBeLost: boolean;
}

/** Numbers each set of messages that can be in flight to one robot, and remembers what becomes of it. 0 is the empty set. */
export class InFlight {
  readonly #items = new Map<string, Numbered>();
  readonly #ids = new Map<string, number>([['', 0]]);
  readonly #sets: (readonly Numbered[])[] = [[]];
  readonly #exits: (readonly Exit[] | undefined)[] = [];
  readonly #added: (readonly number[] | undefined)[][] = [];

  number(parcel: Parcel, isGivenUp = false): Numbered {
    const { from, event, kind } = parcel;
    const key = JSON.stringify([parcel, isGivenUp]);
    const lane = JSON.stringify(kind ? [from, kind === 'receipt'] : [from, event]);
    const item = this.#items.get(key) ?? { id: this.#items.size, parcel, lane, isGivenUp };
    this.#items.set(key, item);
    return item;
  }

  /** The messages that can arrive next. */
  exits(id: number): readonly Exit[] {
    const known = this.#exits[id];
    if (known) return known;
    const set = this.#sets[id] ?? [];
    const heads = set.filter((item, index) => set[index - 1]?.lane !== item.lane);
    const exits = heads.map((item) => {
      const rest = this.#idOf(set.toSpliced(set.indexOf(item), 1));
      return { item, rest, canBeLost: !item.parcel.kind || item.isGivenUp };
    });
    this.#exits[id] = exits;
    return exits;
  }

  /** What can be in flight once `item` has been sent: two sets if it meets a copy with other data, none if its queue is full. */
  add(id: number, item: Numbered): readonly number[] {
    const table = this.#added[id] ?? [];
    this.#added[id] = table;
    table[item.id] ??= this.#adding(this.#sets[id] ?? [], item).map((set) => this.#idOf(set));
    return table[item.id] as readonly number[];
  }

  #adding(set: readonly Numbered[], item: Numbered): (readonly Numbered[])[] {
    const { kind, ticket } = item.parcel;
    const ahead = set.filter(({ lane }) => lane === item.lane);
    if (kind === 'withdrawn') {
      const isIt = (other: Numbered) =>
        ahead.includes(other) && other.parcel.kind === 'request' && other.parcel.ticket === ticket;
      return [set.map((other) => (isIt(other) ? this.number(other.parcel, true) : other))];
    }
    if (kind || ahead.length === 0) return ahead.length < LONGEST_QUEUE ? [[...set, item]] : [];
    return ahead[0] === item ? [set] : [set.map((other) => (other === ahead[0] ? item : other)), set];
  }

  #idOf(items: readonly Numbered[]): number {
    const set = items.toSorted((a, b) => Number(a.lane > b.lane) - Number(a.lane < b.lane));
    const key = set.map(({ id }) => id).join();
    if (!this.#ids.has(key)) this.#ids.set(key, this.#sets.push(set) - 1);
    return this.#ids.get(key) as number;
  }
}
