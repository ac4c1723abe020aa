import { hasUnknown } from '../data/unknown.ts';
import type { Lessons } from '../lessons.ts';
import type { Choices, Move, Parcel, RobotStatus } from '../step.ts';
import { AwaitedEvents } from './awaited-events.ts';
import type { Execution } from './execution.ts';
import type { Alarm } from './manual-clock.ts';
import type { PureRun } from './pure-machine.ts';
import { PureMachines } from './pure-machines.ts';
import type { RobotLogic } from './robot-logic.ts';
import { capture, restore, type Snapshot } from './snapshot.ts';

/** Past these, a robot's data is taken to grow without end. */
const [MOST_STATES, LONGEST_REPLAY] = [200_000, 500];
/** At each so many states, a robot's data is looked at for whether to follow it less closely. */
const MANY_STATES = 1000;
const MOST_OUTCOMES = 4096;
const MOST_IN_AN_INSTANT = 10_000;

/** One state of one robot, whatever time is left on its timers. */
export interface Control {
  readonly key: string;
  readonly status: RobotStatus;
  readonly moves: readonly Move[];
  /** The timers that are set, by key, each with whether it is polled. */
  readonly timers: ReadonlyMap<string, boolean>;
  /** The messages that wait in its mailboxes. */
  readonly letters: readonly Pick<Parcel, 'from' | 'event'>[];
  /** Whether a machine, a request or a meeting would act on a teammate's message. */
  readonly isListening: boolean;
  /** Whether a state that one of its machines is in has any transition on an event. */
  readonly hasTransitions: boolean;
  /** The events that it could still act on. `*` is any. */
  readonly heeded: ReadonlySet<string>;
  /** How it was first reached. Without a snapshot, that is done again to get back to it. */
  readonly origin: { readonly from: Control; readonly move: Move; readonly choices: Choices } | undefined;
  readonly snapshot: Snapshot | undefined;
  /** How many steps it is from a snapshot. */
  readonly depth: number;
  /** By move, as far as they have been asked for. */
  readonly results: Map<string, readonly Result[]>;
}

/** One way in which a move turns out. */
export interface Result {
  /** Absent if the model cannot follow. */
  readonly to: Control | undefined;
  readonly sent: readonly Parcel[];
  readonly choices: Choices;
  readonly timers: readonly Pick<Alarm, 'key' | 'move' | 'seconds'>[];
  /** The paths of the skills that it starts. */
  readonly skills: readonly string[];
  readonly hasListened: boolean;
}

/** What each move does to one robot, found by running its logic. */
export class RobotSteps {
  readonly logic: RobotLogic;
  readonly machines: PureMachines;
  /** Before its start. */
  readonly first: Control;
  readonly #lessons: Lessons;
  readonly #byKey = new Map<string, Control>();
  readonly #heeded: AwaitedEvents;
  #execution: Execution<PureRun>;
  /** Where the execution is, if it has not been cut off. */
  #at: Control | undefined;

  constructor(logic: RobotLogic, lessons: Lessons) {
    const { name, notes, environment } = logic;
    this.logic = logic;
    this.#lessons = lessons;
    this.#heeded = new AwaitedEvents(logic.plan.tasks);
    this.machines = new PureMachines(notes, (event) => {
      if (environment.events.some((free) => free.event === event)) lessons.addEvent(name, event);
    });
    this.#execution = logic.execute(this.machines.start);
    this.first = this.#control(undefined) as Control;
    this.#at = this.first;
  }

  get controls(): Iterable<Control> {
    return this.#byKey.values();
  }

