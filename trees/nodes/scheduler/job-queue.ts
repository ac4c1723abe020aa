import type { Observable } from 'rxjs';
import {
  isOpen,
  JOB_LIST,
  JOB_REQUESTS,
  JOB_STATUS,
  JOB_TYPES,
  type JobState,
  type JobStatus,
  type JobTypesReport,
} from '../../../core/contracts/jobs.ts';
import type { Message } from '../../../core/contracts/link.ts';
import { MOST_QUEUE_ROWS } from '../../../core/contracts/reports.ts';
import { exchange } from '../../../core/contracts/talk.ts';
import type { Values } from '../../../core/values/ports.ts';
import { defineNode } from '../../define-node.ts';
import { type NodeHandle, scopeOf } from '../../node.ts';
import { type HeldJob, type JobSource, onceSaved } from './job-source.ts';
import { idOf, JOB_SETTINGS, NO_ID, readJob } from './read-job.ts';
import { JOBS, type QueuedTask, rowOf, showQueue } from './tasks.ts';

interface Job extends JobStatus {
  readonly id: string;
  readonly peer: string;
  state: JobState;
  repeated?: true | undefined;
  robot?: string | undefined;
  /** Whether it has been refused after all, for want of a save. */
  isWithdrawn?: boolean;
}

export interface OpenJob extends Job, HeldJob {
  readonly task: QueuedTask & { readonly job: string };
  /** Whether it has been running at any time. */
  hasRun?: boolean;
  /** Whether a save has found it running, and so holds the outcomes of all before it. */
  mayWork?: boolean;
  /** In a team's queue: the robots that have failed on their way to it. */
  triedBy?: readonly string[];
}

export interface JobRecords {
  open: OpenJob[];
  /** The oldest first. */
  ended: Job[];
  counts: { done: number; failed: number; cancelled: number };
}

export type JobsNode = NodeHandle<Values<typeof JOB_SETTINGS>, never, JobRecords>;

export const NO_JOBS: JobRecords = { open: [], ended: [], counts: { done: 0, failed: 0, cancelled: 0 } };
/** After a restart it says again how this many of the latest jobs ended, since it may have been cut off as it said so. */
const OUTCOMES_RESENT = 100;
const LONGEST_REASON = 300;

/** Keeps the jobs from outside, and answers for them. Whatever it says of a job is in the checkpoint by then. */
export class JobQueue implements JobSource {
  readonly #node: JobsNode;
  readonly #records: JobRecords;

  constructor(node: JobsNode) {
    this.#node = node;
    this.#records = node.memory;
  }

  get counts(): JobRecords['counts'] {
    return this.#records.counts;
  }

  get tasks(): QueuedTask[] {
    return this.#records.open.map(({ task }) => task);
  }

  find(key: string | undefined): OpenJob | undefined {
    return this.#records.open.find(({ task }) => task.job === key);
  }

  mayWork(key: string): boolean {
    return this.find(key)?.mayWork ?? false;
  }

