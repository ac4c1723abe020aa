import { PEER_LOST } from '../../core/contracts/talk.ts';
import type { Assumption, Situation } from '../../language/claims.ts';
import { InFlight, LONGEST_QUEUE, type Numbered } from './in-flight.ts';
import type { Team } from './load-team.ts';
import { type Local, RobotGraph } from './robot-graph.ts';
import { logicsOf } from './robot-logic.ts';
import { happeningOf, type Move, type Parcel, type Step } from './step.ts';

export type LinkKind = 'reliable' | 'lossy';

/** One way in which a move turns out, ready to be applied to a row. */
export interface Effect {
  readonly step: Step;
  readonly sent: readonly Parcel[];
  /** The robot's next state, or -1 where the model cannot follow. */
  readonly to: number;
  readonly posts: readonly { readonly receiver: number; readonly item: Numbered }[];
  /** Whether a fault begins with it. */
  readonly isFault: boolean;
}

/** `row` is good only during the call, and is absent where the model cannot follow. */
export type Visit = (row: Int32Array | undefined, effect: Effect) => void;

/** Moves that are allowed or ruled out together. */
interface Choice {
  readonly moves: Move[];
  readonly assumptions: readonly Assumption[];
  /** For the loss of a peer, which one. A peer that has finished is not missed. */
  readonly peer: number;
  effects: readonly Effect[] | undefined;
}

const isAlwaysAllowed = ({ assumptions, peer }: Choice): boolean => assumptions.length === 0 && peer < 0;

/** For rows this short, a loop is faster than `set`. */
function copy(from: Int32Array, to: Int32Array): void {
  for (let index = 0; index < to.length; index++) to[index] = from[index] as number;
}

/**
 * The steps of a whole team. A team's state is a row of integers: each robot's state, and then what is in flight to
 * each. What a move does to one robot is worked out once, so that a step of the team is a few look-ups.
 */
export class TeamGraph {
  readonly robots: readonly RobotGraph[];
  readonly width: number;
  /** The mission's assumptions that have ruled out a step. */
  readonly used = new Set<Assumption>();
  readonly #indexOf: ReadonlyMap<string, number>;
  readonly #assumptions: readonly Assumption[];
  readonly #isLossy: boolean;
  readonly #inFlightSets: readonly InFlight[];
  readonly #choices: (readonly Choice[] | undefined)[][];
  readonly #arrivals: (readonly Effect[] | undefined)[][][];
  readonly #losses: Effect[][];
  readonly #next: Int32Array;

  constructor(team: Team, link: LinkKind) {
    this.robots = logicsOf(team).map((logic) => new RobotGraph(logic));
    this.width = 2 * this.robots.length;
    this.#indexOf = new Map(this.robots.map(({ logic }, index) => [logic.name, index]));
    this.#assumptions = team.plan.claims?.assumptions ?? [];
    this.#isLossy = link === 'lossy';
    this.#inFlightSets = this.robots.map(() => new InFlight());
    this.#choices = this.robots.map(() => []);
    this.#arrivals = this.robots.map(() => []);
    this.#losses = this.robots.map(() => []);
    this.#next = new Int32Array(this.width);
  }

  local(row: Int32Array, robot: number): Local {
    return this.robots[robot]?.states[row[robot] as number] as Local;
  }

  holds(situation: Situation, row: Int32Array): boolean {
    return situation((robot, name) => this.local(row, this.#indexOf.get(robot) as number).names.has(name));
  }

  /** Each state that the team can start in, with how each robot starts. */
  starts(): { row: Int32Array; effects: Effect[] }[] {
    let starts = [{ row: new Int32Array(this.width), effects: [] as Effect[] }];
    for (const robot of this.robots.keys()) {
      const effects = this.#effectsOf(robot, undefined, { kind: 'start' });
      const earlier = starts;
      starts = [];
      for (const start of earlier)
        this.#apply(start.row, robot, start.row[this.robots.length + robot] as number, effects, (row, effect) => {
          if (row) starts.push({ row: row.slice(), effects: [...start.effects, effect] });
        });
    }
    return starts;
  }

