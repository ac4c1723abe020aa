import { finalize, type Observable } from 'rxjs';
import type { AnyMachineSnapshot } from 'xstate';
import { EventLog } from '../../core/kernel/event-log.ts';
import { Handover } from '../../core/kernel/handover.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { Robot } from '../../core/kernel/robot.ts';
import { type Data, runTask, type TaskFailure, type TaskScope } from '../../core/kernel/task.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { failureOf } from '../../machines/run-machine.ts';
import { nameOfState } from '../../machines/state-graph.ts';
import { optionsOf, type Running, type StubbedLogic } from './enabled-moves.ts';
import { LiveTrees } from './live-trees.ts';
import type { MachineRun, MachineRunner } from './machine-run.ts';
import { ManualClock } from './manual-clock.ts';
import { ModelTalk } from './model-talk.ts';
import type { SkillStub } from './stand-ins.ts';
import type { Move, RobotStatus } from './step.ts';
import { UNKNOWN } from './unknown.ts';

/**
 * One run of one robot's logic, in which nothing happens unless a move makes it. The trees are the engine's own.
 * Its skills are stubs, and its clock and its link are driven by the search.
 */
export class Execution<Run extends MachineRun = MachineRun> implements Running {
  readonly clock = new ManualClock();
  readonly log = new EventLog(this.clock);
  readonly trees = new LiveTrees(this.clock);
  readonly talk: ModelTalk;
  /** In the order in which they hear a message. */
  readonly machines: { readonly machine: Machine; readonly path: string; readonly run: Run }[] = [];
  readonly stubs: SkillStub[] = [];
  readonly lostPeers = new Set<string>();
  ending: RobotStatus['ending'];
  readonly logic: StubbedLogic;
  readonly #runner: MachineRunner<Run>;
  /** The messages of the errors that have ended a machine. */
  readonly #errors = new Set<string>();
  /** The final state of each machine that has reached one and has not started again, the latest last. */
  readonly #finals = new Map<string, AnyMachineSnapshot['value']>();
  #hasTreeFailed = false;
  #error: string | undefined;

  constructor(logic: StubbedLogic, runner: MachineRunner<Run>) {
    const { name: robot, plan, notes } = logic;
    this.logic = logic;
    this.#runner = runner;
    const team = plan.robots.map(({ name }) => name);
    this.talk = new ModelTalk({ robot, team, notes, clock: this.clock, messages: {}, ...plan.team });
    this.log.events$.subscribe((event) => {
      if (event.type === 'tick' && event.path === '') this.#hasTreeFailed = event.status === 'failure';
    });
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
    if (move.kind === 'start') this.#start();
    else if (move.kind === 'arrives') this.talk.receive(move.parcel);
    else {
      const wanted = JSON.stringify(move);
      const [, act] = optionsOf(this).find(([option]) => JSON.stringify(option) === wanted) ?? [];
      act?.();
      return act !== undefined;
    }
    return true;
  }

  robotStatus(): RobotStatus {
    const values = this.machines.flatMap(({ run }) => run.snapshot?.value ?? []);
    const finals = [...this.#finals.values()];
    const states = (this.ending ? finals.slice(-1) : values).map(nameOfState);
    const running = this.trees.nodes.filter(({ status }) => status === 'running');
    const leaves = running.filter(({ children }) => children.length === 0);
    const names = new Set([
      ...[...values, ...finals].flatMap(statesIn),
      ...this.machines.map(({ machine }) => machine.name),
      ...this.stubs.map(({ skill }) => skill.name),
      ...running.flatMap(({ blueprint }) => blueprint.name ?? []),
    ]);
    const others = leaves.filter(({ path }) => !this.machines.some((machine) => machine.path === path));
    const waits = others.map(({ name, bindings }) => [name, bindings.event?.text ?? []].flat().join(' '));
    // A `finally` holds a skill's failure back until its clean-up is over.
    const isHeldBack = running.some(
      ({ type, memory }) => type === 'finally' && Object(memory).blame?.reason.includes(UNKNOWN),
    );
    const { ending } = this;
    const where = [...states, ...waits].join(', ');
    return { ending, error: this.#error, isFaulty: ending === 'fault' || isHeldBack, where, names };
  }

  /** What it remembers of the machines that have ended. */
  get finals(): unknown {
    return [...this.#finals];
  }

  startMachine(machine: Machine, scope: TaskScope, inputs: Data): Observable<unknown> {
    let entry: (typeof this.machines)[number] | undefined;
    const onRun = (run: Run): void => {
      entry = { machine, path: scope.path, run };
      this.machines.push(entry);
      this.#finals.delete(machine.name);
    };
    const forget = (): void => {
      if (entry) this.machines.splice(this.machines.indexOf(entry), 1);
      if (entry?.run.snapshot?.status === 'done') this.#finals.set(machine.name, entry.run.snapshot.value);
    };
    const watch = this.log.events$.subscribe((event) => {
      if (event.type !== 'task' || event.path !== scope.path || event.phase === 'started') return;
      const snapshot = entry?.run.snapshot;
      const isDeclared = snapshot?.status === 'done' && failureOf(snapshot) !== undefined;
      const isOwn = event.reason?.startsWith(`${event.robot}: ${event.path}: `);
      if (event.phase === 'failure' && isOwn && !isDeclared) this.#errors.add(String(event.reason));
      watch.unsubscribe();
    });
    return this.#runner(machine, scope, inputs, onRun).pipe(finalize(forget));
  }

  #start(): void {
    const { name, plan, tree, tasks } = this.logic;
    const { clock, log, talk: link } = this;
    const unfollowed = (what: string): void => this.logic.notes.cut(`it goes by ${what}, which a search cannot follow`);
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
    let isLocked = false;
    robot.lock = () => {
      isLocked = true;
    };
    const complete = (): void => {
      this.ending = 'success';
    };
    const error = ({ message, reason }: TaskFailure): void => {
      const isDeclared = this.#hasTreeFailed && ![...this.#errors].some((other) => message.startsWith(other));
      const isFault = message.includes(UNKNOWN) || isLocked;
      this.ending = isFault ? 'fault' : isDeclared ? 'failure' : 'error';
      if (this.ending === 'error') this.#error = reason.replace(/\s+/g, ' ');
    };
    if (tree) runTask(tree, { robot, path: '', handover: new Handover(clock), tasks }).subscribe({ complete, error });
    else complete();
  }
}

/** Each active state, with the names of those around it. */
function statesIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(Object(value)).flatMap(([key, inner]) => [
    key,
    ...statesIn(inner).map((name) => `${key}.${name}`),
  ]);
}
