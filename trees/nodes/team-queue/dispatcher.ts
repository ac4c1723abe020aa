import { isInZone } from '../../../algorithms/geometry/polygon.ts';
import type { Spot } from '../../../core/kernel/robot.ts';
import { matchName } from '../../../core/values/names.ts';
import { scopeOf } from '../../node.ts';
import { hasClosed, hasOpened, locate, TOO_LATE } from '../scheduler/agenda.ts';
import { JobQueue, type JobRecords, type JobsNode, type OpenJob } from '../scheduler/job-queue.ts';
import { onceSaved } from '../scheduler/job-source.ts';
import { showQueue } from '../scheduler/tasks.ts';
import { isHeld, JOB_ORDER, JOB_REPORT, type Order, type Report } from './protocol.ts';

/** What the queue knows of a robot that has reported. */
interface Worker extends Pick<Report, 'position' | 'actions' | 'avoid'> {
  readonly name: string;
  state: Report['state'] | 'lost';
  heardAt: number;
  /** The order that stands. */
  ticket: number;
  verb: Order['verb'];
  /** The key of the job that it has been given. */
  job?: string | undefined;
  /** Whether it has been told to begin that job. */
  hasBegun?: boolean;
}

export interface TeamRecords extends JobRecords {
  workers: Worker[];
}

/** So many robots may fail on their way to a job before the job fails. */
const MOST_ROBOTS_TRIED = 3;

/** One tick of a team's queue: it gives each job to a robot, and follows it there. */
export class Dispatcher extends JobQueue {
  readonly #node: JobsNode;
  readonly #records: TeamRecords;
  readonly #now: number;
  #hasChanged = false;

  constructor(node: JobsNode) {
    super(node);
    this.#node = node;
    this.#records = node.memory as TeamRecords;
    this.#now = node.host.now();
  }

