import { catchError, EMPTY, type Observable, tap } from 'rxjs';
import { isOpen, JOB_REQUESTS, JOB_STATUS, type JobState, type JobStatus } from '../../../core/contracts/jobs.ts';
import type { Message } from '../../../core/contracts/link.ts';
import { MOST_QUEUE_ROWS } from '../../../core/contracts/queue-report.ts';
import { exchange } from '../../../core/contracts/talk.ts';
import { recordAsBegun } from '../../../core/kernel/resume-skill.ts';
import type { Values } from '../../../core/values/ports.ts';
import { defineNode } from '../../define-node.ts';
import { type NodeHandle, scopeOf } from '../../node.ts';
import { idOf, JOB_SETTINGS, NO_ID, readJob } from './job-intake.ts';
import { byPriority, rowOf, showQueue } from './show-queue.ts';
import { JOBS, type QueuedTask } from './tasks.ts';

interface Job extends JobStatus {
  readonly id: string;
  readonly peer: string;
  state: JobState;
  repeated?: true | undefined;
  /** Whether it has been refused after all, for want of a save. */
  isWithdrawn?: boolean;
}

interface OpenJob extends Job {
  readonly task: QueuedTask;
  /** Whether it has been running at any time. */
  hasRun?: boolean;
  /** Whether a save has found it running, and so holds the outcomes of all before it. */
  mayWork?: boolean;
  /** Whether an at-most-once step of its action has begun. */
  isSpent?: boolean;
}

interface Ledger {
  open: OpenJob[];
  /** The oldest first. */
  ended: Job[];
  counts: { done: number; failed: number; cancelled: number };
}

export type DeskNode = NodeHandle<Values<typeof JOB_SETTINGS>, never, Ledger>;

export const EMPTY_LEDGER: Ledger = { open: [], ended: [], counts: { done: 0, failed: 0, cancelled: 0 } };
/** After a restart it says again how this many of the latest jobs ended, since it may have been cut off as it said so. */
const OUTCOMES_RETOLD = 100;
const LONGEST_REASON = 300;

/** Keeps the jobs from outside, and answers for them. Whatever it says of a job is in the checkpoint by then. */
export class JobDesk {
  readonly #node: DeskNode;
  readonly #ledger: Ledger;

  constructor(node: DeskNode) {
    this.#node = node;
    this.#ledger = node.memory;
  }

  get counts(): Ledger['counts'] {
    return this.#ledger.counts;
  }

  get tasks(): QueuedTask[] {
    return this.#ledger.open.map(({ task }) => task);
  }

  /** Those that must not start again. */
  get spentTasks(): QueuedTask[] {
    return this.#ledger.open.filter(({ isSpent }) => isSpent).map(({ task }) => task);
  }

  /** That job, unless it has ended. */
  find(key: string | undefined): OpenJob | undefined {
    return this.#ledger.open.find(({ task }) => task.job === key);
  }

