import { z } from 'zod';
import type { Zone } from '../../../algorithms/geometry/polygon.ts';
import type { JobState } from '../../../core/contracts/jobs.ts';
import { exchange } from '../../../core/contracts/talk.ts';
import { share } from '../../../core/values/fields.ts';
import type { Values } from '../../../core/values/ports.ts';
import { defineNode } from '../../define-node.ts';
import { type NodeHandle, scopeOf } from '../../node.ts';
import { latestOf } from '../scheduler/agenda.ts';
import { type HeldJob, type JobSource, onceSaved } from '../scheduler/job-source.ts';
import { JOBS, label, type QueuedTask } from '../scheduler/tasks.ts';
import {
  isHeld,
  JOB_ORDER,
  JOB_REPORT,
  JOBS_CLOSED,
  type Order,
  REPORTS,
  type Report,
  type Stage,
} from './protocol.ts';

/** What a file writes under `jobs`, to take them from a team's queue. */
export const TEAM_JOB_SETTINGS = {
  from: z.string().describe('The robot that runs the `team-queue`.'),
  minCharge: share.default(0.2).describe('With less in its battery, it takes no job.'),
  whenLow: label.optional().describe('The action that it runs, between jobs, when it has less.'),
};

const INPUTS = { ...TEAM_JOB_SETTINGS, actions: z.array(z.string()).describe('The types of job that it can do.') };

interface Memory {
  ticket: number;
  stage: Stage;
  reason?: string | undefined;
  repeated?: true | undefined;
  /** `mayWork`: whether a save has found it working. */
  job: (HeldJob & { readonly task: QueuedTask; mayWork?: boolean }) | null;
  /** Its blocked zones, while its scheduler has nothing to do. */
  idle: readonly Zone[] | null;
  isLow: boolean;
  /** How many reports it has yet to make before it runs `whenLow` again. */
  pause: number;
  isClosed: boolean;
  /** The progress that it last reported, which is therefore on the disk. */
  reported?: string;
  counts: { done: number; failed: number };
}

export type TeamJobsNode = NodeHandle<Values<typeof INPUTS>, never, Memory>;

/** The key of the task that runs `whenLow`. */
const RECHARGE = 'recharge';
/** A charger that is out of order is not tried at every tick. */
const PAUSE = 3 * REPORTS;
const FORGOTTEN = 'its robot restarted without a checkpoint, and may have done some or all of it';

/** One robot's side of a team's queue. It holds one job at most. */
export class TeamJobs implements JobSource {
  readonly #node: TeamJobsNode;
  readonly #memory: Memory;

  constructor(node: TeamJobsNode) {
    this.#node = node;
    this.#memory = node.memory;
  }

  get counts(): Memory['counts'] {
    return this.#memory.counts;
  }

  get isClosed(): boolean {
    return this.#memory.isClosed;
  }

  get tasks(): QueuedTask[] {
    const { job, isLow, pause, isClosed } = this.#memory;
    if (job) return [job.task];
    const action = isLow && pause === 0 && !isClosed ? this.#node.input('whenLow') : undefined;
    return action === undefined ? [] : [{ action, priority: Number.MAX_SAFE_INTEGER, job: RECHARGE }];
  }

  find(key: string | undefined): HeldJob | undefined {
    const { job } = this.#memory;
    return key === RECHARGE ? {} : job && job.task.job === key ? job : undefined;
  }

