import { finalize, type Observable } from 'rxjs';
import type { AnyMachineSnapshot } from 'xstate';
import { EventLog } from '../../core/event-log.ts';
import { Handover } from '../../core/handover.ts';
import { createRandom } from '../../core/random.ts';
import { Robot } from '../../core/robot.ts';
import { PEER_FOUND, PEER_LOST } from '../../core/talk.ts';
import { type Data, runTask, type Task, type TaskFailure, type TaskScope } from '../../core/task.ts';
import type { Plan } from '../../language/plan.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { failureOf } from '../../machines/run-machine.ts';
import { nameOfState } from '../../machines/state-graph.ts';
import type { Surroundings } from './environment.ts';
import { HandClock } from './hand-clock.ts';
import { LiveTrees } from './live-trees.ts';
import { describeTimer, type MachineRun, type MachineRunner } from './machine-run.ts';
import { ModelTalk } from './model-talk.ts';
import type { Notes } from './notes.ts';
import { outputsOf, type Puppet } from './stand-ins.ts';
import type { Move, Standing } from './step.ts';
import { UNKNOWN } from './unknown.ts';

/** One robot's logic, with stand-ins for its tasks. */
export interface Script {
  readonly name: string;
  readonly plan: Plan;
  readonly notes: Notes;
  readonly surroundings: Surroundings;
  readonly tree: Task | undefined;
  readonly tasks: ReadonlyMap<string, Task>;
}

type Option = readonly [move: Move, act: () => void];

/**
 * One run of one robot's logic, in which nothing happens unless a move makes it. The trees are the engine's own.
 * Its skills are puppets, and its clock and its link are worked by hand.
 */
export class Rehearsal<Run extends MachineRun = MachineRun> {
  readonly clock = new HandClock();
  readonly log = new EventLog(this.clock);
  readonly trees = new LiveTrees(this.clock);
  readonly talk: ModelTalk;
  /** In the order in which they hear a message. */
  readonly machines: { readonly machine: Machine; readonly path: string; readonly run: Run }[] = [];
  readonly puppets: Puppet[] = [];
  readonly lostPeers = new Set<string>();
  ending: Standing['ending'];
  readonly #part: Script;
  readonly #notes: Notes;
  readonly #runner: MachineRunner<Run>;
  /** The reasons of the failures that nobody has declared. */
  readonly #faults = new Set<string>();
  /** The machines that have reached a final state in this step or, once the robot has ended, in its last. */
  #finals: AnyMachineSnapshot[] = [];
  #hasTreeFailed = false;

  constructor(part: Script, runner: MachineRunner<Run>) {
    const { name: robot, plan, notes } = part;
    this.#part = part;
    this.#notes = notes;
    this.#runner = runner;
    const team = plan.robots.map(({ name }) => name);
    this.talk = new ModelTalk({ robot, team, notes, clock: this.clock, messages: plan.team?.messages ?? {} });
    this.log.events$.subscribe((event) => {
      if (event.type === 'tick' && event.path === '') this.#hasTreeFailed = event.status === 'failure';
    });
  }

  /** What can happen next, but for a teammate's message. */
  moves(): Move[] {
    return this.#options().map(([move]) => move);
  }

  /** Sets a move off. The rest of its instant is left on the clock. Returns false if it cannot happen now. */
  begin(move: Move): boolean {
    this.clock.beginInstant();
    this.talk.endStep();
    this.talk.sent.length = 0;
    if (!this.ending) this.#finals = [];
    if (move.kind === 'start') this.#start();
    else if (move.kind === 'arrives') this.talk.receive(move.parcel);
    else if (move.kind === 'event') this.#hear(move.event, move.from, UNKNOWN);
    else {
      const wanted = JSON.stringify(move);
      const [, act] = this.#options().find(([option]) => JSON.stringify(option) === wanted) ?? [];
      act?.();
      return act !== undefined;
    }
    return true;
  }

  standing(): Standing {
    const snapshots = this.ending ? this.#finals : this.machines.flatMap(({ run }) => run.snapshot ?? []);
    const states = snapshots.map(({ value }) => nameOfState(value));
    const running = this.trees.nodes.filter(({ status }) => status === 'running');
    const leaves = running.filter(({ children }) => children.length === 0);
    const names = new Set([
      ...snapshots.flatMap(({ value }) => statesIn(value)),
      ...this.machines.map(({ machine }) => machine.name),
      ...this.puppets.map(({ skill }) => skill.name),
      ...running.flatMap(({ blueprint }) => blueprint.name ?? []),
    ]);
    const others = leaves.filter(({ path }) => !this.machines.some((machine) => machine.path === path));
    const waits = others.map(({ name, bindings }) => [name, bindings.event?.text ?? []].flat().join(' '));
    return { ending: this.ending, where: [...states, ...waits].join(', '), names };
  }