  /** Moves an open job on, and tells its peer. */
  move(key: string, state: JobState, reason?: string): void {
    const { open, ended, counts } = this.#ledger;
    const job = this.find(key);
    if (!job || job.state === state) return;
    if (state === 'running' && job.hasRun) job.repeated = true;
    const { id, peer, repeated } = job;
    Object.assign(job, { state, mayWork: false, hasRun: true });
    if (state !== 'queued' && state !== 'running') {
      counts[state] += 1;
      const number = counts.done + counts.failed + counts.cancelled;
      open.splice(open.indexOf(job), 1);
      ended.push({ id, peer, state, reason: reason?.slice(0, LONGEST_REASON), number, repeated });
      ended.splice(0, ended.length - this.#node.input('remembers'));
    }
    this.#tell([isOpen(job) ? job : (ended.at(-1) as Job)]);
  }

  /** Notes that a step of a job is tried again. Its next status says so. */
  markRepeated(key: string | undefined): void {
    const job = key === undefined ? undefined : this.find(key);
    if (job) job.repeated = true;
  }

  /** Answers every request that has come. */
  attend(): void {
    const { host, isHolding } = this.#node;
    if (!isHolding) {
      // What a node holds is gone after a restart, which is how it knows of one.
      this.#node.hold(() => undefined);
      // Nothing tells how far it had come since the last save.
      for (const job of this.#ledger.open) if (job.state === 'running') job.repeated = true;
      this.#tell([...this.#ledger.ended.slice(-OUTCOMES_RETOLD), ...this.#ledger.open]);
    }
    for (const event of Object.values(JOB_REQUESTS)) {
      const take = (): Message | undefined => host.mailbox?.take(event, () => true);
      for (let request = take(); request; request = take()) this.#answer(request);
    }
  }

  #answer({ from: peer, event, data }: Message): void {
    const id = idOf(data);
    const isMeant = (job: Job): boolean => job.id === id && job.peer === peer;
    const open = this.#ledger.open.find(isMeant);
    const known = open ?? this.#ledger.ended.find(isMeant);
    if (id === undefined) this.#say(peer, { id: null, state: 'refused', reason: NO_ID });
    else if (open && event === JOB_REQUESTS.cancel) this.move(open.task.job as string, 'cancelled');
    // However many ask how a job goes, and however slow the disk, they must not keep the robot from driving.
    else if (known) this.#told([{ ...known, duplicate: event === JOB_REQUESTS.submit || undefined }]).subscribe();
    else if (event === JOB_REQUESTS.submit) this.#admit(peer, id, data);
    else this.#say(peer, { id, state: 'unknown' });
  }

  #admit(peer: string, id: string, request: unknown): void {
    const node = this.#node;
    const { open } = this.#ledger;
    const places = Object.keys(scopeOf(node).robot.places);
    const task = readJob(request, { types: node.input('types'), places, now: node.host.now() });
    const refuse = (reason: string, retry?: true): void => this.#say(peer, { id, state: 'refused', reason, retry });
    if (typeof task === 'string') refuse(task);
    else if (open.length >= node.input('capacity'))
      refuse(`The queue is full, with ${open.length} jobs. Submit it again later.`, true);
    else {
      const job: OpenJob = { id, peer, state: 'queued', task: { ...task, job: JSON.stringify([peer, id]) } };
      open.push(job);
      this.#tell([job], () => {
        // It has ended already, and its peer is about to hear so.
        if (!open.includes(job)) return;
        job.isWithdrawn = true;
        open.splice(open.indexOf(job), 1);
        refuse('The checkpoint cannot be saved, so the job would not survive a restart.', true);
        node.wake();
      });
    }
  }

  /** Nothing starts to drive until this is said. */
  #tell(jobs: readonly Job[], onUnsaved?: () => void): void {
    if (jobs.length > 0) this.#node.host.windDown(this.#told(jobs, onUnsaved));
    this.#show();
  }

  /** Says how these jobs stand now, once that is saved. An outcome is told even if the checkpoint cannot be saved. */
  #told(jobs: readonly Job[], onUnsaved?: () => void): Observable<never> {
    const news = jobs.map((job) => ({ job, state: job.state }));
    const complete = (): void => {
      for (const { job, state } of news) {
        if (job.isWithdrawn) continue;
        const { peer, id, reason, number, repeated, duplicate } = job;
        this.#say(peer, { id, state, reason, number, repeated, duplicate });
        if (state !== 'running') continue;
        Object.assign(job, { mayWork: true });
        this.#node.wake();
      }
    };
    return recordAsBegun({ ...scopeOf(this.#node), branch: undefined }).pipe(
      tap({ complete, error: onUnsaved ?? complete }),
      catchError(() => EMPTY),
    );
  }

  #say(to: string, status: JobStatus): void {
    const { link, name: from } = scopeOf(this.#node).robot;
    const data = Object.fromEntries(Object.entries(status).filter(([, value]) => value !== undefined));
    link.send({ from, to, event: JOB_STATUS, data });
  }

  #show(): void {
    const { open, ended } = this.#ledger;
    const inState = (wanted: JobState) =>
      byPriority(open.filter(({ state }) => state === wanted).map(({ task }) => task))
        .slice(0, MOST_QUEUE_ROWS)
        .map((task) => rowOf(task, wanted));
    const past = ended
      .slice(-MOST_QUEUE_ROWS)
      .map(({ id, state, reason = '' }) => ({ name: id, state, detail: reason }));
    const queue = [...inState('running'), ...inState('queued'), ...past.reverse()];
    showQueue(this.#node, JOBS, {
      title: 'Jobs',
      queue,
      waiting: open.filter(({ state }) => state === 'queued').length,
    });
  }
}

/** A scheduler's child that is never ticked, and so is never halted: it answers while the tree is busy elsewhere. */
export const jobDesk = defineNode({
  name: JOBS,
  summary: 'Accepts jobs from outside for its scheduler, and tells how they go.',
  inputs: JOB_SETTINGS,
  memory: EMPTY_LEDGER,
  keepsMemory: true,
  outline: () => ({ talks: Object.values(JOB_REQUESTS).map((event) => exchange('await', event)) }),
  track: (node) => new JobDesk(node as DeskNode).attend(),
  tick: (node) => node.fail('jobs belong under a scheduler'),
});
