import { matchName } from '../../../core/values/names.ts';
import { parsePort } from '../../../core/values/ports.ts';
import { fixedValue } from '../../../trees/binding.ts';
import type { Blueprint } from '../../../trees/blueprint.ts';
import type { NodeDefinition } from '../../../trees/define-node.ts';
import type { NodeHandle, Status } from '../../../trees/node.ts';
import { JOB_SETTINGS } from '../../../trees/nodes/scheduler/read-job.ts';
import { JOB_ORDER } from '../../../trees/nodes/team-queue/protocol.ts';
import { TeamJobs, type TeamJobsNode, teamJobs } from '../../../trees/nodes/team-queue/team-jobs.ts';
import { TEAM_QUEUE_INPUTS, teamQueue } from '../../../trees/nodes/team-queue/team-queue.ts';
import { UNKNOWN } from '../data/unknown.ts';
import type { TreeWatch } from './watch-binding.ts';

// The robots and their queue exchange nothing here, so the queue adds no states to the team's.

/** Stands in for either side of a team's queue. Nothing for any other node. */
export function watchTeamQueue(definition: NodeDefinition, watch: TreeWatch): NodeDefinition | undefined {
  if (definition === teamJobs) return { ...definition, track: (node) => obeyAnyOrder(node as TeamJobsNode, watch) };
  return definition === teamQueue ? { ...definition, tick: (node) => endAnyTime(node, watch) } : undefined;
}

/** The real side of a robot, without its reports and what only they need. */
export class AnyTeamJobs extends TeamJobs {
  readonly #memory: TeamJobsNode['memory'];

  constructor(node: TeamJobsNode) {
    super(node);
    this.#memory = node.memory;
  }

  protected override report(): void {
    const { job, stage } = this.#memory;
    if (job && stage === 'working') job.mayWork = true;
    if (!job) Object.assign(this.#memory, { ticket: 0, stage: 'returned' });
    Object.assign(this.#memory, { reason: undefined, repeated: undefined, counts: { done: 0, failed: 0 } });
  }
}

const canClose = ({ jobs, stays }: Blueprint['inputs']): boolean =>
  jobs !== undefined && !(stays?.fixed && Object(parsePort(TEAM_QUEUE_INPUTS.stays, fixedValue(stays))).value);

function endAnyTime(node: NodeHandle, { notes }: TreeWatch): Status {
  for (const count of ['done', 'failed']) node.output(count, UNKNOWN);
  const hasEnded =
    canClose(node.bindings) && notes.choose(`whether the jobs of ${node.path} have ended`, [false, true]);
  return hasEnded ? 'success' : 'running';
}

/** A job of any type may come, begin or be taken back at any time, and the battery may run low. */
function obeyAnyOrder(node: TeamJobsNode, { notes, environment }: TreeWatch): void {
  const { memory, host, path } = node;
  const [keeper, jobs] = [node.input('from'), new AnyTeamJobs(node)];
  const queue = environment.queueOf(keeper)?.inputs ?? {};
  const closes = canClose(queue);
  notes.assume(
    `the queue of ${keeper} runs, and may give or take back a job${closes ? ', or close,' : ''} at any time`,
  );
  if (memory.pause > 0) Object.assign(memory, { pause: 0, isLow: false });
  if (!host.mailbox?.take(JOB_ORDER, () => true) || memory.isClosed) return;

  const types = JOB_SETTINGS.types.safeParse(fixedValue(queue.types)).data;
  if (!types) notes.markIncomplete(`the types of job of ${keeper} are known only at run time`);
  const options = new Map<string, () => void>();
  const { ticket, job, stage, idle, isLow } = memory;
  for (const [action, { priority, needsGoal }] of Object.entries(idle && !job && !isLow ? (types ?? {}) : {})) {
    const offer = (goal: string | undefined) => () =>
      jobs.obey({ ticket: 1, verb: 'take', task: { name: UNKNOWN, action, goal, data: UNKNOWN, priority } });
    if (matchName(action, node.input('actions')) === undefined) continue;
    options.set(`a job of the type ${action}`, offer(UNKNOWN));
    if (!needsGoal) options.set(`a job of the type ${action}, with no goal`, offer(undefined));
  }
  if (stage === 'arrived') options.set('leave to begin', () => jobs.obey({ ticket, verb: 'begin' }));
  if (job) options.set('that its job is taken back', () => jobs.obey({ ticket, verb: 'drop' }));
  if (node.bindings.whenLow && !isLow) options.set('that its battery is low', () => (memory.isLow = true));
  if (closes) options.set('that the queue has closed', () => jobs.close());
  if (options.size > 0) options.get(notes.choose(`the news at ${path}`, [...options.keys()]))?.();
}
