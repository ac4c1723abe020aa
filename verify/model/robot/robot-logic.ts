import { defer, type Observable } from 'rxjs';
import { defineSkill, type Skill } from '../../../core/contracts/define-skill.ts';
import type { Data, Task, TaskScope } from '../../../core/kernel/task.ts';
import type { Plan, RobotPlan } from '../../../language/plan.ts';
import type { Machine } from '../../../machines/define-machine.ts';
import { keysWrittenBy } from '../../../trees/check-tree.ts';
import { type TreeTask, treeTask } from '../../../trees/tree-task.ts';
import { lettingUnknownsPass } from '../data/unknown.ts';
import type { Widening } from '../data/widening.ts';
import type { Lessons } from '../lessons.ts';
import type { Team } from '../load-team.ts';
import type { StubbedLogic } from './enabled-moves.ts';
import { type Environment, environmentsOf } from './environment.ts';
import { Execution } from './execution.ts';
import type { MachineRun, MachineRunner } from './machine-run.ts';
import { Notes } from './notes.ts';
import { withSkillsForLeaves } from './undefined-leaves.ts';
import { watchLogic } from './watch-machine.ts';
import { type NodeWatch, watchTree } from './watch-tree.ts';

const ONLY_TALK = ['request', 'meet'];

/** One robot's logic, with watched trees and machines, and stubs for its skills. It is executed once at a time. */
export class RobotLogic implements StubbedLogic {
  readonly name: string;
  readonly plan: Plan;
  readonly notes: Notes;
  readonly environment: Environment;
  readonly tree: TreeTask | undefined;
  readonly tasks: ReadonlyMap<string, Task>;
  readonly #watch: NodeWatch;
  readonly #machines = new Map<Task, Task>();
  #current = undefined as unknown as Execution;

  constructor({ plan, isOwn, isBare }: Team, robot: RobotPlan, environment: Environment, widening: Widening) {
    const { name, model, companions, tree } = robot;
    const services = companions.flatMap(({ companion }) => (companion.kind === 'service' ? companion.device : []));
    const sensors = new Set([...Object.keys(model?.devices ?? {}), ...services]);
    // A tree file on its own may be meant for any robot, and for a program that fills its blackboard.
    const written = isBare && tree && new Set(keysWrittenBy((tree as TreeTask).blueprint).anywhere);
    this.name = name;
    this.plan = plan;
    this.environment = environment;
    this.notes = new Notes(name, widening);
    for (const cause of environment.incomplete) this.notes.markIncomplete(cause);
    this.#watch = {
      ...{ notes: this.notes, environment, isOwn, sharedThings: plan.shared?.things ?? {} },
      isSensor: (key) => (written ? !written.has(key) : sensors.has(key)),
      standIn: (task, isTickSensitive) => this.#standIn(task, isTickSensitive),
      trees: () => this.#current.trees,
      isResuming: () => this.#current.stubs.resuming !== undefined,
      isDiscarding: () => this.#current.isDiscarding,
    };
    this.tree = tree && this.#treeStandIn(tree as TreeTask, false);
    this.tasks = new Map([...plan.tasks].map(([key, task]) => [key, this.#standIn(task, false)]));
  }

  /** A new execution, which ends the last. */
  execute<Run extends MachineRun>(runner: MachineRunner<Run>): Execution<Run> {
    const execution = new Execution(this, runner);
    this.#current = execution as unknown as Execution;
    execution.boot();
    return execution;
  }

  #standIn(task: Task, isTickSensitive: boolean): Task {
    if (task.kind === 'skill') return this.#skillStandIn(task as Skill, isTickSensitive);
    if (task.kind === 'machine') return this.#machines.get(task) ?? this.#machineStandIn(task as Machine);
    const { name, inputs, blueprint } = task as TreeTask;
    // A machine file on its own may invoke skills that only its mission has.
    if (blueprint.definition.missing)
      return this.#skillStandIn(
        defineSkill({ name, summary: '', inputs, run: () => undefined as never }),
        isTickSensitive,
      );
    const tree = this.#treeStandIn(task as TreeTask, isTickSensitive);
    return { ...tree, start: (scope, given) => this.#listening(() => tree.start(scope, given)) };
  }

  #skillStandIn(skill: Skill, isTickSensitive: boolean): Task {
    const isReal = ONLY_TALK.includes(skill.name) && !this.#watch.isOwn(skill.name);
    // A rule can tell a skill that ends at once from one that ends at the next step.
    const traits = { isReal, isTickSensitive: isTickSensitive || Boolean(this.plan.claims?.rules?.length) };
    const start = (scope: TaskScope, inputs: Data) => this.#current.stubs.start(skill, scope, inputs, traits);
    return { ...skill, ...lenientPorts(skill), start };
  }

  #machineStandIn(written: Machine): Task {
    const logic = watchLogic(written.logic, { notes: this.notes, standIn: (task) => this.#standIn(task, false) });
    const machine = { ...written, ...lenientPorts(written), logic };
    const start = (scope: TaskScope, inputs: Data) =>
      this.#listening(() => this.#current.startMachine(machine, scope, inputs));
    return this.#machines.set(written, { ...machine, start }).get(written) as Task;
  }

  #treeStandIn(tree: TreeTask, isTickSensitive: boolean): TreeTask {
    const blueprint = watchTree(withSkillsForLeaves(tree.blueprint, this.notes), this.#watch, isTickSensitive);
    return treeTask({ ...tree, ...lenientPorts(tree), blueprint, period: Number.POSITIVE_INFINITY });
  }

  /** A machine or a tree misses the messages that come before its start. */
  #listening(start: () => Observable<unknown>): Observable<unknown> {
    return defer(() => {
      this.notes.hasListened = true;
      return start();
    });
  }
}

const lenientPorts = ({ inputs, outputs }: Task) => ({
  inputs: lettingUnknownsPass(inputs),
  outputs: lettingUnknownsPass(outputs),
});

export function logicsOf(team: Team, lessons: Lessons, widening: Widening): RobotLogic[] {
  const environments = environmentsOf(team.plan, lessons);
  return team.plan.robots.map(
    (robot) => new RobotLogic(team, robot, environments.get(robot.name) as Environment, widening),
  );
}
