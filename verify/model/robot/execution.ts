import { catchError, finalize, type Observable } from 'rxjs';
import type { AnyMachineSnapshot } from 'xstate';
import { messageOf } from '../../../core/files/problem.ts';
import { EventLog } from '../../../core/kernel/event-log.ts';
import { Handover } from '../../../core/kernel/handover.ts';
import { createRandom } from '../../../core/kernel/random.ts';
import { Robot } from '../../../core/kernel/robot.ts';
import { type Data, TaskFailure, type TaskScope } from '../../../core/kernel/task.ts';
import type { Watch } from '../../../core/kernel/watch.ts';
import { variablesRead } from '../../../language/claims.ts';
import { Variables } from '../../../language/variables.ts';
import type { Machine } from '../../../machines/define-machine.ts';
import { nameOfState, statesIn } from '../../../machines/state-graph.ts';
import type { Blueprint } from '../../../trees/blueprint.ts';
import { defineNode } from '../../../trees/define-node.ts';
import type { Mailbox } from '../../../trees/mailbox.ts';
import type { Blame, NodeHandle } from '../../../trees/node.ts';
import { succeed } from '../../../trees/nodes/results.ts';
import { treeTask } from '../../../trees/tree-task.ts';
import { UNKNOWN } from '../data/unknown.ts';
import type { Move, Parcel, RobotStatus } from '../step.ts';
import { listed } from '../words.ts';
import { optionsOf, type Running, type StubbedLogic } from './enabled-moves.ts';
import type { LiveTree } from './live-tree.ts';
import { LiveTrees } from './live-trees.ts';
import type { MachineRun, MachineRunner } from './machine-run.ts';
import { ManualClock } from './manual-clock.ts';
import { ModelTalk } from './model-talk.ts';
import { Stubs } from './stubs.ts';
import { holdsIn } from './watch-hold.ts';

/** Marks the reason of a machine that has thrown, which is no failure that it declares. */
const THROWN = '\u{FFFC}thrown';
const NOTHING_TO_DO: Blueprint = { definition: succeed, inputs: {}, outputs: {}, children: [] };

/** What a robot holds beside its trees, machines, skills and link. It is replaced and never changed. */
export interface Standing extends Pick<RobotStatus, 'ending' | 'error'> {
  readonly hasStarted: boolean;
  readonly foundPeers: readonly string[];
  /** The final state of each machine that has reached one and has not started again, the latest last. */
  readonly finals: readonly (readonly [machine: string, state: AnyMachineSnapshot['value']])[];
}

/**
 * One robot's logic at work, in which nothing happens unless a move makes it. The trees are the engine's own. Its skills
 * are stubs, and its clock and its link are driven by the search. Its tree outlasts its end, so that it can be put back.
 */
export class Execution<Run extends MachineRun = MachineRun> implements Running {
  readonly clock = new ManualClock();
  readonly log = new EventLog(this.clock);
  readonly trees = new LiveTrees(this.clock);
  readonly handover = new Handover(this.clock);
  readonly stubs: Stubs;
  readonly talk: ModelTalk;
  readonly variables: Variables;
  /** In the order in which they hear a message. */
  readonly machines: { readonly machine: Machine; readonly path: string; readonly run: Run }[] = [];
  readonly logic: StubbedLogic;
  standing: Standing = { hasStarted: false, ending: undefined, error: undefined, foundPeers: [], finals: [] };
  /** While this is set, every node succeeds at once. */
  isDiscarding = false;
  readonly #runner: MachineRunner<Run>;
  #isLocked = false;

  constructor(logic: StubbedLogic, runner: MachineRunner<Run>) {
    const { name: robot, plan, notes } = logic;
    this.logic = logic;
    this.#runner = runner;
    const team = plan.robots.map(({ name }) => name);
    this.talk = new ModelTalk({ robot, team, notes, clock: this.clock, messages: {}, ...plan.team });
    this.stubs = new Stubs(this.clock, notes);
    this.variables = new Variables(variablesRead(plan.claims, robot));
  }

  get ownTree(): LiveTree {
    return this.trees.all[0] as LiveTree;
  }

  /** The trees that a tick or a message can still do something to. */
  get activeTrees(): LiveTree[] {
    return this.trees.all.slice(this.standing.ending ? 1 : 0);
  }