  mayWork(key: string): boolean {
    if (key === RECHARGE) return true;
    if (this.#memory.stage === 'travelling') this.#enter('arrived');
    return this.#memory.job?.mayWork ?? false;
  }

  move(key: string, state: JobState, reason?: string): void {
    const memory = this.#memory;
    if (state === 'running' || !this.find(key)) return;
    if (key === RECHARGE) memory.pause = state === 'queued' ? 0 : PAUSE;
    else if (state !== 'queued') this.#enter(state, reason);
    // What has begun stays with this robot, which may be carrying something for it.
    else if (memory.stage === 'working') memory.repeated = true;
    else this.#enter('returned');
  }

  markRepeated(key: string | undefined): void {
    if (this.#memory.job && this.find(key) === this.#memory.job) this.#memory.repeated = true;
  }

  setIdle(blocked: readonly Zone[] | null): void {
    const isNews = Boolean(blocked) !== Boolean(this.#memory.idle);
    this.#memory.idle = blocked;
    if (isNews) this.report();
  }

  /** Obeys the queue, and reports to it when that is due. */
  track(): void {
    const [node, memory] = [this.#node, this.#memory];
    const [{ talk, team }, keeper] = [scopeOf(node).robot, node.input('from')];
    if (!node.isHolding) {
      // What a node holds is gone after a restart, and nothing tells how far the job had come since the last save.
      node.hold(() => undefined);
      if (memory.stage === 'working') memory.repeated = true;
      // Only a robot that has had a confirmation can tell the end of this queue's process from that of an earlier run's.
      if (team.elsewhere.includes(keeper)) this.report(true);
    }
    memory.isLow = (this.#charge ?? 1) < node.input('minCharge');
    const take = (event: string) => node.host.mailbox?.take(event, ({ from }) => from === keeper);
    for (let order = take(JOB_ORDER); order; order = take(JOB_ORDER)) this.obey(order.data as Order);
    if (take(JOBS_CLOSED) || talk.hasFinished(keeper)) this.close();
    if (node.isTiming) return;
    memory.pause = Math.max(0, memory.pause - 1);
    this.report();
  }

  obey({ ticket, verb, task }: Order): void {
    const memory = this.#memory;
    if (ticket > memory.ticket) {
      const isTaken = task && memory.idle && !memory.isLow && !memory.isClosed;
      const job = isTaken ? { task: { ...task, job: String(ticket) } } : null;
      Object.assign(memory, { ticket, job, idle: job ? null : memory.idle, repeated: undefined });
      if (verb === 'take') this.#enter(job ? 'travelling' : 'returned');
      else this.#enter(verb === 'begin' ? 'failed' : 'cancelled', FORGOTTEN);
    } else if (ticket < memory.ticket) return;
    else if (verb === 'begin' && memory.stage === 'arrived') this.#enter('working');
    else if (verb === 'drop' && memory.job) this.#enter('cancelled');
  }

  /** All of the queue's jobs have ended, so one that it still holds has been taken from it. */
  close(): void {
    Object.assign(this.#memory, { isClosed: true, job: null, stage: 'returned' });
  }

  #enter(stage: Stage, reason?: string): void {
    const memory = this.#memory;
    if (memory.job && (stage === 'done' || stage === 'failed')) memory.counts[stage] += 1;
    Object.assign(memory, { stage, reason, job: isHeld(stage) ? memory.job : null });
    this.report(!isHeld(stage));
  }

  /** A job's last report is confirmed, since the robot's tree may end with it. */
  protected report(isConfirmed = false): void {
    const node = this.#node;
    const { ticket, stage, reason, repeated, job, isClosed } = this.#memory;
    const { name: from, link, talk, team } = scopeOf(node).robot;
    const [to, progress] = [node.input('from'), { ticket, stage, reason, repeated }];
    if (isClosed) return;
    node.startTimer(team.lostAfter / REPORTS);
    if (isConfirmed) return void talk.sendConfirmed(to, JOB_REPORT, { ...progress, ...this.#standing });
    const send = (): void => link.send({ from, to, event: JOB_REPORT, data: { ...progress, ...this.#standing } });
    const news = JSON.stringify(progress);
    // Most reports only say that it is still there, and must not wear out the disk.
    if (news === this.#memory.reported) return void send();
    onceSaved(node, () => {
      this.#memory.reported = news;
      send();
      if (stage !== 'working' || !job || job.mayWork) return;
      job.mayWork = true;
      node.wake();
    }).subscribe();
  }

  get #standing(): Omit<Report, 'ticket' | 'stage'> {
    const { idle, isLow } = this.#memory;
    const pose = latestOf<{ x: number; y: number; lost?: boolean }>(this.#node, 'pose');
    return {
      state: isLow ? 'low' : idle && this.#charge !== undefined ? 'free' : 'busy',
      position: pose && !pose.lost ? { x: pose.x, y: pose.y } : undefined,
      actions: this.#node.input('actions'),
      avoid: idle ?? [],
    };
  }

  /** Nothing while its battery gives no sample. A robot that has none is never low. */
  get #charge(): number | undefined {
    const battery = latestOf<{ level: number }>(this.#node, 'battery');
    return battery === null ? 1 : battery?.level;
  }
}

/** A scheduler's child that is never ticked, and so is never halted: it reports while the tree is busy elsewhere. */
export const teamJobs = defineNode({
  name: JOBS,
  summary: "Takes jobs from a team's queue for its scheduler, and reports how they go.",
  inputs: INPUTS,
  memory: {
    ticket: 0,
    stage: 'returned',
    job: null,
    idle: null,
    isLow: false,
    pause: 0,
    isClosed: false,
    counts: { done: 0, failed: 0 },
  } as Memory,
  keepsMemory: true,
  outline: ({ from }) => ({
    peers: typeof from === 'string' ? [from] : [],
    talks: [
      ...(['send', 'send-confirmed'] as const).map((verb) => exchange(verb, JOB_REPORT, from)),
      exchange('await', JOB_ORDER, from),
      exchange('await', JOBS_CLOSED, from),
    ],
  }),
  track: (node) => new TeamJobs(node as TeamJobsNode).track(),
  tick: (node) => node.fail('jobs belong under a scheduler'),
});