  /** Each way in which a move can turn out. Throws `Outdated` if that teaches the search something. */
  results(from: Control, move: Move): readonly Result[] {
    const key = JSON.stringify(move);
    if (!from.results.has(key)) from.results.set(key, this.#explore(from, move));
    this.#lessons.check();
    return from.results.get(key) as Result[];
  }

  #explore(from: Control, move: Move): Result[] {
    const { notes } = this.logic;
    const found: Result[] = [];
    const untried: Choices[] = [{}];
    for (let given = untried.pop(); given && found.length <= MOST_OUTCOMES; given = untried.pop()) {
      this.#reach(from);
      this.#play(move, given);
      const choices: Record<string, unknown> = {};
      for (const [question, { options, answer }] of notes.asked) {
        if (!Object.hasOwn(given, question))
          for (const other of options.slice(1)) untried.push({ ...choices, [question]: other });
        choices[question] = answer;
      }
      if (found.length === MOST_OUTCOMES) notes.cut(`one step can turn out in over ${MOST_OUTCOMES} ways`);
      this.#at = notes.isCut ? undefined : this.#control({ from, move, choices });
      const { talk, clock, stubs } = this.#execution;
      const timers = clock.started.map(({ key, move, seconds }) => ({ key, move, seconds }));
      found.push({
        to: this.#at,
        sent: [...talk.sent],
        choices,
        timers,
        skills: [...stubs.begun],
        hasListened: notes.hasListened,
      });
    }
    return found;
  }

  #reach(control: Control): void {
    if (this.#at === control) return;
    if (!this.#at) this.#execution = this.logic.execute(this.machines.start);
    const steps: NonNullable<Control['origin']>[] = [];
    let base = control;
    for (; !base.snapshot && base.origin; base = base.origin.from) steps.unshift(base.origin);
    restore(this.#execution, base.snapshot as Snapshot, this.machines);
    for (const { move, choices } of steps) this.#play(move, choices);
  }

  #play(move: Move, choices: Choices): void {
    const { notes } = this.logic;
    const execution = this.#execution;
    notes.begin(choices);
    if (!execution.begin(move)) notes.cut('it does not do the same when it is run again');
    for (let count = 0; !notes.isCut && execution.clock.runNext(); count++)
      if (count === MOST_IN_AN_INSTANT) notes.cut('it runs in a circle without letting time pass');
    execution.talk.endStep();
  }

  #heededNow(): readonly string[] {
    const { activeTrees, machines } = this.#execution;
    const snapshotAt = (path: string) => machines.find((machine) => machine.path === path)?.run.snapshot;
    if (!this.logic.environment.isAddressed) return [];
    return activeTrees.flatMap(({ root }) => this.#heeded.below(root, snapshotAt));
  }

  #control(origin: Control['origin']): Control | undefined {
    const { notes, environment } = this.logic;
    const execution = this.#execution;
    const { key, snapshot } = capture(execution);
    const known = this.#byKey.get(key);
    const depth = snapshot ? 0 : (origin?.from.depth ?? 0) + 1;
    if (!known && (this.#byKey.size >= MOST_STATES || depth > LONGEST_REPLAY))
      notes.cut('its data keeps growing, so it cannot bound it. Look for a counter or a list with no limit');
    for (const [name, value] of Object.entries(execution.variables.values))
      if (hasUnknown(value)) notes.cut(`a claim reads "${name}", which comes from outside or has no bound`);
    if (notes.isCut || known) return notes.isCut ? undefined : known;

    const { clock, stubs, machines, activeTrees } = execution;
    const nodes = machines.flatMap(({ run }) => run.snapshot?._nodes ?? []);
    const control = {
      key,
      origin,
      snapshot,
      depth,
      results: new Map(),
      status: execution.robotStatus(),
      moves: execution.moves(),
      timers: new Map([...clock.alarms].map(([name, { isPolled = false }]) => [name, isPolled])),
      letters: [...new Map(activeTrees.map((tree) => [tree.mailbox, tree.letters])).values()].flat(),
      hasTransitions: nodes.some(({ transitions }) => transitions.size > 0),
      heeded: new Set(snapshot ? this.#heededNow() : ['*']),
      isListening:
        [...stubs.running.values()].some(({ subscriber }) => !subscriber) ||
        nodes.some(({ always, transitions }) => always || [...transitions.keys()].some(environment.isSent)),
    };
    this.#byKey.set(key, control);
    if (this.#byKey.size % MANY_STATES === 0) notes.widening.coarsen();
    return control;
  }
}