  startMachine(machine: Machine, scope: TaskScope, inputs: Data): Observable<unknown> {
    let entry: (typeof this.machines)[number] | undefined;
    const onRun = (run: Run): void => {
      entry = { machine, path: scope.path, run };
      this.machines.push(entry);
    };
    const forget = (): void => {
      if (entry) this.machines.splice(this.machines.indexOf(entry), 1);
      if (entry?.run.snapshot?.status === 'done') this.#finals.push(entry.run.snapshot);
    };
    const watch = this.log.events$.subscribe((event) => {
      if (event.type !== 'task' || event.path !== scope.path || event.phase === 'started') return;
      const snapshot = entry?.run.snapshot;
      const isDeclared = snapshot?.status === 'done' && failureOf(snapshot) !== undefined;
      const isOwn = event.reason?.startsWith(`${event.robot}: ${event.path}: `);
      if (event.phase === 'failure' && isOwn && !isDeclared) this.#faults.add(String(event.reason));
      watch.unsubscribe();
    });
    return this.#runner(machine, scope, inputs, onRun).pipe(finalize(forget));
  }

  #start(): void {
    const { name, plan, tree, tasks } = this.#part;
    const { clock, log, talk: link } = this;
    const unfollowed = (what: string): void => this.#notes.cut(`it goes by ${what}, which a search cannot follow`);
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
    const complete = (): void => {
      this.ending = 'success';
    };
    const error = ({ message }: TaskFailure): void => {
      const isFault = message.includes(UNKNOWN) || [...this.#faults].some((fault) => message.startsWith(fault));
      this.ending = this.#hasTreeFailed && !isFault ? 'failure' : 'fault';
    };
    if (tree) runTask(tree, { robot, path: '', handover: new Handover(clock), tasks }).subscribe({ complete, error });
    else complete();
  }

  #hear(event: string, from: string, data?: unknown): void {
    this.talk.receive({ from, to: this.#part.name, event, data });
  }

  #options(): Option[] {
    const { roots, letters } = this.trees;
    const { events, watches, isReceived } = this.#part.surroundings;
    // The environment can wait until its last one has been taken, and a mailbox stays small.
    const isWaiting = (name: string): boolean => isReceived(name) && letters.some(({ event }) => event === name);
    const listening = roots.length > 0;
    const options: Option[] = [];
    for (const { event, from } of listening ? events : [])
      if (!isWaiting(event)) options.push([{ kind: 'event', event, from }, () => undefined]);
    for (const from of listening ? watches : []) {
      const event = this.lostPeers.has(from) ? PEER_FOUND : PEER_LOST;
      const act = (): void => {
        if (!this.lostPeers.delete(from)) this.lostPeers.add(from);
        this.#hear(event, from);
      };
      if (!isWaiting(event)) options.push([{ kind: 'peer', event, from }, act]);
    }
    if (listening) options.push([{ kind: 'tick' }, () => roots.map((root) => root.wake())]);
    return [...options, ...this.puppets.flatMap((puppet) => this.#optionsOf(puppet)), ...this.#timers()];
  }

  #optionsOf(puppet: Puppet): Option[] {
    const { skill, scope, inputs, subscriber } = puppet;
    if (!subscriber) return [];
    const twins = this.puppets.filter((other) => other.scope.path === scope.path);
    const about = {
      skill: skill.name,
      path: twins.length > 1 ? `${scope.path}#${twins.indexOf(puppet) + 1}` : scope.path,
    };
    const succeed = (): void => {
      subscriber.next(outputsOf(skill, this.#notes));
      subscriber.complete();
    };
    const options: Option[] = [
      [{ kind: 'succeeds', ...about }, succeed],
      [{ kind: 'fails', ...about }, () => subscriber.error(new Error(UNKNOWN))],
      ...skill.emits.map((event): Option => [{ kind: 'emits', ...about, event }, () => scope.emit?.(event, UNKNOWN)]),
    ];
    for (const { verb, event, peer: to } of skill.outline(inputs).talks ?? []) {
      if (verb === 'await' || (verb === 'send' && event && !this.#part.surroundings.isHeeded(event))) continue;
      if (verb !== 'send' || event === undefined || to === undefined)
        this.#notes.doubt(`the skill ${skill.name} may ${verb} in ways that it cannot follow`);
      else {
        const message = { from: this.#part.name, to, event, data: UNKNOWN };
        options.push([{ kind: 'sends', ...about, event, to }, () => this.talk.send(message)]);
      }
    }
    return options;
  }

  #timers(): Option[] {
    const ofMachines = this.machines.flatMap(({ machine, path, run }) =>
      run.timers().map((id): Option => {
        const { delay, state } = describeTimer(machine.logic, id);
        return [{ kind: 'timer', name: delay, path: state ? `${path}/${state}` : path, id }, () => run.ring(id)];
      }),
    );
    const ofNodes = this.trees.nodes
      .filter(({ isTiming }) => isTiming)
      .map((node): Option => {
        const ring = (): void => {
          node.startTimer(0);
          node.wake();
        };
        return [{ kind: 'timer', name: node.name, path: node.path, id: String(node.id) }, ring];
      });
    const alarms = [...this.clock.alarms];
    const others = alarms.map((alarm): Option => {
      const number = alarms.filter(({ seconds }) => seconds === alarm.seconds).indexOf(alarm);
      const ring = (): void => {
        this.clock.alarms.delete(alarm);
        alarm.action();
      };
      return [{ kind: 'timer', name: `${alarm.seconds} s`, path: '', id: String(number) }, ring];
    });
    return [...ofMachines, ...ofNodes, ...others];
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
