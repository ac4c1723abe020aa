import type { Claim, Request } from './protocol.ts';

/** A request, as the coordinator knows it. */
export interface Entry extends Request {
  readonly robot: string;
  /** The robots that asked later, and were granted one of its things first. */
  readonly overtakers: readonly string[];
  /** What the robot has been told of it, so that nothing is said twice. */
  readonly told?: string | undefined;
}

/** Who has and who wants each shared thing. */
export interface Ledger {
  readonly capacities: Readonly<Record<string, number>>;
  /** For each robot, the things that it was last known to be inside. */
  readonly inside: Readonly<Record<string, readonly string[]>>;
  /** Oldest first. */
  readonly entries: readonly Entry[];
  /** The robots that have made no claim yet, and those that have fallen silent. */
  readonly unheard: readonly string[];
  readonly lost: readonly string[];
  /** Those that the operator has released, and that have made no claim since. */
  readonly released: readonly string[];
}

export const unique = <Item>(items: readonly Item[]): Item[] => [...new Set(items)];
export const without = <Item>(items: readonly Item[], item: Item): Item[] => items.filter((other) => other !== item);
export const wantedBy = ({ things, lent = [] }: Request): string[] => [...things, ...lent];

/** Takes in a robot's claim. Its word that it has a grant counts only if an earlier coordinator must have given that. */
export function record(ledger: Ledger, robot: string, { inside, requests, isUnsure }: Claim): Ledger {
  const isFirst = ledger.unheard.includes(robot);
  const kept = ledger.entries.flatMap((entry): Entry[] => {
    if (entry.robot !== robot) return [entry];
    const request = requests.find(({ ticket }) => ticket === entry.ticket);
    if (!request) return [];
    const { overtakers, isGranted, told } = entry;
    // A robot that has been resumed asks again for what it had.
    return [{ ...request, robot, overtakers, isGranted, told: isGranted && !request.isGranted ? undefined : told }];
  });
  const added = requests
    .filter(({ ticket }) => !kept.some((entry) => entry.robot === robot && entry.ticket === ticket))
    .map((request) => ({ ...request, robot, overtakers: [], isGranted: isFirst && Boolean(request.isGranted) }));
  return {
    ...ledger,
    inside: { ...ledger.inside, [robot]: isUnsure ? unique([...(ledger.inside[robot] ?? []), ...inside]) : inside },
    entries: [...kept, ...added],
    unheard: without(ledger.unheard, robot),
    released: without(ledger.released, robot),
  };
}

/** The operator has taken a robot out of the way. */
export function release(ledger: Ledger, robot: string): Ledger {
  const cleared = record(ledger, robot, { inside: [], requests: [] });
  return { ...cleared, released: [...cleared.released, robot].sort() };
}

/** The robots that are inside a thing or have been granted it. One that has lent it counts only `withLenders`. */
export function holdersOf({ inside, entries }: Ledger, thing: string, withLenders = false): string[] {
  const lenders = withLenders ? [] : entries.filter(({ lent, isGranted }) => !isGranted && lent?.includes(thing));
  const granted = entries.filter(
    ({ robot, things, isGranted }) => isGranted && things.includes(thing) && !lenders.some((it) => it.robot === robot),
  );
  const within = Object.keys(inside).filter((robot) => inside[robot]?.includes(thing));
  return unique([...within, ...granted.map(({ robot }) => robot)]);
}

/** Whether each thing that an entry wants has room beside the robots that `usersOf` gives. */
export const fits = ({ capacities }: Ledger, entry: Entry, usersOf: (thing: string) => readonly string[]): boolean =>
  wantedBy(entry).every((thing) => {
    const users = unique(usersOf(thing));
    // A robot that is in a thing may always drive on, however full that is.
    if (entry.isPassing && users.includes(entry.robot)) return true;
    return without(users, entry.robot).length < (capacities[thing] ?? 1);
  });

/** Who holds and who waits, for people and their programs. */
export function statusOf(ledger: Ledger) {
  const things = Object.entries(ledger.capacities).map(([thing, capacity]) => {
    const holders = holdersOf(ledger, thing);
    const queue = ledger.entries.filter((entry) => !entry.isGranted && wantedBy(entry).includes(thing));
    const waiting = unique(queue.map(({ robot }) => robot)).filter((robot) => !holders.includes(robot));
    return [thing, { capacity, holders, waiting }] as const;
  });
  const { lost, unheard, released } = ledger;
  return { things: Object.fromEntries(things), lost, unheard, released };
}

export type Status = ReturnType<typeof statusOf>;
