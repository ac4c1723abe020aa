import type { Place, Problems } from '../core/files/problem.ts';
import type { Task } from '../core/kernel/task.ts';
import { matchName } from '../core/values/names.ts';
import { parsePort, type Values } from '../core/values/ports.ts';
import { fixedValue } from '../trees/binding.ts';
import type { Blueprint } from '../trees/blueprint.ts';
import type { NodeDefinition } from '../trees/define-node.ts';
import { jobQueue } from '../trees/nodes/scheduler/job-queue.ts';
import { readJob } from '../trees/nodes/scheduler/read-job.ts';
import { teamJobs } from '../trees/nodes/team-queue/team-jobs.ts';
import { listedJob, TEAM_QUEUE_INPUTS, teamQueue } from '../trees/nodes/team-queue/team-queue.ts';
import { inventoryOf } from './inventory.ts';
import type { RobotPlan } from './plan.ts';

interface Team {
  readonly robots: readonly RobotPlan[];
  readonly tasks: ReadonlyMap<string, Task>;
  readonly places: readonly string[];
}

/** Reports a scheduler whose queue nobody keeps, a type of job that nobody can do, and a listed job that is bad. */
export function checkTeamQueues({ robots, tasks, places }: Team, problems: Problems): void {
  const nodes = robots.map(({ name, tree }) => ({ robot: name, all: inventoryOf(tree, tasks).nodes }));
  const using = (wanted: unknown) =>
    nodes.flatMap(({ robot, all }) =>
      all.filter((node) => node.definition === wanted).map((node) => ({ robot, node })),
    );
  const [queues, workers] = [using(teamQueue), using(teamJobs)];
  // One with no `do` here may be run from another file.
  const unknown = robots.filter(({ tree }) => !tree).map(({ name }) => name);
  const error = ({ place }: Blueprint, message: string, at = place): void => problems.error(at as Place, message);

  for (const { node } of workers) {
    const from = fixedValue(node.inputs.from) as string;
    if (!unknown.includes(from) && !queues.some(({ robot }) => robot === from))
      error(node, `"from" must name the robot that runs the "team-queue". ${hint(queues)}`, node.inputs.from?.place);
  }
  if (problems.hasErrors) return;
  for (const [index, { robot, node }] of queues.entries()) {
    if (queues.slice(0, index).some((other) => other.robot === robot) || nodes.some(hasOwnJobs(robot)))
      error(node, `${robot} has another queue of jobs. Give this one to a robot of its own, which needs no model.`);
    const actions = workers.flatMap(({ node: { inputs } }) =>
      fixedValue(inputs.from) === robot ? (fixedValue(inputs.actions) as string[]) : [],
    );
    const [types, jobs = []] = [inputOf(node, 'types'), inputOf(node, 'jobs')];
    if (!types) continue;
    for (const type of Object.keys(types).filter((it) => matchName(it, actions) === undefined))
      error(node, `No robot can do "${type}". Give a scheduler that action, and "jobs: { from: ${robot} }".`);
    const fault = firstFault(jobs, { types, places, now: 0 });
    if (fault) error(node, fault, node.inputs.jobs?.place);
  }
}

const hint = ([queue]: readonly { robot: string }[]): string =>
  queue ? `Did you mean "${queue.robot}"?` : 'Add one, which needs no model.';

const hasOwnJobs =
  (keeper: string) =>
  ({ robot, all }: { robot: string; all: readonly Blueprint[] }): boolean =>
    robot === keeper && all.some(({ definition }) => definition === (jobQueue as NodeDefinition));

/** Nothing, if it is known only at run time. */
function inputOf<Name extends 'types' | 'jobs'>({ inputs }: Blueprint, name: Name) {
  const parsed = parsePort(TEAM_QUEUE_INPUTS[name], fixedValue(inputs[name]));
  return parsed.ok ? (parsed.value as Values<typeof TEAM_QUEUE_INPUTS>[Name]) : undefined;
}

function firstFault(jobs: readonly object[], context: Parameters<typeof readJob>[1]): string | undefined {
  const ids = new Set<string | undefined>();
  for (const [index, job] of jobs.entries()) {
    const task = readJob(listedJob(job, index), context);
    if (typeof task === 'string') return `Job ${index + 1} would be refused. ${task}`;
    if (ids.has(task.name)) return `Two jobs have the id "${task.name}". Change one.`;
    ids.add(task.name);
  }
  return undefined;
}
