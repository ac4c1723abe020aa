import type { Assumption, Situation } from '../../language/claims.ts';
import { variablesRead } from '../../language/claims.ts';
import { Widening } from './data/widening.ts';
import { type Choice, type Effect, Effects } from './effects.ts';
import { type Exit, InFlight, LONGEST_QUEUE } from './in-flight.ts';
import type { Lessons } from './lessons.ts';
import type { Team } from './load-team.ts';
import { Names } from './names.ts';
import { Resends } from './resends.ts';
import { logicsOf } from './robot/robot-logic.ts';
import { type Local, RobotGraph } from './robot-graph.ts';
import type { Parcel } from './step.ts';

/** What can become of a plain message: nothing, its loss, or its loss and its repetition. */
export const LINK_KINDS = ['reliable', 'lossy', 'duplicating'] as const;
export type LinkKind = (typeof LINK_KINDS)[number];

/** `row` is good only during the call, and is absent where the model cannot follow. */
export type Visit = (row: Int32Array | undefined, effect: Effect) => void;

/** For rows this short, a loop is faster than `set`. */
function copy(from: Int32Array, to: Int32Array): void {
  for (let index = 0; index < to.length; index++) to[index] = from[index] as number;
}

/** The steps of a whole team. A team's state is a row of integers: each robot's state, and then what is in flight to each. */
export class TeamGraph {
  readonly robots: readonly RobotGraph[];
  readonly effects: readonly Effects[];
  readonly inFlight: readonly InFlight[];
  readonly indexOf: ReadonlyMap<string, number>;
  readonly width: number;
  readonly link: LinkKind;
  readonly lessons: Lessons;
  readonly widening: Widening;
  readonly resends: Resends;
  /** The mission's assumptions that have ruled out a step. */
  readonly used = new Set<Assumption>();
  readonly #shared: Team['plan']['shared'];
  readonly #next: Int32Array;
  readonly #crowded = new Map<string, boolean>();

  constructor(team: Team, link: LinkKind, copies: number, lessons: Lessons) {
    const { claims, robots } = team.plan;
    const { assumptions = [], goals = [], rules = [] } = claims ?? {};
    const names = robots.map(({ name }) => name);
    const claimed = new Set(names.flatMap((robot) => variablesRead(claims, robot).map(({ name }) => name)));
    for (const name of claimed) lessons.decisive.add(name);
    lessons.takeIn();
    const barred = [...assumptions, ...goals.flatMap(({ assuming, evenIf }) => [...assuming, ...evenIf])].flatMap(
      ({ never }) => never,
    );
    const barredOf = (own: string) => new Set(barred.flatMap(({ robot, name }) => (robot === own ? name : [])));
    const anyName = new Names(names);

    this.#shared = team.plan.shared;
    this.link = link;
    this.lessons = lessons;
    this.widening = new Widening(lessons, claimed, (text) => anyName.anonymous(text).shape);
    this.robots = logicsOf(team, lessons, this.widening).map(
      (logic) => new RobotGraph(logic, lessons, barredOf(logic.name)),
    );
    this.resends = new Resends(this.robots, copies);
    this.inFlight = names.map((name) => new InFlight(name, this.resends));
    this.indexOf = new Map(names.map((name, index) => [name, index]));
    const settings = { assumptions, duplicates: link === 'duplicating', keepsLoops: rules.length > 0 };
    this.effects = this.robots.map((graph) => new Effects(graph, { ...this, ...settings }));
    this.width = 2 * names.length;
    this.#next = new Int32Array(this.width);
  }

  local(row: Int32Array, robot: number): Local {
    return this.robots[robot]?.states[row[robot] as number] as Local;
  }

  holds(situation: Situation, row: Int32Array): boolean {
    const localOf = (robot: string): Local => this.local(row, this.indexOf.get(robot) as number);
    return situation(
      (robot, name) => localOf(robot).names.has(name),
      (robot, name) => localOf(robot).values[name],
    );
  }

