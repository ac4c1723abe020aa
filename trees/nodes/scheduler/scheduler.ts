import { isInZone, type Zone } from '../../../algorithms/geometry/polygon.ts';
import { MOST_QUEUE_ROWS } from '../../../core/contracts/reports.ts';
import { exchange } from '../../../core/contracts/talk.ts';
import { CUT_OFF } from '../../../core/kernel/cut-off.ts';
import { matchName } from '../../../core/values/names.ts';
import { defineNode } from '../../define-node.ts';
import type { NodeHandle, Status } from '../../node.ts';
import { mustGiveUp } from '../once.ts';
import { TeamJobs, type TeamJobsNode } from '../team-queue/team-jobs.ts';
import {
  type Agenda,
  type Current,
  EMPTY_AGENDA,
  hasClosed,
  hasOpened,
  LIVE_SENSING,
  locate,
  mostUrgent,
  SCHEDULER_INPUTS,
  SCHEDULER_OUTPUTS,
  type SchedulerNode,
  type SchedulerSensing,
  TOO_LATE,
} from './agenda.ts';
import { JobQueue, type JobsNode } from './job-queue.ts';
import type { JobSource } from './job-source.ts';
import { actionsAmong, forceFirst, readRestart, whyUnknown } from './restart.ts';
import { byPriority, JOBS, nameOf, type QueuedTask, rowOf, showQueue, TRAVEL, taskInfoOf } from './tasks.ts';

export const scheduler = defineNode({
  name: 'scheduler',
  summary:
    'Works through tasks: travels to the goal of each, and runs its action. Forced tasks go in order, and the rest by priority and then the nearest first. A task that has used up its tries is dropped. With none left, it goes to its fallback place and succeeds.',
  kind: 'control',
  inputs: SCHEDULER_INPUTS,
  outputs: SCHEDULER_OUTPUTS,
  memory: EMPTY_AGENDA,
  foresee: (children, { stays, actions = [] }) => ({
    success: !stays && (children[actions.indexOf(JOBS)]?.success ?? true),
    failure: true,
  }),
  outline: ({ restart }) => ({ talks: restart === undefined ? [] : [exchange('await', restart)] }),
  tick: (node) => new SchedulerTick(node, LIVE_SENSING).tick(),
  halt: (node) => new SchedulerTick(node, LIVE_SENSING).halt(),
});

const BLOCKED = 'its goal is in a blocked zone';

export const isOfTeam = (jobs: NodeHandle): boolean => 'from' in jobs.bindings;

const sourceOf = (jobs: NodeHandle): JobSource =>
  isOfTeam(jobs) ? new TeamJobs(jobs as TeamJobsNode) : new JobQueue(jobs as JobsNode);

/** One tick of a scheduler. It keeps nothing: all progress is in the node's memory. */
export class SchedulerTick {
  readonly #node: SchedulerNode;
  readonly #agenda: Agenda;
  readonly #sensing: SchedulerSensing;
  readonly #jobs: JobSource | undefined;
  #hasChanged = false;

  constructor(node: SchedulerNode, sensing: SchedulerSensing, jobsOf = sourceOf) {
    this.#node = node;
    this.#agenda = node.memory;
    this.#sensing = sensing;
    const jobs = this.#child(JOBS);
    this.#jobs = jobs && jobsOf(jobs);
  }

