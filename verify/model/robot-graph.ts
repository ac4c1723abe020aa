import type { Lessons } from './lessons.ts';
import { SOME_TIME } from './robot/manual-clock.ts';
import type { RobotLogic } from './robot/robot-logic.ts';
import { type Control, type Result, RobotSteps } from './robot/robot-steps.ts';
import { happeningOf, type Move, type RobotStatus } from './step.ts';
import { Zone } from './zone.ts';

/** One state of one robot. */
export interface Local extends RobotStatus {
  readonly id: number;
  readonly control: Control;
  readonly zone: Zone;
  /** The state from which it was first reached. */
  readonly parent: Local | undefined;
  readonly moves: readonly Move[];
  /** What has been found to follow it. */
  readonly outcomes: Successor[];
}

export interface Successor extends Omit<Result, 'to'> {
  readonly move: Move;
  /** Absent if the model cannot follow. */
  readonly to: Local | undefined;
}

const MICROSECONDS = 1e6;

/** The states of one robot, with its timers in their order, found as they are asked for. */
export class RobotGraph {
  readonly logic: RobotLogic;
  readonly steps: RobotSteps;
  readonly states: Local[] = [];
  /** How many outcomes have been found. */
  size = 0;
  readonly #byControl = new Map<Control, Local[]>();
  readonly #barred: ReadonlySet<string | undefined>;

  /** `barred` names what assumptions can rule out. Such a timer has no place in the order, or it would hold up time. */
  constructor(logic: RobotLogic, lessons: Lessons, barred: ReadonlySet<string>) {
    this.logic = logic;
    this.steps = new RobotSteps(logic, lessons);
    this.#barred = barred;
  }

  /** Each way in which a move can turn out. Without `from`, the move is the start. */
  outcomes(from: Local | undefined, move: Move): Successor[] {
    const control = from?.control ?? this.steps.first;
    const key = control.timers.size > 0 ? JSON.stringify(move) : '';
    const before = (from?.zone ?? Zone.EMPTY).ringing(key, control.timers.get(key) ?? false);
    const outcomes = this.steps.results(control, move).map((result) => {
      const { to, timers } = result;
      const known = timers.filter(({ seconds, move }) => seconds < SOME_TIME && !this.#barred.has(happeningOf(move)));
      const started = known.map(({ key, seconds }) => ({ key, length: Math.round(seconds * MICROSECONDS) }));
      const isKept = (timer: string): boolean =>
        Boolean(to?.timers.has(timer)) && !timers.some(({ key }) => key === timer);
      return { ...result, move, to: to && this.#local(to, before.after(isKept, started), from) };
    });
    from?.outcomes.push(...outcomes);
    this.size += outcomes.length;
    return outcomes;
  }

  /** A zone that an earlier one includes is taken as that one, and a long loop gets one zone for all its rounds. */
  #local(control: Control, reached: Zone, parent: Local | undefined): Local {
    const alike = this.#byControl.get(control) ?? [];
    const known = alike.find(({ zone }) => zone.includes(reached));
    if (known && !reached.includes(known.zone))
      this.logic.notes.assume(
        'timers that overlap may run out in any order that they could at another visit to that state',
      );
    if (known) return known;
    let earlier = alike.length > 0 ? parent : undefined;
    while (earlier && earlier.control !== control) earlier = earlier.parent;
    const accelerated = earlier && reached.accelerated(earlier.zone);
    if (accelerated)
      this.logic.notes.assume('a loop that runs under a much longer timer may take any number of rounds');
    const zone = accelerated ?? reached;
    const canHappen = (move: Move): boolean => {
      const key = zone.timers.length > 1 ? JSON.stringify(move) : '';
      return zone.canRing(key, control.timers.get(key) ?? false);
    };
    const moves = control.moves.filter(canHappen);
    const local = { ...control.status, id: this.states.length, control, zone, parent, moves, outcomes: [] };
    this.#byControl.set(control, [...alike, local]);
    this.states.push(local);
    return local;
  }
}
