import type { Task } from '../../core/kernel/task.ts';
import type { Plan, RobotPlan } from '../../language/plan.ts';
import type { StubbedLogic } from './enabled-moves.ts';
import { type Environment, environmentsOf } from './environment.ts';
import { Execution } from './execution.ts';
import type { Team } from './load-team.ts';
import type { MachineRun, MachineRunner } from './machine-run.ts';
import { Notes } from './notes.ts';
import { standInsFor } from './stand-ins.ts';

/** One robot's logic, with its skills stubbed. It can be executed any number of times, one after another. */
export class RobotLogic implements StubbedLogic {
  readonly name: string;
  readonly plan: Plan;
  readonly notes: Notes;
  readonly environment: Environment;
  readonly tree: Task | undefined;
  readonly tasks: ReadonlyMap<string, Task>;
  #current: Execution | undefined;

  constructor({ plan, isOwn }: Team, robot: RobotPlan, environment: Environment) {
    const { name, model, companions, tree } = robot;
    const services = companions.flatMap(({ companion }) => (companion.kind === 'service' ? companion.device : []));
    const now = (): Execution => this.#current as Execution;
    this.name = name;
    this.plan = plan;
    this.environment = environment;
    this.notes = new Notes(name);
    for (const cause of environment.incomplete) this.notes.markIncomplete(cause);
    const standIn = standInsFor({
      ...{ notes: this.notes, isOwn },
      sensors: new Set([...Object.keys(model?.devices ?? {}), ...services]),
      onTick: (node) => now().trees.hear(node),
      startMachine: (machine, scope, inputs) => now().startMachine(machine, scope, inputs),
      addStub(stub) {
        const { stubs } = now();
        stubs.push(stub);
        return () => stubs.splice(stubs.indexOf(stub), 1);
      },
    });
    this.tree = tree && standIn(tree);
    this.tasks = new Map([...plan.tasks].map(([key, task]) => [key, standIn(task)]));
  }

  /** A new execution, which ends the last. */
  execute<Run extends MachineRun>(runner: MachineRunner<Run>): Execution<Run> {
    const execution = new Execution(this, runner);
    this.#current = execution as unknown as Execution;
    return execution;
  }
}

export function logicsOf(team: Team): RobotLogic[] {
  const environment = environmentsOf(team.plan);
  return team.plan.robots.map((robot) => new RobotLogic(team, robot, environment.get(robot.name) as Environment));
}