  /** Each state that the team can start in, with how each robot starts. */
  starts(): { row: Int32Array; effects: Effect[] }[] {
    let starts = [{ row: new Int32Array(this.width), effects: [] as Effect[] }];
    for (const [robot, table] of this.effects.entries()) {
      const [effects, earlier] = [table.ofStart(), starts];
      starts = [];
      for (const start of earlier)
        this.#apply(start.row, robot, this.#inFlightTo(start.row, robot), effects, (row, effect) => {
          if (row) starts.push({ row: row.slice(), effects: [...start.effects, effect] });
        });
    }
    return starts;
  }

  /** Visits each step that can follow. */
  expand(row: Int32Array, visit: Visit): void {
    for (let robot = 0; robot < this.robots.length; robot++) {
      this.expandOwn(row, robot, visit);
      if (this.#inFlightTo(row, robot) !== 0) this.#expandLink(row, robot, visit);
    }
  }

  /** Those of one robot that are not a message's arrival or loss. */
  expandOwn(row: Int32Array, robot: number, visit: Visit): void {
    const [local, table] = [this.local(row, robot), this.effects[robot] as Effects];
    for (const choice of table.choicesAt(local)) {
      if (choice.effects?.length === 0 || !this.#isAllowed(choice, row, robot)) continue;
      this.#apply(row, robot, this.#inFlightTo(row, robot), table.ofChoice(local, choice), visit);
    }
  }

  /** Only the arrival of one message. */
  expandArrival(row: Int32Array, robot: number, { rest, item }: Exit, visit: Visit): void {
    this.#apply(row, robot, rest, (this.effects[robot] as Effects).ofArrival(this.local(row, robot), item), visit);
  }

  #expandLink(row: Int32Array, robot: number, visit: Visit): void {
    const [local, table, inFlight] = [
      this.local(row, robot),
      this.effects[robot] as Effects,
      this.#inFlightTo(row, robot),
    ];
    for (const { item, rest, canBeLost } of (this.inFlight[robot] as InFlight).exits(inFlight)) {
      const effects = table.ofArrival(local, item);
      this.#apply(row, robot, rest, effects, visit);
      if (this.link === 'reliable' || !canBeLost) continue;
      if (this.link === 'duplicating' && !item.parcel.kind) this.#apply(row, robot, inFlight, effects, visit);
      copy(row, this.#next);
      this.#next[this.robots.length + robot] = rest;
      visit(this.#next, table.ofLoss(item));
    }
  }

  #inFlightTo(row: Int32Array, robot: number): number {
    return row[this.robots.length + robot] as number;
  }

  #apply(row: Int32Array, robot: number, inFlight: number, effects: readonly Effect[], visit: Visit): void {
    const next = this.#next;
    for (const effect of effects) {
      copy(row, next);
      next[robot] = effect.to;
      next[this.robots.length + robot] = inFlight;
      if (effect.to < 0) visit(undefined, effect);
      else if (effect.posts.length === 0) visit(next, effect);
      else if (!this.#mustWait(row, robot, effect)) this.#post(effect, robot, 0, visit);
    }
  }

  /** A loop that resends what cannot be lost waits until some of its copies have got through. */
  #mustWait(row: Int32Array, sender: number, { step, posts }: Effect): boolean {
    if (step.kind === 'arrives') return false;
    for (const { receiver, item } of posts) {
      const { parcel } = item;
      if (parcel.kind !== 'confirmed' && parcel.kind !== 'meeting') continue;
      const key = `${receiver} ${item.id} ${row[this.robots.length + receiver]} ${row[this.robots.length + sender]}`;
      if (!this.#crowded.has(key)) {
        const isCopy = ({ from, event }: Parcel): boolean => from === parcel.from && event === parcel.event;
        const isReceipt = ({ kind, from, event }: Parcel): boolean =>
          kind === 'receipt' && from === parcel.to && event === parcel.event;
        const copies = [
          ...this.#parcelsTo(row, receiver).filter(isCopy),
          ...this.#parcelsTo(row, sender).filter(isReceipt),
        ];
        this.#crowded.set(key, this.resends.isPastBound(parcel, copies.length + 1));
      }
      if (this.#crowded.get(key)) return true;
    }
    return false;
  }

  #parcelsTo(row: Int32Array, robot: number): Parcel[] {
    return (this.inFlight[robot] as InFlight).parcels(this.#inFlightTo(row, robot));
  }

  #post(effect: Effect, sender: number, index: number, visit: Visit): void {
    const post = effect.posts[index];
    if (!post) return void visit(this.#next, effect);
    const { kind, to, ticket } = post.item.parcel;
    // Word that the request is withdrawn is ahead of any new one, so this reply is to the old one.
    const isStale = (other: Parcel): boolean =>
      other.kind === 'withdrawn' && other.from === to && other.ticket === ticket;
    if (kind === 'reply' && this.#parcelsTo(this.#next, sender).some(isStale))
      return void this.#post(effect, sender, index + 1, visit);

    const column = this.robots.length + post.receiver;
    const before = this.#next[column] as number;
    const sets = (this.inFlight[post.receiver] as InFlight).add(before, post.item);
    for (const set of sets) {
      this.#next[column] = set;
      this.#post(effect, sender, index + 1, visit);
    }
    this.#next[column] = before;
    if (sets.length > 0) return;
    const cause = `over ${LONGEST_QUEUE} confirmed messages can wait to reach ${to}, so it cannot bound them`;
    this.robots[sender]?.logic.notes.markIncomplete(cause);
    visit(undefined, effect);
  }

  #isFull(thing: string, row: Int32Array, asker: number): boolean {
    const holders = this.robots.filter((_, robot) => robot !== asker && this.local(row, robot).holds.includes(thing));
    return holders.length >= (this.#shared?.things[thing]?.capacity ?? 1);
  }

  #isAllowed({ assumptions, peer, things }: Choice, row: Int32Array, robot: number): boolean {
    for (const thing of things) if (this.#isFull(thing, row, robot)) return false;
    if (peer >= 0 && this.local(row, peer).ending === 'success') return false;
    for (const assumption of assumptions) {
      if (assumption.unless && this.holds(assumption.unless, row)) continue;
      this.used.add(assumption);
      return false;
    }
    return true;
  }
}