  dispatch(): void {
    const node = this.#node;
    const { robots } = scopeOf(node).robot.team;
    const take = () => node.host.mailbox?.take(JOB_REPORT, ({ from }) => robots.some(({ name }) => name === from));
    for (let report = take(); report; report = take()) this.#hear(report.from, report.data as Report);
    for (const worker of this.#records.workers) this.#watch(worker);
    const waiting = this.#records.open.filter(({ robot }) => robot === undefined);
    for (const job of waiting) if (hasClosed(job.task, this.#now)) this.move(job.task.job, 'failed', TOO_LATE);
    if (!node.isTiming) this.#assign(waiting);
    if (this.#hasChanged) this.#showWorkers();
  }

  /** The robots' silence so far says nothing. It waits to hear them, so that the nearest wins, and not the first. */
  protected override resume(): void {
    for (const worker of this.#records.workers)
      if (worker.state !== 'lost') Object.assign(worker, { heardAt: this.#now, state: 'busy' });
    this.#node.startTimer(scopeOf(this.#node).robot.team.lostAfter / 2);
    this.#hasChanged = true;
  }

  /** Only its robot knows whether a job that has begun can still be halted. */
  protected override cancel(job: OpenJob): boolean {
    const worker = this.#records.workers.find((it) => it.job === job.task.job && it.hasBegun);
    if (!worker) return super.cancel(job);
    this.#order(worker, 'drop');
    return false;
  }

  #hear(name: string, report: Report): void {
    const { ticket, stage, state, position, actions, avoid } = report;
    const { workers } = this.#records;
    const known = workers.find((it) => it.name === name);
    // A queue that has started afresh goes on from the robot's own ticket.
    const worker: Worker = known ?? { name, ticket, verb: 'drop', state, actions, avoid, heardAt: this.#now };
    if (!known) workers.push(worker);
    this.#hasChanged ||= state !== known?.state;
    Object.assign(worker, { state, position, actions, avoid, heardAt: this.#now });
    worker.ticket = Math.max(worker.ticket, ticket);
    const job = this.find(worker.job);
    if (ticket < worker.ticket || (isHeld(stage) && worker.verb === 'drop')) this.#order(worker, worker.verb);
    else if (job) this.#follow(worker, job, report);
  }

  #follow(worker: Worker, job: OpenJob, { stage, reason, repeated }: Report): void {
    const key = job.task.job;
    if (repeated) this.markRepeated(key);
    if (isHeld(stage)) {
      this.move(key, 'running');
      if (stage === 'arrived') this.#order(worker, 'begin');
      return;
    }
    const isCancelled = worker.verb === 'drop';
    const isPassedOn = stage === 'returned' || (stage === 'failed' && !worker.hasBegun && this.#passOn(worker, job));
    this.#release(worker);
    if (!isPassedOn) this.move(key, stage as 'done' | 'failed' | 'cancelled', reason);
    else if (isCancelled) this.move(key, 'cancelled');
    else this.#requeue(job);
  }

  /** Whether another robot should try. One that can go nowhere must not fail all of the team's jobs. */
  #passOn({ name }: Worker, job: OpenJob): boolean {
    job.triedBy = [...(job.triedBy ?? []), name];
    const isLeft = (other: Worker): boolean => other.state !== 'lost' && this.#canDo(other, job);
    return job.triedBy.length < MOST_ROBOTS_TRIED && this.#records.workers.some(isLeft);
  }

  /** Takes back what a robot should no longer have. */
  #watch(worker: Worker): void {
    const { host, path } = this.#node;
    const { name, hasBegun } = worker;
    const job = worker.job === undefined ? undefined : this.find(worker.job);
    if (worker.state !== 'lost' && this.#now - worker.heardAt >= scopeOf(this.#node).robot.team.lostAfter) {
      worker.state = 'lost';
      this.#hasChanged = true;
      if (job && hasBegun) host.warn(path, `${name} is lost. It has begun the job ${job.id}, which waits for it`);
    }
    const isKept = job && (worker.state !== 'lost' || (hasBegun && worker.verb !== 'drop'));
    if (worker.job === undefined || isKept) return;
    this.#release(worker);
    this.#order(worker, 'drop');
    if (job && hasBegun) this.move(job.task.job, 'cancelled', `${name} is lost, and may have done some or all of it`);
    else if (job) this.#requeue(job);
  }

  /** By priority and then by age, so that a job far from every robot has its turn too. */
  #assign(waiting: readonly OpenJob[]): void {
    let free = this.#records.workers.filter(({ state, job }) => state === 'free' && job === undefined);
    const due = waiting.filter(({ task }) => free.length > 0 && hasOpened(task, this.#now) && this.find(task.job));
    for (const job of due.sort((a, b) => b.task.priority - a.task.priority)) {
      const goal = locate(this.#node, job.task.goal);
      const able = free.filter((worker) => this.#canDo(worker, job));
      const distances = able.map(({ position }) => distance(position, goal));
      const worker = able[distances.indexOf(Math.min(...distances))];
      if (!worker) continue;
      free = free.filter((other) => other !== worker);
      job.robot = worker.name;
      Object.assign(worker, { job: job.task.job, ticket: worker.ticket + 1, state: 'busy' });
      this.#order(worker, 'take');
      this.#hasChanged = true;
    }
  }

  #canDo({ name, actions, avoid }: Worker, { task, triedBy = [] }: OpenJob): boolean {
    const goal = avoid.length > 0 ? locate(this.#node, task.goal) : undefined;
    const isBlocked = goal && avoid.some((zone) => isInZone(zone, goal));
    return !isBlocked && !triedBy.includes(name) && matchName(task.action ?? '', actions) !== undefined;
  }

  #release(worker: Worker): void {
    Object.assign(worker, { job: undefined, verb: 'drop', hasBegun: false });
    this.#hasChanged = true;
  }

  /** Its action has not begun, so nothing of it will be repeated. */
  #requeue(job: OpenJob): void {
    job.robot = undefined;
    this.move(job.task.job, 'queued');
    Object.assign(job, { hasRun: false, repeated: undefined });
  }

  /** The robot's next report shows whether it has heard, and if not the order is given again. */
  #order(worker: Worker, verb: Order['verb']): void {
    const { name: from, link } = scopeOf(this.#node).robot;
    worker.verb = verb;
    worker.hasBegun ||= verb === 'begin';
    const job = verb === 'take' ? this.find(worker.job) : undefined;
    // Its window is by this robot's clock, and has been kept.
    const task = job && { ...job.task, from: undefined, until: undefined, job: undefined };
    const data: Order = { ticket: worker.ticket, verb, task };
    onceSaved(this.#node, () => link.send({ from, to: worker.name, event: JOB_ORDER, data })).subscribe();
  }

  #showWorkers(): void {
    const { workers } = this.#records;
    const queue = workers.map(({ name, state, job }) => ({ name, state, detail: this.find(job)?.id ?? '' }));
    showQueue(this.#node, 'robots', {
      title: 'Robots',
      queue,
      waiting: workers.filter(({ state }) => state === 'free').length,
    });
  }
}

/** In a straight line. A robot that does not know where it is comes last. */
const distance = (from: Spot | undefined, to: Spot | undefined): number =>
  !to ? 0 : from ? Math.hypot(to.x - from.x, to.y - from.y) : Number.POSITIVE_INFINITY;
