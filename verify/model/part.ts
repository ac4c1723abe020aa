import type { Task } from '../../core/kernel/task.ts';
import type { Plan, RobotPlan } from '../../language/plan.ts';
import { type Surroundings, surroundingsOf } from './environment.ts';
import type { Team } from './load-team.ts';
import type { MachineRun, MachineRunner } from './machine-run.ts';
import { Notes } from './notes.ts';
import type { Script } from './options.ts';
import { Rehearsal } from './rehearsal.ts';
import { standInsFor } from './stand-ins.ts';

/** One robot's logic, made ready to be rehearsed any number of times, one rehearsal after another. */
export class Part implements Script {
  readonly name: string;
  readonly plan: Plan;
  readonly notes: Notes;
  readonly surroundings: Surroundings;
  readonly tree: Task | undefined;
  readonly tasks: ReadonlyMap<string, Task>;
  #current: Rehearsal | undefined;

  constructor({ plan, isOwn }: Team, robot: RobotPlan, surroundings: Surroundings) {
    const { name, model, companions, tree } = robot;
    const services = companions.flatMap(({ companion }) => (companion.kind === 'service' ? companion.device : []));
    const now = (): Rehearsal => this.#current as Rehearsal;
    this.name = name;
    this.plan = plan;
    this.surroundings = surroundings;
    this.notes = new Notes(name);
    for (const doubt of surroundings.doubts) this.notes.doubt(doubt);
    const standIn = standInsFor({
      ...{ notes: this.notes, isOwn },
      sensors: new Set([...Object.keys(model?.devices ?? {}), ...services]),
      onTick: (node) => now().trees.hear(node),
      startMachine: (machine, scope, inputs) => now().startMachine(machine, scope, inputs),
      addPuppet(puppet) {
        const { puppets } = now();
        puppets.push(puppet);
        return () => puppets.splice(puppets.indexOf(puppet), 1);
      },
    });
    this.tree = tree && standIn(tree);
    this.tasks = new Map([...plan.tasks].map(([key, task]) => [key, standIn(task)]));
  }

  /** A new rehearsal, which ends the last. */
  rehearse<Run extends MachineRun>(runner: MachineRunner<Run>): Rehearsal<Run> {
    const rehearsal = new Rehearsal(this, runner);
    this.#current = rehearsal as unknown as Rehearsal;
    return rehearsal;
  }
}

export function partsOf(team: Team): Part[] {
  const surroundings = surroundingsOf(team.plan);
  return team.plan.robots.map((robot) => new Part(team, robot, surroundings.get(robot.name) as Surroundings));
}
