import { type Entry, fits, holdersOf, type Ledger, unique, wantedBy, without } from './ledger.ts';
import type { Answer, Verdict } from './protocol.ts';

/** Grants all that can be granted, and gives what each robot has yet to be told. */
export function serve(before: Ledger): { ledger: Ledger; answers: { robot: string; answer: Answer }[] } {
  const ledger = grant(before);
  const remedy = remedyFor(deadlocked(ledger));
  const answers: { robot: string; answer: Answer }[] = [];
  const entries = ledger.entries.map((entry) => {
    const { robot, ticket, spot, isGranted } = entry;
    const decided: Verdict | undefined = isGranted ? { verdict: 'granted' } : remedy.get(entry);
    // A robot hears of the queue once for each spot that it chooses, so its traffic does not grow with the team.
    const told = JSON.stringify(decided ?? spot ?? null);
    if (told === entry.told) return entry;
    answers.push({ robot, answer: { ticket, ...(decided ?? queueOf(ledger, entry)) } });
    return { ...entry, told };
  });
  return { ledger: { ...ledger, entries }, answers };
}

/**
 * Requests are served oldest first. One that must wait anyway lets later ones use what it does not need yet. But once
 * only those are in its way, it reserves its things, so it cannot starve.
 */
function grant(start: Ledger): Ledger {
  let ledger = start;
  const reserving: Entry[] = [];
  for (const [index, entry] of start.entries.entries()) {
    if (entry.isGranted || start.lost.includes(entry.robot)) continue;
    const holders = (thing: string): string[] => holdersOf(ledger, thing, !entry.isPassing);
    const goesAhead = entry.keeps?.some((thing) => awaitedByReservers(ledger).has(thing));
    const reservers = (thing: string): string[] =>
      goesAhead || holders(thing).includes(entry.robot)
        ? []
        : without(robotsOf(reserving.filter((other) => wantedBy(other).includes(thing))), entry.robot);
    if (fits(ledger, entry, (thing) => [...holders(thing), ...reservers(thing)])) ledger = withGrant(ledger, index);
    else if (isDue(ledger, ledger.entries[index] as Entry)) reserving.push(entry);
  }
  return ledger;
}

/** Whether only robots that asked later are in a request's way. */
const isDue = (ledger: Ledger, entry: Entry): boolean =>
  fits(ledger, entry, (thing) =>
    holdersOf(ledger, thing, !entry.isPassing).filter((robot) => !entry.overtakers.includes(robot)),
  );

/** What reservations wait for, and what those who keep that wait for in turn. Holding their keepers up would be a deadlock. */
function awaitedByReservers(ledger: Ledger): Set<string> {
  const waiting = ledger.entries.filter(({ isGranted }) => !isGranted);
  const awaited = new Set(waiting.filter((entry) => isDue(ledger, entry)).flatMap(wantedBy));
  // A set's iterator goes on to what is added meanwhile.
  for (const thing of awaited)
    for (const { keeps = [], lent = [], things } of waiting)
      if ([...keeps, ...lent].includes(thing)) for (const next of [...things, ...lent]) awaited.add(next);
  return awaited;
}

function withGrant(ledger: Ledger, at: number): Ledger {
  const { robot, things } = ledger.entries[at] as Entry;
  const entries = ledger.entries.map((entry, index) => {
    if (index === at) return { ...entry, isGranted: true, overtakers: [] };
    const isOvertaken = index < at && !entry.isGranted && wantedBy(entry).some((thing) => things.includes(thing));
    return isOvertaken ? { ...entry, overtakers: unique([...entry.overtakers, robot]) } : entry;
  });
  return { ...ledger, entries };
}

/** The requests that wait for each other in a circle. */
function deadlocked(ledger: Ledger): Entry[] {
  const keptFrom = (waiter: Entry, { keeps = [], lent = [] }: Entry) =>
    waiter.isPassing ? keeps : [...keeps, ...lent];
  const narrow = (suspects: Entry[]): Entry[] => {
    const left = suspects.filter((entry) => {
      const others = suspects.filter(({ robot }) => robot !== entry.robot);
      const keepers = (thing: string) => robotsOf(others.filter((other) => keptFrom(entry, other).includes(thing)));
      const isAwaited = others.some((other) => wantedBy(other).some((thing) => keptFrom(other, entry).includes(thing)));
      return isAwaited && !fits(ledger, entry, keepers);
    });
    return left.length === suspects.length ? left : narrow(left);
  };
  return narrow(ledger.entries.filter((entry) => !entry.isGranted && entry.keeps));
}

/** The newest in a circle that can lend what another wants to pass does so. If none can, the newest is refused. */
function remedyFor(circle: readonly Entry[]): Map<Entry, Verdict> {
  const passed = circle.flatMap(({ isPassing, things }) => (isPassing ? things : []));
  for (const entry of circle.toReversed()) {
    const things = entry.spares?.filter((thing) => passed.includes(thing)) ?? [];
    if (things.length > 0) return new Map([[entry, { verdict: 'lend', things }]]);
  }
  const newest = circle.at(-1);
  return new Map(newest && [[newest, { verdict: 'refused', robots: without(robotsOf(circle), newest.robot) }]]);
}

function queueOf(ledger: Ledger, entry: Entry): Verdict {
  const holders = unique(wantedBy(entry).flatMap((thing) => holdersOf(ledger, thing, true)));
  const spots = ledger.entries.flatMap(({ robot, spot }) => (spot && robot !== entry.robot ? [spot] : []));
  return { verdict: 'wait', holders: without(holders, entry.robot), spots };
}

const robotsOf = (entries: readonly Entry[]): string[] => unique(entries.map(({ robot }) => robot));