  tick(): Status {
    if (this.#node.status !== 'running') this.#begin();
    this.#hearRestarts();
    let status: Status | undefined;
    while (!status) status = this.#agenda.current ? this.#advance(this.#agenda.current) : this.#choose();
    if (this.#hasChanged) this.#show();
    return status;
  }

  /** A `resumable` above has kept the agenda, so that stays as it is. */
  halt(): void {
    this.#markSpent();
    this.#jobs?.setIdle?.(null);
    const job = this.#agenda.current?.task.job;
    if (job !== undefined) this.#jobs?.move(job, 'queued');
    this.#show('halted');
  }

  /** A job must not start again once an at-most-once step of its action has begun, however deep that lies. */
  #markSpent(): void {
    const { task, phase } = this.#agenda.current ?? {};
    const job = task?.job === undefined ? undefined : this.#jobs?.find(task.job);
    const work = phase === 'working' ? this.#child(task?.action) : undefined;
    if (job && work?.status === 'running' && work.branch.isSpent) job.isSpent = true;
  }

  #begin(): void {
    const node = this.#node;
    const blocked = node.input('blocked');
    const fault = blocked.map((name) => whyUnknown('zone', name, Object.keys(node.input('zones')))).find(Boolean);
    if (fault) throw new Error(`bad input "blocked". ${fault}`);
    Object.assign(this.#agenda, { forced: [...node.input('forced')], waiting: [...node.input('tasks')], blocked });
    this.#hasChanged = true;
  }

  #hearRestarts(): void {
    const [node, agenda] = [this.#node, this.#agenda];
    const event = node.input('restart');
    const message = event === undefined ? undefined : node.host.mailbox?.take(event, () => true);
    if (!message) return;
    const restart = readRestart(node, message.data);
    if (typeof restart === 'string') node.host.warn(node.path, `it goes on without the restart. ${restart}`);
    else {
      const { task, isForced } = agenda.current ?? {};
      if (task?.job !== undefined) this.#jobs?.move(task.job, 'queued');
      else if (task) (isForced ? agenda.forced : agenda.waiting).unshift(task);
      this.#setCurrent(null);
      agenda.blocked = restart.blocked;
      if (restart.task) forceFirst(node, restart.task);
    }
    this.#hearRestarts();
  }

  /** Starts the next task, or else rests. With no status, there is more to do in this tick. */
  #choose(): Status | undefined {
    const [node, agenda] = [this.#node, this.#agenda];
    for (const task of this.#jobs?.tasks ?? [])
      if (this.#jobs?.find(task.job)?.isSpent) this.#end(task, false, CUT_OFF);
    const [forced] = agenda.forced;
    const pool = forced ? [forced] : [...agenda.waiting, ...(this.#jobs?.tasks ?? [])];
    const now = this.#sensing.time(node, pool);
    const late = pool.filter((task) => hasClosed(task, now));
    for (const task of late) this.#end(task, Boolean(forced), TOO_LATE);
    if (late.length > 0) return undefined;
    const reachable = pool.filter((task) => !this.#isBlocked(task));
    if (forced && reachable.length === 0) return this.#end(forced, true, BLOCKED);

    const urgent = mostUrgent(reachable.filter((task) => hasOpened(task, now)));
    const task = urgent.length > 1 ? this.#sensing.nearest(node, urgent) : urgent[0];
    if (task) return this.#start(task, Boolean(forced));
    if (urgent.length > 0) return 'running';
    if (reachable.length > 0) node.startTimer(Math.min(...reachable.map(({ from = 0 }) => from)) - now);
    if (forced) return 'running';
    this.#jobs?.setIdle?.(this.#blockedZones());
    const mayGetJobs = this.#jobs !== undefined && !this.#jobs.isClosed;
    const status = this.#rest(reachable.length > 0 || mayGetJobs || node.input('stays'));
    // Until it ends, a restart may yet open their zones.
    if (status !== 'running') for (const task of pool) this.#end(task, false, BLOCKED);
    return status;
  }

  #start(task: QueuedTask, isForced: boolean): undefined {
    this.#remove(task, isForced);
    this.#jobs?.setIdle?.(null);
    this.#setCurrent({ task, isForced, phase: task.goal === undefined ? 'working' : 'moving', try: 1 });
    if (task.timeout !== undefined) this.#node.startTimer(task.timeout);
  }

  #advance(current: Current): Status | undefined {
    const node = this.#node;
    const { task, phase } = current;
    const end = (reason?: string): undefined => {
      this.#setCurrent(null);
      this.#end(task, current.isForced, reason);
    };
    if (task.job !== undefined && !this.#jobs?.find(task.job)) return this.#setCurrent(null);
    if (task.job !== undefined) this.#jobs?.move(task.job, 'running');
    if (task.timeout !== undefined && !node.isTiming) return end(`timed out after ${task.timeout} s`);
    const unknown = whyUnknown('action', task.action, actionsAmong(node.input('actions')));
    if (unknown) return end(unknown);

    const child = this.#child(phase === 'moving' ? TRAVEL : task.action);
    const wasRunning = child?.status === 'running';
    const work = phase === 'working' ? child : undefined;
    // Otherwise many quick jobs could be done ahead of the disk, and a crash would repeat them all.
    if (task.job !== undefined && work && !wasRunning && !this.#jobs?.mayWork(task.job)) return 'running';
    const status = this.#run(child, task, current.try);
    this.#markSpent();
    if (status === 'running') return status;
    if (status !== 'failure' && phase === 'working') return end();
    this.#hasChanged = true;
    if (status !== 'failure') {
      this.#agenda.lastGoal = task.goal;
      Object.assign(current, { phase: 'working', try: 1 });
      return undefined;
    }
    const port = phase === 'moving' ? 'moveTries' : 'workTries';
    const limit = task[port] ?? node.input(port);
    if ((limit !== 'forever' && current.try >= limit) || (child && mustGiveUp(node, child))) {
      const reason = node.blame?.reason ?? 'it failed';
      return end(current.try > 1 ? `${reason} (tried ${current.try} times)` : reason);
    }
    this.#jobs?.markRepeated(task.job);
    current.try = limit === 'forever' ? 2 : current.try + 1;
    // What fails in no time waits for the next tick, so that it cannot hold up the tree.
    return wasRunning ? undefined : 'running';
  }

  /** Goes to the fallback place. While it expects more work, failing to get there only leaves it where it is. */
  #rest(expectsMore: boolean): Status {
    const [node, goal, travel] = [this.#node, this.#node.input('fallback'), this.#child(TRAVEL)];
    const status =
      goal === undefined || this.#agenda.isResting ? 'success' : this.#run(travel, { name: 'fallback', goal });
    if (status === 'running') return status;
    if (status === 'failure' && !expectsMore) return status;
    if (status === 'failure') node.host.warn(node.path, `it cannot reach its fallback place: ${travel?.blame?.reason}`);
    this.#agenda.isResting = true;
    return expectsMore ? 'running' : 'success';
  }

  #run(child: NodeHandle | undefined, task: Partial<QueuedTask>, attempt = 1): Status {
    if (!child) return 'success';
    // While it was halted, and so held nothing, another branch may have used the same key.
    if (child.status !== 'running' || !this.#node.isHolding) {
      this.#node.output('task', taskInfoOf(task, attempt, this.#blockedZones()));
      this.#node.hold(() => undefined);
    }
    const { branch } = child;
    const status = child.tick();
    if (branch.hasRepeated) this.#jobs?.markRepeated(task.job);
    if (status !== 'running') child.reset();
    return status;
  }

  /** With a reason, it has failed, and takes the rest of a forced list with it. */
  #end(task: QueuedTask, isForced: boolean, reason?: string): undefined {
    const agenda = this.#agenda;
    this.#remove(task, isForced);
    this.#hasChanged = true;
    if (task.job !== undefined) this.#jobs?.move(task.job, reason === undefined ? 'done' : 'failed', reason);
    else agenda.ended.push({ name: nameOf(task), reason });
    if (reason === undefined) return void agenda.forced.unshift(...(task.followedBy ?? []));
    const robot = this.#node.host.scope?.robot;
    const text = `gave up ${nameOf(task)}: ${reason}`;
    robot?.log.add({ type: 'note', robot: robot.name, path: this.#node.path, level: 'info', text });
    for (const rest of isForced ? agenda.forced.splice(0) : [])
      agenda.ended.push({ name: nameOf(rest), reason: `it was to follow ${nameOf(task)}` });
  }

  #remove(task: QueuedTask, isForced: boolean): void {
    const list = isForced ? this.#agenda.forced : this.#agenda.waiting;
    if (list.includes(task)) list.splice(list.indexOf(task), 1);
  }

  #setCurrent(current: Current | null): undefined {
    this.#node.resetChildren();
    Object.assign(this.#agenda, { current, isResting: false });
    this.#hasChanged = true;
  }

  #child(name: string | undefined): NodeHandle | undefined {
    const names = this.#node.input('actions');
    return name === undefined ? undefined : this.#node.children[names.indexOf(matchName(name, names) ?? '')];
  }

  #blockedZones(): Zone[] {
    const zones = this.#node.input('zones');
    return this.#agenda.blocked.flatMap((name) => zones[matchName(name, Object.keys(zones)) ?? ''] ?? []);
  }

  #isBlocked({ goal }: QueuedTask): boolean {
    const there = this.#agenda.blocked.length > 0 ? locate(this.#node, goal) : undefined;
    return there !== undefined && this.#blockedZones().some((zone) => isInZone(zone, there));
  }

  #show(stateOfCurrent?: string): void {
    const { current, forced, waiting, ended } = this.#agenda;
    const failed = ended.filter(({ reason }) => reason !== undefined).length;
    const jobs = this.#jobs?.counts ?? { done: 0, failed: 0 };
    this.#node.output('done', ended.length - failed + jobs.done);
    this.#node.output('failed', failed + jobs.failed);
    const own = current && current.task.job === undefined ? [current] : [];
    const queue = [
      ...own.map(({ task, phase, try: attempt }) =>
        rowOf(task, stateOfCurrent ?? phase, attempt > 1 ? `try ${attempt}` : undefined),
      ),
      ...forced.slice(0, MOST_QUEUE_ROWS).map((task) => rowOf(task, 'forced')),
      ...byPriority(waiting)
        .slice(0, MOST_QUEUE_ROWS)
        .map((task) => rowOf(task, this.#isBlocked(task) ? 'blocked' : 'waiting')),
      ...ended
        .slice(-MOST_QUEUE_ROWS)
        .reverse()
        .map(({ name, reason }) => ({ name, state: reason === undefined ? 'done' : 'failed', detail: reason ?? '' })),
    ];
    if (queue.length > 0)
      showQueue(this.#node, 'tasks', { title: 'Tasks', queue, waiting: forced.length + waiting.length });
  }
}
