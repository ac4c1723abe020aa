import type { Execution } from './execution.ts';
import { type MachineState, type PureRun, pureMachines } from './pure-machine.ts';
import type { RobotLogic } from './robot-logic.ts';
import type { Choices, Move, Parcel, RobotStatus } from './step.ts';
import { keyOf } from './unknown.ts';

/** Past these, a robot's data is taken to grow without end. */
const MOST_STATES = 10_000;
const DEEPEST_FRAME = 500;
const MOST_OUTCOMES = 1024;
const MOST_IN_AN_INSTANT = 10_000;
/** A mailbox fills with messages that no node takes, so an execution is not used for ever. */
const MOST_USES = 50;

/** All of a robot but its machines' own states. It is reached by running again the move that first led to it. */
interface Frame {
  readonly id: number;
  readonly depth: number;
  readonly origin: { readonly from: Local | undefined; readonly move: Move; readonly choices: Choices };
}

/** One state of one robot. */
export interface Local extends RobotStatus {
  readonly id: number;
  readonly frame: Frame;
  readonly machines: readonly (MachineState | undefined)[];
  readonly moves: readonly Move[];
}

export interface Outcome {
  /** Absent if the model cannot follow. */
  readonly to: Local | undefined;
  readonly sent: readonly Parcel[];
  readonly choices: Choices;
}

/** The states of one robot, and what each move does to them, found as they are asked for. */
export class RobotGraph {
  readonly logic: RobotLogic;
  readonly states: Local[] = [];
  /** For each machine, the states that it has entered. */
  readonly entered = new Map<string, Set<string>>();
  readonly #byKey = new Map<string, Local>();
  readonly #frames = new Map<string, Frame>();
  readonly #runner: ReturnType<typeof pureMachines>;
  #live: { readonly execution: Execution<PureRun>; readonly frame: Frame; readonly uses: number } | undefined;

  constructor(logic: RobotLogic) {
    this.logic = logic;
    this.#runner = pureMachines(logic.notes, (machine, state) => {
      this.entered.set(machine, (this.entered.get(machine) ?? new Set<string>()).add(state));
    });
  }

  /** Each way in which a move can turn out. Without `from`, the move is the start. */
  outcomes(from: Local | undefined, move: Move): Outcome[] {
    const { notes } = this.logic;
    const found: Outcome[] = [];
    const untried: Choices[] = [{}];
    for (let given = untried.pop(); given; given = untried.pop()) {
      const uses = this.#live?.uses ?? 0;
      const execution = this.#reach(from);
      this.#play(execution, move, given);
      const choices: Record<string, unknown> = {};
      for (const [question, { options, answer }] of notes.asked) {
        if (!Object.hasOwn(given, question))
          for (const other of options.slice(1)) untried.push({ ...choices, [question]: other });
        choices[question] = answer;
      }
      if (found.length === MOST_OUTCOMES) notes.cut(`one step can turn out in over ${MOST_OUTCOMES} ways`);
      const to = notes.isCut ? undefined : this.#stateOf(execution, { from, move, choices });
      this.#live = to && uses < MOST_USES ? { execution, frame: to.frame, uses: uses + 1 } : undefined;
      if (found.push({ to, sent: [...execution.talk.sent], choices }) > MOST_OUTCOMES) break;
    }
    return found;
  }

  #reach(state: Local | undefined): Execution<PureRun> {
    if (!state) return this.logic.execute(this.#runner);
    let execution = this.#live?.frame === state.frame ? this.#live.execution : undefined;
    if (!execution) {
      const { from, move, choices } = state.frame.origin;
      execution = this.#reach(from);
      this.#play(execution, move, choices);
    }
    for (const [index, { run }] of execution.machines.entries()) run.state = state.machines[index];
    return execution;
  }

  #play(execution: Execution<PureRun>, move: Move, choices: Choices): void {
    const { notes } = this.logic;
    notes.begin(choices);
    if (!execution.begin(move)) notes.cut('it does not do the same when it is run again');
    for (let count = 0; !notes.isCut && execution.clock.runNext(); count++)
      if (count === MOST_IN_AN_INSTANT) notes.cut('it runs in a circle without letting time pass');
    execution.talk.endStep();
  }

  #stateOf(execution: Execution<PureRun>, origin: Frame['origin']): Local | undefined {
    const { notes } = this.logic;
    const { trees, talk, machines, stubs, lostPeers, clock, ending } = execution;
    const text = (value: unknown): string =>
      keyOf(value, (what) => notes.cut(`it keeps ${what}, which cannot be compared`));
    const frameKey = text([
      [ending, ending && execution.robotStatus().error, execution.finals],
      trees.save(),
      machines.map(({ path, run }) => [path, run.heard, [...run.invoked.keys()], [...run.unanswered]]),
      stubs.map(({ scope, skill, inputs, subscriber }) => [
        scope.path,
        subscriber ? skill.outline(inputs).talks : inputs,
      ]),
      [talk.save(ending !== undefined), [...lostPeers].sort(), [...clock.alarms].map(({ seconds }) => seconds)],
    ]);
    const depth = (origin.from?.frame.depth ?? 0) + 1;
    const frame = this.#frames.get(frameKey) ?? { id: this.#frames.size, depth, origin };
    const key = frame.id + text(machines.map(({ run }) => run.state && plainOf(run.state)));
    const known = this.#byKey.get(key);
    if (!known && (this.states.length >= MOST_STATES || frame.depth > DEEPEST_FRAME))
      notes.cut('its data keeps growing, so it cannot bound it. Look for a counter or a list with no limit');
    if (notes.isCut) return undefined;
    if (known) return known;

    const states = machines.map(({ run }) => run.state);
    const local = {
      id: this.states.length,
      frame,
      machines: states,
      moves: execution.moves(),
      ...execution.robotStatus(),
    };
    this.#frames.set(frameKey, frame);
    this.#byKey.set(key, local);
    this.states.push(local);
    return local;
  }
}

function plainOf({ snapshot, timers }: MachineState): unknown {
  const history = Object.entries(snapshot.historyValue).map(([id, nodes]) => [id, nodes.map((node) => node.id)]);
  return [snapshot.value, snapshot.context, history.sort(), [...timers].sort()];
}