  /** Makes its tree, which then waits for the move `start`. */
  boot(): void {
    const { tree, tasks } = this.logic;
    const definition = defineNode({ name: 'robot', summary: '', kind: 'decorator', tick: (node) => this.#tick(node) });
    const blueprint = { definition, label: '', inputs: {}, outputs: {}, children: [tree?.blueprint ?? NOTHING_TO_DO] };
    const ignore = (): void => undefined;
    const watch: Watch = {
      hold: ignore,
      holdFinal: ignore,
      beforeStep: ignore,
      write: (...written) => this.variables.write(...written),
    };
    const { start } = treeTask({ name: 'robot', blueprint, values: tree?.values, period: Number.POSITIVE_INFINITY });
    const error = (cause: unknown): void => this.logic.notes.cut(`its tree throws between ticks (${messageOf(cause)})`);
    start({ robot: this.#robot(), path: '', handover: this.handover, tasks, watch }, {}).subscribe({ error });
  }

  /** What can happen next, but for a teammate's message. */
  moves(): Move[] {
    return optionsOf(this).map(([move]) => move);
  }

  /** Sets a move off. The rest of its instant is left on the clock. Returns false if it cannot happen now. */
  begin(move: Move): boolean {
    this.clock.beginInstant();
    this.talk.endStep();
    this.talk.sent.length = 0;
    this.stubs.begun.length = 0;
    if (move.kind === 'start') {
      this.standing = { ...this.standing, hasStarted: true };
      this.ownTree.root.wake();
    } else if (move.kind === 'arrives') {
      const { parcel, along = [], isSurplus } = move;
      const mailboxes = new Set(isSurplus ? this.trees.all.map(({ mailbox }) => mailbox) : []);
      for (const mailbox of mailboxes) dropOldest(mailbox, parcel);
      for (const each of [parcel, ...along]) this.talk.receive(each);
    } else {
      const wanted = JSON.stringify(move);
      const [, act] =
        optionsOf(this).find(([option]) => option.kind === move.kind && JSON.stringify(option) === wanted) ?? [];
      act?.();
      return act !== undefined;
    }
    return true;
  }

  robotStatus(): RobotStatus {
    const { ending, error } = this.standing;
    const values = this.machines.flatMap(({ run }) => run.snapshot?.value ?? []);
    const finals = this.standing.finals.map(([, state]) => state);
    const states = (ending ? finals.slice(-1) : values).map(nameOfState);
    const running = this.activeTrees.flatMap((tree) => tree.running);
    const leaves = running.filter(({ children }) => children.length === 0);
    const names = new Set([
      ...[...values, ...finals].flatMap(statesIn),
      ...this.machines.map(({ machine }) => machine.name),
      ...[...this.stubs.running.values()].map(({ skill }) => skill.name),
      ...running.flatMap(({ blueprint }) => blueprint.name ?? []),
    ]);
    const others = leaves.filter(({ path }) => !this.machines.some((machine) => machine.path === path));
    const waits = others.map(({ name, bindings }) => [name, bindings.event?.text ?? []].flat().join(' '));
    // A `finally` holds a skill's failure back until its clean-up is over.
    const isHeldBack = running.some(
      ({ type, memory }) => type === 'finally' && Object(memory).blame?.reason.includes(UNKNOWN),
    );
    const steps = this.logic.plan.shared ? holdsIn(this.activeTrees).map(({ memory }) => memory) : [];
    const holds = steps.flatMap(({ isGranted, things = [] }) => (isGranted ? things : []));
    const queues = steps.flatMap(({ isGranted, things = [] }) => (isGranted ? [] : `the queue for ${listed(things)}`));
    const where = [...states, ...waits, ...queues].join(', ');
    return {
      ending,
      error,
      isFaulty: ending === 'fault' || isHeldBack,
      where,
      names,
      holds,
      values: this.variables.values,
    };
  }

  startMachine(machine: Machine, scope: TaskScope, inputs: Data): Observable<unknown> {
    let entry: (typeof this.machines)[number] | undefined;
    const setFinal = (state?: AnyMachineSnapshot['value']): void => {
      const others = this.standing.finals.filter(([name]) => name !== machine.name);
      this.standing = { ...this.standing, finals: state === undefined ? others : [...others, [machine.name, state]] };
    };
    const isDone = (): boolean => entry?.run.snapshot?.status === 'done';
    const onRun = (run: Run): void => {
      entry = { machine, path: scope.path, run };
      this.machines.push(entry);
      setFinal();
    };
    const forget = (): void => {
      if (entry) this.machines.splice(this.machines.indexOf(entry), 1);
      if (isDone()) setFinal(entry?.run.snapshot?.value);
    };
    const markThrow = (error: unknown): never => {
      throw isDone() || error instanceof TaskFailure ? error : new Error(THROWN + messageOf(error));
    };
    return this.#runner(machine, scope, inputs, onRun).pipe(catchError(markThrow), finalize(forget));
  }

  #tick(root: NodeHandle): 'running' {
    this.trees.treeOf(root);
    if (!this.standing.hasStarted || this.standing.ending || this.isDiscarding) return 'running';
    this.#isLocked = false;
    try {
      const status = root.child.tick();
      if (status === 'running') return status;
      if (status === 'failure') this.#fail(root.child.blame?.reason ?? '', false);
      else this.standing = { ...this.standing, ending: 'success' };
    } catch (error) {
      this.#fail((error as Blame).reason, true);
    }
    root.child.reset();
    return 'running';
  }

  #fail(reason: string, isThrown: boolean): void {
    const isError = isThrown || reason.includes(THROWN);
    const ending = reason.includes(UNKNOWN) || this.#isLocked ? 'fault' : isError ? 'error' : 'failure';
    const error = ending === 'error' ? reason.replaceAll(THROWN, '').replace(/\s+/g, ' ') : undefined;
    this.standing = { ...this.standing, ending, error };
  }

  #robot(): Robot {
    const { name, plan, notes } = this.logic;
    const { clock, log, talk: link } = this;
    const unfollowed = (what: string): void => notes.cut(`it goes by ${what}, which a search cannot follow`);
    const now = (): number => {
      unfollowed('the calendar');
      return 0;
    };
    const random = new Proxy(createRandom(plan.seed), {
      get(real, key) {
        unfollowed('chance');
        return Reflect.get(real, key);
      },
    });
    const robot = new Robot({ name, clock, log, link, random, places: plan.places, calendar: { now, zone: 'UTC' } });
    // A `deadline` is an emergency stop, which is no way to finish.
    robot.lock = () => {
      this.#isLocked = true;
    };
    return robot;
  }
}

function dropOldest(mailbox: Mailbox, { from, event }: Parcel): void {
  const { waiting, unanswered } = mailbox.save();
  const oldest = waiting.find((letter) => letter.from === from && letter.event === event);
  mailbox.clear();
  mailbox.restore({ waiting: waiting.filter((letter) => letter !== oldest), unanswered });
}
