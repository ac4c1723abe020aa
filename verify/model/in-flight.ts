import type { Resends } from './resends.ts';
import type { Parcel } from './step.ts';

/** More than this, waiting from one robot to another, is taken to be a queue that grows without end. */
export const LONGEST_QUEUE = 8;

/** A parcel with a number. Equal parcels share one. */
export interface Numbered {
  readonly id: number;
  readonly parcel: Parcel;
  /** What arrives behind it in the same instant. */
  readonly along?: readonly Parcel[];
  /** Parcels of one lane cannot overtake each other. Only equal plain ones share a lane. */
  readonly lane: string;
}

export interface Exit {
  readonly item: Numbered;
  /** What is left in flight without it. */
  readonly rest: number;
  readonly canBeLost: boolean;
}

/** A request that has been given up has no ticket, and is no longer sent again. */
const isGivenUp = ({ kind, ticket }: Parcel): boolean => kind === 'request' && ticket === 0;

/** Numbers each set of messages that can be in flight to one robot, and remembers what becomes of it. 0 is the empty set. */
export class InFlight {
  readonly #robot: string;
  readonly #resends: Resends;
  readonly #items = new Map<string, Numbered>();
  readonly #ids = new Map<string, number>([['', 0]]);
  readonly #sets: (readonly Numbered[])[] = [[]];
  readonly #exits: (readonly Exit[] | undefined)[] = [];
  readonly #added: (readonly number[] | undefined)[][] = [];

  constructor(robot: string, resends: Resends) {
    this.#robot = robot;
    this.#resends = resends;
  }

  number(parcel: Parcel, along?: readonly Parcel[]): Numbered {
    const { from, kind } = parcel;
    const key = JSON.stringify([parcel, along]);
    const lane = JSON.stringify(kind ? [from, kind === 'receipt'] : [from, key]);
    const item = this.#items.get(key) ?? { id: this.#items.size, parcel, lane, ...(along && { along }) };
    this.#items.set(key, item);
    return item;
  }

  parcels(id: number): Parcel[] {
    return (this.#sets[id] ?? []).map(({ parcel }) => parcel);
  }

  /** The messages that can arrive next: the first of each lane alone, and then those that can come together. */
  exits(id: number): readonly Exit[] {
    const known = this.#exits[id];
    if (known) return known;
    const set = this.#sets[id] ?? [];
    const heads = set.filter((item, index) => set[index - 1]?.lane !== item.lane);
    const exits = [...heads.map((head) => [head]), ...batchesIn(set)].map((items) => {
      const [parcel, ...along] = items.map((item) => item.parcel) as [Parcel, ...Parcel[]];
      const rest = this.#idOf(items.reduce((left, item) => left.toSpliced(left.indexOf(item), 1), set));
      const item = this.number(parcel, along.length > 0 ? along : undefined);
      return { item, rest, canBeLost: !item.along && (!parcel.kind || isGivenUp(parcel)) };
    });
    this.#exits[id] = exits;
    return exits;
  }

  /** What can be in flight once `item` has been sent: several sets if one copy must make way, none if its queue is full. */
  add(id: number, item: Numbered): readonly number[] {
    const table = this.#added[id] ?? [];
    this.#added[id] = table;
    table[item.id] ??= [...new Set(this.#adding(this.#sets[id] ?? [], item).map((set) => this.#idOf(set)))];
    return table[item.id] as readonly number[];
  }

  #adding(set: readonly Numbered[], item: Numbered): (readonly Numbered[])[] {
    const { parcel } = item;
    if (parcel.kind === 'withdrawn') return [this.#withdrawing(set, item)];
    if (parcel.kind) return set.filter(({ lane }) => lane === item.lane).length < LONGEST_QUEUE ? [[...set, item]] : [];
    const copies = set.filter(
      ({ parcel: { kind, from, event } }) => !kind && from === parcel.from && event === parcel.event,
    );
    if (!this.#resends.isPastBound(parcel, copies.length + 1)) return [[...set, item]];
    return [set, ...copies.map((copy) => set.with(set.indexOf(copy), item))];
  }

  /** The asker drops a reply that is on its way. The peer hears of it only if the request has reached it. */
  #withdrawing(set: readonly Numbered[], item: Numbered): readonly Numbered[] {
    const { from, to, ticket } = item.parcel;
    const find = (kind: Parcel['kind'], sender: string): number =>
      set.findIndex(({ parcel }) => parcel.kind === kind && parcel.from === sender && parcel.ticket === ticket);
    if (to !== this.#robot) return set.filter((_, index) => index !== find('reply', to));
    const index = find('request', from);
    if (index < 0) return [...set, item];
    const givenUp = this.number({ ...(set[index] as Numbered).parcel, ticket: 0 });
    const copies = set.filter(({ parcel }) => isGivenUp(parcel) && parcel.from === from).length;
    return this.#resends.isPastBound(givenUp.parcel, copies + 1) ? set.toSpliced(index, 1) : set.with(index, givenUp);
  }

  #idOf(items: readonly Numbered[]): number {
    const set = items.toSorted((a, b) => Number(a.lane > b.lane) - Number(a.lane < b.lane));
    const key = set.map(({ id }) => id).join();
    if (!this.#ids.has(key)) this.#ids.set(key, this.#sets.push(set) - 1);
    return this.#ids.get(key) as number;
  }
}

/** One packet can bring a sender's next receipts and release its next messages, with one tick after them all. */
function batchesIn(set: readonly Numbered[]): Numbered[][] {
  const ordered = set.filter(({ parcel }) => parcel.kind);
  const startsOf = (items: Numbered[]): Numbered[][] => [[], ...items.map((_, index) => items.slice(0, index + 1))];
  return [...new Set(ordered.map(({ parcel }) => parcel.from))].flatMap((sender) => {
    const lane = (isReceipt: boolean): Numbered[] =>
      ordered.filter(({ parcel }) => parcel.from === sender && (parcel.kind === 'receipt') === isReceipt);
    const batches = startsOf(lane(true)).flatMap((receipts) =>
      startsOf(lane(false)).map((rest) => [...receipts, ...rest]),
    );
    return batches.filter(({ length }) => length > 1);
  });
}