  /** Visits each step that can follow. */
  expand(row: Int32Array, visit: Visit): void {
    const count = this.robots.length;
    for (let robot = 0; robot < count; robot++) {
      const local = this.local(row, robot);
      const inFlight = row[count + robot] as number;
      for (const choice of this.#choicesOf(robot, local)) {
        if (choice.effects?.length === 0 || !this.#isAllowed(choice, row)) continue;
        choice.effects ??= this.#changesBy(robot, local, choice.moves);
        this.#apply(row, robot, inFlight, choice.effects, visit);
      }
      if (inFlight === 0) continue;
      for (const { item, rest, canBeLost } of (this.#inFlightSets[robot] as InFlight).exits(inFlight)) {
        this.#apply(row, robot, rest, this.#arrivalOf(robot, local, item), visit);
        if (!this.#isLossy || !canBeLost) continue;
        copy(row, this.#next);
        this.#next[count + robot] = rest;
        visit(this.#next, this.#lossOf(robot, item));
      }
    }
  }

  #apply(row: Int32Array, robot: number, inFlight: number, effects: readonly Effect[], visit: Visit): void {
    const next = this.#next;
    for (const effect of effects) {
      copy(row, next);
      next[robot] = effect.to;
      next[this.robots.length + robot] = inFlight;
      if (effect.to < 0) visit(undefined, effect);
      else if (effect.posts.length === 0) visit(next, effect);
      else this.#post(effect, 0, visit);
    }
  }

  #post(effect: Effect, index: number, visit: Visit): void {
    const post = effect.posts[index];
    if (!post) return void visit(this.#next, effect);
    const column = this.robots.length + post.receiver;
    const before = this.#next[column] as number;
    const inFlightSets = (this.#inFlightSets[post.receiver] as InFlight).add(before, post.item);
    for (const inFlight of inFlightSets) {
      this.#next[column] = inFlight;
      this.#post(effect, index + 1, visit);
    }
    this.#next[column] = before;
    if (inFlightSets.length > 0) return;
    const { from, to } = post.item.parcel;
    const sender = this.robots[this.#indexOf.get(from) as number];
    sender?.logic.notes.markIncomplete(
      `over ${LONGEST_QUEUE} confirmed messages can wait to reach ${to}, so it cannot bound them`,
    );
    visit(undefined, effect);
  }

  #isAllowed({ assumptions, peer }: Choice, row: Int32Array): boolean {
    if (peer >= 0 && this.local(row, peer).ending === 'success') return false;
    for (const assumption of assumptions) {
      if (assumption.unless && this.holds(assumption.unless, row)) continue;
      this.used.add(assumption);
      return false;
    }
    return true;
  }

  #choicesOf(robot: number, local: Local): readonly Choice[] {
    const table = this.#choices[robot] as (readonly Choice[] | undefined)[];
    const known = table[local.id];
    if (known) return known;
    const own = this.robots[robot]?.logic.name;
    const choices: Choice[] = [];
    for (const move of local.moves) {
      const bars = ({ never }: Assumption) =>
        never.some(({ robot, name }) => robot === own && name === happeningOf(move));
      const peer = move.kind === 'peer' && move.event === PEER_LOST ? this.#indexOf.get(move.from) : undefined;
      const choice = {
        moves: [move],
        assumptions: this.#assumptions.filter(bars),
        peer: peer ?? -1,
        effects: undefined,
      };
      const last = choices.at(-1);
      if (last && isAlwaysAllowed(last) && isAlwaysAllowed(choice)) last.moves.push(move);
      else choices.push(choice);
    }
    table[local.id] = choices;
    return choices;
  }

  #changesBy(robot: number, local: Local, moves: readonly Move[]): Effect[] {
    const effects = moves.flatMap((move) => this.#effectsOf(robot, local, move));
    return effects.filter(({ to, posts }) => to !== local.id || posts.length > 0);
  }

  #arrivalOf(robot: number, local: Local, { id, parcel }: Numbered): readonly Effect[] {
    const tables = this.#arrivals[robot] as (readonly Effect[] | undefined)[][];
    const table = tables[local.id] ?? [];
    tables[local.id] = table;
    table[id] ??= this.#effectsOf(robot, local, { kind: 'arrives', parcel });
    return table[id];
  }

  #lossOf(robot: number, { id, parcel }: Numbered): Effect {
    const table = this.#losses[robot] as Effect[];
    table[id] ??= { step: { robot: parcel.to, kind: 'lost', parcel }, sent: [], posts: [], to: 0, isFault: false };
    return table[id];
  }

  /** An event that was taken for the environment's would make up for every loss of the message. */
  #checkForeseen({ event, to, kind }: Parcel, { logic }: RobotGraph, receiver: number): void {
    const isMessage = kind === undefined || kind === 'confirmed' || kind === 'request';
    if (isMessage && this.robots[receiver]?.logic.environment.events.some((free) => free.event === event))
      logic.notes.markIncomplete(
        `it sends "${event}" to ${to} in a way that the files do not show. Use a plain "send" action`,
      );
  }

  #effectsOf(robot: number, from: Local | undefined, move: Move): Effect[] {
    const graph = this.robots[robot] as RobotGraph;
    return graph.outcomes(from, move).map(({ to, sent, choices }) => {
      const posts = sent.map((parcel) => {
        const receiver = this.#indexOf.get(parcel.to) as number;
        this.#checkForeseen(parcel, graph, receiver);
        return { receiver, item: (this.#inFlightSets[receiver] as InFlight).number(parcel) };
      });
      const step = { robot: graph.logic.name, ...move, ...(Object.keys(choices).length > 0 && { choices }) };
      return { step, sent, posts, to: to?.id ?? -1, isFault: Boolean(to?.isFaulty && !from?.isFaulty) };
    });
  }
}
