import type { Local, RobotGraph, Successor } from './robot-graph.ts';
import { isLetter, type Parcel } from './step.ts';

/** With more copies than this, a loop counts as one that resends though it takes messages to go round. */
const MOST_ECHOES = 6;

const routeOf = ({ from, to, event }: Parcel): string => JSON.stringify([from, to, event]);

/** Finds the messages that a loop sends again and again. Only their copies are bounded: all others are counted exactly. */
export class Resends {
  readonly #robots: readonly RobotGraph[];
  readonly #most: number;
  readonly #bounded = new Map<string, Parcel>();
  /** For each route with no such loop so far, the copies and the size of its sender's graph when that was last asked. */
  readonly #asked = new Map<string, { copies: number; size: number }>();

  constructor(robots: readonly RobotGraph[], most: number) {
    this.#robots = robots;
    this.#most = most;
  }

  /** Whether so many copies are too many. `isRepeated` is for a link that repeats the message by itself. */
  isPastBound(parcel: Parcel, copies: number, isRepeated = false): boolean {
    if (copies <= this.#most) return false;
    const route = routeOf(parcel);
    if (isRepeated || this.#bounded.has(route) || this.#isResent(parcel, copies)) this.#bounded.set(route, parcel);
    return this.#bounded.has(route);
  }

  get assumptions(): string[] {
    const copies = this.#most === 1 ? '1 copy is' : `${this.#most} copies are`;
    return [...this.#bounded.values()].map(
      ({ from, to, event }) =>
        `${from} repeats "${event}" to ${to}, of which at most ${copies} in flight at once, and as many in a mailbox`,
    );
  }

  #isResent(parcel: Parcel, copies: number): boolean {
    const route = routeOf(parcel);
    const { states, size } = this.#robots.find(({ logic }) => logic.name === parcel.from) as RobotGraph;
    const last = this.#asked.get(route);
    if (last && copies <= last.copies && size < last.size * 1.1) return false;
    this.#asked.set(route, { copies: Math.max(copies, last?.copies ?? 0), size });
    const isUnprompted = ({ move }: Successor): boolean =>
      move.kind !== 'arrives' ||
      copies > MOST_ECHOES ||
      !isLetter(move.parcel) ||
      this.#bounded.has(routeOf(move.parcel));
    const sends = (outcome: Successor): boolean =>
      isUnprompted(outcome) && outcome.sent.some((each) => routeOf(each) === route);
    return states.some((from) =>
      from.outcomes.some((outcome) => sends(outcome) && leadsTo(outcome.to, from, isUnprompted)),
    );
  }
}

function leadsTo(start: Local | undefined, end: Local, isWay: (outcome: Successor) => boolean): boolean {
  const reached = new Set([start]);
  for (const local of reached) {
    if (local === end) return true;
    for (const outcome of local?.outcomes ?? []) if (isWay(outcome)) reached.add(outcome.to);
  }
  return false;
}