  /** Moves an open job on, and tells its peer. */
  move(key: string, state: JobState, reason?: string): void {
    const { open, ended, counts } = this.#records;
    const job = this.find(key);
    if (!job || job.state === state) return;
    if (state === 'running' && job.hasRun) job.repeated = true;
    const { id, peer, repeated, robot } = job;
    Object.assign(job, { state, mayWork: false, hasRun: true });
    if (state !== 'queued' && state !== 'running') {
      counts[state] += 1;
      const number = counts.done + counts.failed + counts.cancelled;
      open.splice(open.indexOf(job), 1);
      ended.push({ id, peer, state, reason: reason?.slice(0, LONGEST_REASON), number, repeated, robot });
      ended.splice(0, ended.length - this.#node.input('remembers'));
    }
    this.#announce([isOpen(job) ? job : (ended.at(-1) as Job)]);
  }

  markRepeated(key: string | undefined): void {
    const job = key === undefined ? undefined : this.find(key);
    if (job) job.repeated = true;
  }

  /** Call it first at each tick. What a node holds is gone after a restart, which is how it knows of one. */
  noticeRestart(): void {
    if (this.#node.isHolding) return;
    this.#node.hold(() => undefined);
    this.resume();
    const { name: robot, places, log } = scopeOf(this.#node).robot;
    const value: JobTypesReport = { types: this.#node.input('types'), places: Object.keys(places) };
    log.add({ type: 'report', robot, path: this.#node.path, name: JOB_TYPES, value });
    this.#announce([...this.#records.ended.slice(-OUTCOMES_RESENT), ...this.#records.open]);
  }

  /** Nothing tells how far a running job had come since the last save. */
  protected resume(): void {
    for (const job of this.#records.open) if (job.state === 'running') job.repeated = true;
  }

  /** Returns whether the job has ended by that. */
  protected cancel({ task }: OpenJob): boolean {
    this.move(task.job, 'cancelled');
    return true;
  }

  /** Queues a job. `onUnsaved` stands in for its first status, if that cannot be saved. */
  add(peer: string, task: QueuedTask, onUnsaved?: (job: OpenJob) => void): void {
    const id = String(task.name).normalize();
    const job: OpenJob = { id, peer, state: 'queued', task: { ...task, job: JSON.stringify([peer, id]) } };
    if (this.find(job.task.job)) return;
    this.#records.open.push(job);
    this.#announce([job], onUnsaved && (() => onUnsaved(job)));
  }

  /** Answers every request that has come. */
  handleRequests(): void {
    const { host } = this.#node;
    for (const event of Object.values(JOB_REQUESTS)) {
      const take = (): Message | undefined => host.mailbox?.take(event, () => true);
      for (let request = take(); request; request = take()) this.#answer(request);
    }
  }

  #answer({ from: peer, event, data }: Message): void {
    const id = idOf(data);
    const isMeant = (job: Job): boolean => job.id === id && job.peer === peer;
    const open = this.#records.open.find(isMeant);
    const known = open ?? this.#records.ended.find(isMeant);
    if (id === undefined) this.#sendStatus(peer, { id: null, state: 'refused', reason: NO_ID });
    else if (open && event === JOB_REQUESTS.cancel && this.cancel(open)) return;
    // However many ask how a job goes, and however slow the disk, they must not keep the robot from driving.
    else if (known)
      this.#announceWhenSaved([{ ...known, duplicate: event === JOB_REQUESTS.submit || undefined }]).subscribe();
    else if (event === JOB_REQUESTS.submit) this.#admit(peer, id, data);
    else this.#sendStatus(peer, { id, state: 'unknown' });
  }

  #admit(peer: string, id: string, request: unknown): void {
    const node = this.#node;
    const { open } = this.#records;
    const places = Object.keys(scopeOf(node).robot.places);
    const task = readJob(request, { types: node.input('types'), places, now: node.host.now() });
    const refuse = (reason: string, retry?: true): void =>
      this.#sendStatus(peer, { id, state: 'refused', reason, retry });
    if (typeof task === 'string') refuse(task);
    else if (open.length >= node.input('capacity'))
      refuse(`The queue is full, with ${open.length} jobs. Submit it again later.`, true);
    else {
      this.add(peer, task, (job) => {
        // It has ended already, and its peer is about to hear so.
        if (!open.includes(job)) return;
        job.isWithdrawn = true;
        open.splice(open.indexOf(job), 1);
        refuse('The checkpoint cannot be saved, so the job would not survive a restart.', true);
        node.wake();
      });
    }
  }

  /** No skill starts to drive until these statuses have been saved and sent. */
  #announce(jobs: readonly Job[], onUnsaved?: () => void): void {
    if (jobs.length > 0) this.#node.host.windDown(this.#announceWhenSaved(jobs, onUnsaved));
    this.#show();
  }

  /** Says how these jobs stand now, once that is saved. An outcome is told even if the checkpoint cannot be saved. */
  #announceWhenSaved(jobs: readonly Job[], onUnsaved?: () => void): Observable<never> {
    const news = jobs.map((job) => ({ job, state: job.state, robot: job.robot }));
    const complete = (): void => {
      for (const { job, state, robot } of news) {
        if (job.isWithdrawn) continue;
        const { peer, id, reason, number, repeated, duplicate } = job;
        this.#sendStatus(peer, { id, state, robot, reason, number, repeated, duplicate });
        if (state !== 'running') continue;
        Object.assign(job, { mayWork: true });
        this.#node.wake();
      }
    };
    return onceSaved(this.#node, complete, onUnsaved);
  }

  #sendStatus(to: string, status: JobStatus): void {
    const { link, name: from } = scopeOf(this.#node).robot;
    const data = Object.fromEntries(Object.entries(status).filter(([, value]) => value !== undefined));
    link.send({ from, to, event: JOB_STATUS, data });
  }

  #show(): void {
    const { open, ended } = this.#records;
    const inState = (wanted: JobState) =>
      open
        .filter(({ state }) => state === wanted)
        .sort((a, b) => b.task.priority - a.task.priority)
        .slice(0, MOST_QUEUE_ROWS)
        .map(({ task, peer, robot }) => ({ ...rowOf(task, wanted, robot), peer, robot }));
    const past = ended.slice(-MOST_QUEUE_ROWS).map(({ id, peer, state, robot, reason }) => ({
      name: id,
      state,
      peer,
      robot,
      detail: [robot, reason].filter(Boolean).join(': '),
    }));
    const queue = [...inState('running'), ...inState('queued'), ...past.reverse()];
    showQueue(this.#node, JOB_LIST, {
      title: 'Jobs',
      queue,
      waiting: open.filter(({ state }) => state === 'queued').length,
    });
  }
}

/** A scheduler's child that is never ticked, and so is never halted: it answers while the tree is busy elsewhere. */
export const jobQueue = defineNode({
  name: JOBS,
  summary: 'Accepts jobs from outside for its scheduler, and tells how they go.',
  inputs: JOB_SETTINGS,
  memory: NO_JOBS,
  keepsMemory: true,
  outline: () => ({ talks: Object.values(JOB_REQUESTS).map((event) => exchange('await', event)) }),
  foresee: () => ({ success: false, failure: true }),
  track(node) {
    const queue = new JobQueue(node as JobsNode);
    queue.noticeRestart();
    queue.handleRequests();
  },
  tick: (node) => node.fail('jobs belong under a scheduler'),
});
