import { JOB_REQUESTS } from '../../../core/contracts/jobs.ts';
import type { NodeDefinition } from '../../../trees/define-node.ts';
import type { NodeHandle } from '../../../trees/node.ts';
import { locate, nearestTo, type SchedulerNode, type SchedulerSensing } from '../../../trees/nodes/scheduler/agenda.ts';
import { JobQueue, type JobsNode, jobQueue, NO_JOBS } from '../../../trees/nodes/scheduler/job-queue.ts';
import { isOfTeam, SchedulerTick, scheduler } from '../../../trees/nodes/scheduler/scheduler.ts';
import { nameOf } from '../../../trees/nodes/scheduler/tasks.ts';
import type { TeamJobsNode } from '../../../trees/nodes/team-queue/team-jobs.ts';
import { UNKNOWN } from '../data/unknown.ts';
import type { Notes } from './notes.ts';
import type { TreeWatch } from './watch-binding.ts';
import { AnyTeamJobs, watchTeamQueue } from './watch-team-queue.ts';

/** Seconds past the end of a window at which it counts as closed. */
const JUST_AFTER = 1e-3;

/** A scheduler or a queue that asks `notes` whatever the world would decide. Nothing for any other node. */
export function watchScheduler(definition: NodeDefinition, watch: TreeWatch): NodeDefinition | undefined {
  const { notes, environment, isSensor } = watch;
  const hasPose = isSensor('pose');
  if (definition === jobQueue) return { ...definition, track: (node) => trackAnyJob(node as JobsNode, notes) };
  if (definition !== scheduler) return watchTeamQueue(definition, watch);
  const jobsOf = (jobs: NodeHandle) =>
    isOfTeam(jobs) ? new AnyTeamJobs(jobs as TeamJobsNode) : new JobQueue(jobs as JobsNode);
  const sensing = anySensing(notes, hasPose);
  const tick = (node: SchedulerNode) => {
    const { restart, actions } = node.bindings;
    if (restart) notes.assume(`no operator restarts ${node.path}`);
    if (restart && environment.isSent(String(node.input('restart')))) notes.hasListened = true;
    if (actions && node.children.some(({ type }) => type === jobQueue.name) && Object.keys(node.outputKeys).length > 1)
      notes.markIncomplete(`${node.path} counts jobs, of which there may be any number`);
    const status = new SchedulerTick(node, sensing, jobsOf).tick();
    // What decides nothing would only tell equal states apart.
    const { memory, outputKeys } = node;
    const counted = outputKeys.done || outputKeys.failed ? memory.ended : [];
    memory.ended = counted.map(({ reason }) => ({ name: '', reason: reason && 'failed' }));
    memory.ended.sort((a, b) => Number(Boolean(a.reason)) - Number(Boolean(b.reason)));
    if (hasPose) memory.lastGoal = null;
    return status;
  };
  const halt = (node: SchedulerNode) => new SchedulerTick(node, sensing, jobsOf).halt();
  return { ...definition, tick, halt } as NodeDefinition;
}

function anySensing(notes: Notes, hasPose: boolean): SchedulerSensing {
  return {
    time({ memory, path }, tasks) {
      const known = memory as { earliest?: number };
      const { earliest = 0 } = known;
      const bounds = tasks.flatMap(({ from = 0, until }) =>
        until === undefined ? [from] : [from, until + JUST_AFTER],
      );
      const times = [...new Set([earliest, ...bounds.filter((time) => time > earliest)])].sort((a, b) => a - b);
      known.earliest =
        times.length > 1 ? notes.choose(`the time at ${path}, of ${times.join(', ')} s,`, times) : earliest;
      return known.earliest;
    },
    nearest(node, tasks) {
      if (!hasPose) return nearestTo(locate(node, node.memory.lastGoal), node, tasks);
      const names = tasks.map((task, index) => `${nameOf(task)} (${index + 1})`);
      return tasks[names.indexOf(notes.choose(`the nearest of ${names.join(', ')}`, names))];
    },
  };
}

/** One job stands for all: it is of any type, and can come or be cancelled at any time. */
function trackAnyJob(node: JobsNode, notes: Notes): void {
  const { memory, host, path } = node;
  const hasCome = (event: string): boolean => host.mailbox?.take(event, () => true) !== undefined;
  notes.assume(`the jobs of ${path} come one at a time, with no window or priority of their own`);
  notes.hasListened = true;
  Object.assign(memory, { ended: [], counts: { ...NO_JOBS.counts } });
  if (hasCome(JOB_REQUESTS.cancel)) memory.open.length = 0;
  const types = node.input('types');
  if (!hasCome(JOB_REQUESTS.submit) || memory.open.length > 0 || Object.keys(types).length === 0) return;
  const action = notes.choose(`the type of the job at ${path}`, Object.keys(types));
  const { priority = 0, needsGoal } = types[action] ?? {};
  const goal = needsGoal || notes.choose(`whether the job at ${path} has a goal`, [true, false]) ? UNKNOWN : undefined;
  const task = { job: 'any', name: UNKNOWN, action, goal, data: UNKNOWN, priority };
  memory.open.push({ id: 'any', peer: 'operator', state: 'queued', task });
}
