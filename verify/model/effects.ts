import { PEER_LOST } from '../../core/contracts/talk.ts';
import type { Assumption } from '../../language/claims.ts';
import type { InFlight, Numbered } from './in-flight.ts';
import type { Lessons } from './lessons.ts';
import type { Resends } from './resends.ts';
import type { Local, RobotGraph } from './robot-graph.ts';
import { happeningOf, isLetter, type Move, type Parcel, type Step } from './step.ts';

/** One way in which a move turns out, ready to be applied to a row. */
export interface Effect {
  readonly step: Step;
  readonly sent: readonly Parcel[];
  /** The robot's next state, or -1 where the model cannot follow. */
  readonly to: number;
  readonly posts: readonly { readonly receiver: number; readonly item: Numbered }[];
  /** Whether a fault begins with it. */
  readonly isFault: boolean;
  /** The skills that it starts, by path, and the timers that it sets, as their moves. */
  readonly begun: { readonly skills: readonly string[]; readonly timers: readonly Move[] };
}

/** Moves that are allowed or ruled out together. */
export interface Choice {
  readonly moves: Move[];
  readonly assumptions: readonly Assumption[];
  /** For the loss of a peer, which one. A peer that has finished is not missed. */
  readonly peer: number;
  /** For a grant, the shared things that must have room. */
  readonly things: readonly string[];
  effects: readonly Effect[] | undefined;
}

/** What one robot's effects need to know of the rest. */
interface TeamFacts {
  readonly robots: readonly RobotGraph[];
  readonly inFlight: readonly InFlight[];
  readonly indexOf: ReadonlyMap<string, number>;
  readonly assumptions: readonly Assumption[];
  readonly resends: Resends;
  readonly lessons: Lessons;
  readonly duplicates: boolean;
  /** Whether a move that changes nothing is a step, as it must be where fairness is judged. */
  readonly keepsLoops: boolean;
}

export const isAlwaysAllowed = ({ assumptions, peer, things }: Choice): boolean =>
  assumptions.length === 0 && peer < 0 && things.length === 0;

/** What each move does to one robot and to the link. Each is worked out once, so a step of the team is a few look-ups. */
export class Effects {
  /** Whether it has sent a plain message. */
  hasSentPlain = false;
  readonly #graph: RobotGraph;
  readonly #team: TeamFacts;
  readonly #choices: (readonly Choice[] | undefined)[] = [];
  readonly #arrivals: (readonly Effect[] | undefined)[][] = [];
  readonly #losses: Effect[] = [];

  constructor(graph: RobotGraph, team: TeamFacts) {
    this.#graph = graph;
    this.#team = team;
  }

  ofStart(): Effect[] {
    return this.#ofMove(undefined, { kind: 'start' });
  }

  choicesAt(local: Local): readonly Choice[] {
    this.#choices[local.id] ??= this.#grouped(local.moves);
    return this.#choices[local.id] as readonly Choice[];
  }

  ofChoice(local: Local, choice: Choice): readonly Effect[] {
    const isStep = ({ to, posts, step }: Effect): boolean =>
      to !== local.id || posts.length > 0 || (this.#team.keepsLoops && step.kind !== 'tick');
    choice.effects ??= choice.moves.flatMap((move) => this.#ofMove(local, move)).filter(isStep);
    return choice.effects;
  }

  ofArrival(local: Local, item: Numbered): readonly Effect[] {
    const table = this.#arrivals[local.id] ?? [];
    this.#arrivals[local.id] = table;
    table[item.id] ??= this.#arriving(local, item);
    return table[item.id] as readonly Effect[];
  }

  ofLoss({ id, parcel }: Numbered): Effect {
    const nothing = { sent: [], posts: [], to: 0, isFault: false, begun: { skills: [], timers: [] } };
    this.#losses[id] ??= { step: { robot: parcel.to, kind: 'lost', parcel }, ...nothing };
    return this.#losses[id];
  }

  #arriving(local: Local, { parcel, along }: Numbered): Effect[] {
    const { resends, duplicates } = this.#team;
    const copiesOf = ({ from, event }: Parcel): number =>
      local.control.letters.filter((letter) => letter.from === from && letter.event === event).length;
    // A mailbox that is full takes one message at a time.
    if (along?.some((each) => isLetter(each) && resends.isPastBound(each, copiesOf(each) + along.length))) return [];
    const isSurplus = isLetter(parcel) && resends.isPastBound(parcel, copiesOf(parcel) + 1, duplicates && !parcel.kind);
    return this.#ofMove(local, { kind: 'arrives', parcel, ...(along && { along }), ...(isSurplus && { isSurplus }) });
  }

  #grouped(moves: readonly Move[]): Choice[] {
    const { assumptions, indexOf } = this.#team;
    const choices: Choice[] = [];
    for (const move of moves) {
      const bars = ({ never }: Assumption) =>
        never.some(({ robot, name }) => robot === this.#graph.logic.name && name === happeningOf(move));
      const peer = move.kind === 'peer' && move.event === PEER_LOST ? indexOf.get(move.from) : undefined;
      const needs = { peer: peer ?? -1, things: move.kind === 'granted' ? move.things : [] };
      const choice = { moves: [move], assumptions: assumptions.filter(bars), ...needs, effects: undefined };
      const last = choices.at(-1);
      if (last && isAlwaysAllowed(last) && isAlwaysAllowed(choice)) last.moves.push(move);
      else choices.push(choice);
    }
    return choices;
  }

  #ofMove(from: Local | undefined, move: Move): Effect[] {
    const { name: robot } = this.#graph.logic;
    return this.#graph.outcomes(from, move).map(({ to, sent, choices, skills, timers }) => ({
      step: { robot, ...move, ...(Object.keys(choices).length > 0 && { choices }) },
      sent,
      to: to?.id ?? -1,
      posts: sent.flatMap((parcel) => this.#postsOf(parcel)),
      isFault: Boolean(to?.isFaulty && !from?.isFaulty),
      begun: { skills, timers: timers.map((timer) => timer.move) },
    }));
  }

  #postsOf(parcel: Parcel): Effect['posts'] {
    const { robots, inFlight, indexOf, lessons } = this.#team;
    const { from, to, event, kind } = parcel;
    const { environment } = (robots[indexOf.get(to) as number] as RobotGraph).logic;
    // An event that was taken for the environment's would make up for every loss of the message.
    if (isLetter(parcel) && !(environment.isSent(event) && environment.isAddressed)) lessons.addEvent(to, event);
    lessons.check();
    this.hasSentPlain ||= !kind;
    return (kind === 'withdrawn' && from !== to ? [from, to] : [to]).map((name) => {
      const receiver = indexOf.get(name) as number;
      return { receiver, item: (inFlight[receiver] as InFlight).number(parcel) };
    });
  }
}
