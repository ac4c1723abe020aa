import { concat, filter, type Observable, Subject, Subscription, take, tap } from 'rxjs';
import { OPERATOR } from '../core/contracts/link.ts';
import { messageOf } from '../core/files/problem.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import type { Ending, Intervention, OperatorCommand } from '../core/kernel/operator-command.ts';
import type { Queue } from '../core/kernel/queue.ts';
import type { Calendar } from '../core/kernel/robot.ts';
import type { Plan } from '../language/plan.ts';
import { secondsUntil } from '../trees/calendar-times.ts';
import type { Checkpoint } from './checkpoint/checkpoint.ts';
import { HandDrive } from './hand-drive.ts';
import { Monitor, propertiesAmong, UNMONITORED } from './monitor.ts';
import type { Stage } from './stage.ts';
import { type Restart, type TeamOptions, teamWork } from './team.ts';

/** Without this, a simulated mission that cannot end would keep a core busy for ever. In seconds. */
const SIMULATED_TIMEOUT = 3600;
/** Seconds that clean-ups get once nothing can move. */
const GRACE_WHEN_LOCKED = 1;
/** While the calendar keeps step with the run's clock, a deadline's timer comes first. */
const CALENDAR_SLACK_MS = 100;

export interface Limits {
  /** Whether it may go on for ever, if the mission sets no timeout. */
  readonly isOpenEnded: boolean;
  readonly ticks?: number | undefined;
  /** In place of any timeout: the seconds after which it is a success. */
  readonly lasting?: number | undefined;
}

/** Starts the robots' work, decides when and how it ends, and stops the queue when they have wound down. */
export class Supervisor {
  /** The first ending counts. */
  ending: Decided | undefined;
  readonly #plan: Plan;
  readonly #stage: Stage;
  readonly #queue: Queue;
  readonly #log: EventLog;
  readonly #trees = new Subscription();
  readonly #background = new Subscription();
  readonly #restarts$ = new Subject<Restart>();
  readonly #handDrives = new Map<string, HandDrive>();
  /** An emergency stop has locked the actuators, and its ending is on its way. */
  #isStopping = false;
  #isEndLocked = false;
  /** The trees have succeeded, and only their clean-ups are left. */
  #isFinishing = false;
  #settled$: Observable<never> | undefined;
  #monitor: Monitor | undefined;

  constructor(plan: Plan, stage: Stage, queue: Queue, log: EventLog) {
    this.#plan = plan;
    this.#stage = stage;
    this.#queue = queue;
    this.#log = log;
  }

  begin(limits: Limits, options: TeamOptions): void {
    const { calendar } = this.#stage;
    this.#monitor = this.#startMonitor(options.checkpoint);
    const work = teamWork(this.#plan, this.#stage, options, this.#restarts$, this.#monitor?.watches);
    const { companions$, trees$, settled$, resumeCleanUps } = work;
    const failure = (error: unknown): Ending => ({ status: 'failure', reason: messageOf(error) });
    this.#settled$ = settled$;
    const context = { ...this.#plan, calendar, now: this.#queue.now(), ending: () => this.ending };
    const before = keepEnding({ ...context, isLocked: () => this.#isEndLocked }, options.checkpoint);
    this.#enforce(limits, before);
    if (before.ending && before.isLocked) this.#endLocked(before.ending);
    else if (before.ending) this.#end(before.ending);
    this.#background.add(companions$.subscribe({ error: (error) => this.#endLocked(failure(error)) }));
    resumeCleanUps();
    if (this.ending) return;
    this.#trees.add(
      trees$.subscribe({
        // Commands have been dropped since the lock, so what a tree makes of that is no result.
        error: (error) => this.#isStopping || this.#end(failure(error)),
        complete: () => this.#isStopping || this.#finish(),
      }),
    );
  }

  intervene(intervention: Intervention): void {
    this.#log.add(intervention);
    this.#isStopping ||= intervention.type === 'lock';
    if (intervention.type === 'lock') this.#lock();
    else if (intervention.type === 'operator') this.#obey(intervention.command);
    else if (intervention.type === 'restart') this.#restarts$.next(intervention);
    else if (intervention.type === 'foul') this.#end({ status: 'failure', reason: `referee: ${intervention.reason}` });
    else this.#endLocked({ status: intervention.status, reason: intervention.reason });
  }

  /** The queue has stopped at an error, so nothing can wind down. */
  collapse(error: unknown): void {
    this.#lock();
    this.#decide({ status: 'failure', reason: messageOf(error) });
  }

  shutDown(): void {
    for (const robot of this.#stage.robots) robot.shutDown();
    for (const hand of this.#handDrives.values()) hand.close();
    this.#trees.unsubscribe();
    this.#background.unsubscribe();
  }

  #startMonitor(checkpoint: Checkpoint | undefined): Monitor | undefined {
    const { robots, clock } = this.#stage;
    const { own, others } = propertiesAmong(
      this.#plan,
      robots.map(({ name }) => name),
    );
    if (others.length > 0)
      robots[0]?.warn(
        UNMONITORED,
        `these concern robots that run elsewhere, and are not monitored here: ${others.map(({ name }) => `"${name}"`).join(', ')}`,
      );
    if (own.length === 0) return undefined;
    const onBroken = (broken: string, reason: string): void =>
      this.#failForBroken({ status: 'failure', reason, broken });
    return new Monitor(own, {
      queue: this.#queue,
      log: this.#log,
      clock,
      savepoint: checkpoint?.savepoint.open('monitor'),
      onBroken,
    });
  }

  /** Clean-ups may outlast the trees, so a success can still be overruled. Robots that are being stopped owe nothing. */
  #failForBroken(ending: Ending): void {
    if (this.#isStopping || (this.ending && !this.#isFinishing)) return;
    this.#lock();
    if (this.ending) this.#decide(ending);
    this.#isFinishing = false;
    this.#endLocked(ending);
  }

  /** Every tree has succeeded. */
  #finish(): void {
    this.#isFinishing = !this.ending;
    this.#end({ status: 'success' });
  }

  #obey(command: OperatorCommand): void {
    if (command.type === 'stop') this.#end({ status: 'stopped', reason: command.reason ?? 'stopped by the operator' });
    else if (command.type === 'emergency-stop')
      this.#endLocked({ status: 'stopped', reason: command.reason ?? 'emergency stop' });
    else if (command.type === 'send')
      this.#stage.deliver({ from: OPERATOR, to: command.robot, event: command.event, data: command.data });
    else if (command.type === 'force') this.#force(command);
    else if (command.type === 'drive') this.#handDriveOf(command.robot)?.drive(command);
    else if (command.type === 'let-go') this.#handDrives.get(command.robot)?.letGo();
    // A pause holds the clock, by which a command to drive would run out.
    else if (command.type === 'pause') for (const hand of this.#handDrives.values()) hand.letGo();
  }

  #force({ robot, path, result }: Extract<OperatorCommand, { type: 'force' }>): void {
    const forced = this.#stage.robots.find(({ name }) => name === robot)?.forced;
    if (result) forced?.add(path, result);
    else forced?.take(path);
  }

  #handDriveOf(name: string): HandDrive | undefined {
    const robot = this.#stage.robots.find((candidate) => candidate.name === name);
    if (robot && !this.#handDrives.has(name)) this.#handDrives.set(name, new HandDrive(robot));
    return this.#handDrives.get(name);
  }

  #enforce({ isOpenEnded, ticks, lasting }: Limits, { timeLeft, dueAt }: ReturnType<typeof keepEnding>): void {
    const { timeout = isOpenEnded ? Number.POSITIVE_INFINITY : SIMULATED_TIMEOUT } = this.#plan;
    if (ticks !== undefined) this.#stopAfter(ticks);
    if (timeLeft !== undefined) {
      const reason = 'the deadline has passed, and every actuator is stopped';
      const expire = (): void => this.#endLocked({ status: 'timeout', reason });
      // The deadline has passed while the process was down. A resumed tree acts only after this.
      if (timeLeft <= 0) this.#queue.soon(expire);
      else this.#after(timeLeft, expire);
      if (dueAt !== undefined) this.#whenCalendarPasses(dueAt, expire);
    }
    if (lasting !== undefined) this.#after(lasting - this.#queue.now(), () => this.#end({ status: 'success' }));
    else if (Number.isFinite(timeout)) {
      const hint = this.#plan.timeout === undefined ? '. Give the mission a "timeout" if it needs longer' : '';
      const reason = `it was still running after ${timeout} s${hint}`;
      this.#after(timeout - this.#queue.now(), () => this.#end({ status: 'timeout', reason }));
    }
  }

  /** A controller may boot with a stale clock, which is then set forward. */
  #whenCalendarPasses(dueAt: number, action: () => void): void {
    const isPast = (): boolean => !this.ending && this.#stage.calendar.now() >= dueAt + CALENDAR_SLACK_MS;
    const ticks$ = this.#log.events$.pipe(filter(({ type }) => type === 'tick' && isPast()));
    this.#background.add(ticks$.pipe(take(1)).subscribe(() => this.#queue.soon(action)));
  }

  #stopAfter(ticks: number): void {
    const counts = new Map<string, number>();
    const ticks$ = this.#log.events$.pipe(filter((event) => event.type === 'tick'));
    this.#background.add(
      ticks$.subscribe(({ robot, path, status }) => {
        if (path !== '' || status !== 'running') return;
        counts.set(robot, (counts.get(robot) ?? 0) + 1);
        if (counts.get(robot) === ticks)
          this.#end({ status: 'stopped', reason: `it was stopped after ${ticks} ticks` });
      }),
    );
  }

  #end(ending: Ending): void {
    if (this.ending) return;
    this.#decide(ending);
    // A tree that fails is still halting its branches when its failure gets here.
    this.#queue.soon(() => {
      const conclude = tap<never>({ complete: () => this.#monitor?.conclude() });
      const over$ = this.#settled$ && concat(this.#settled$.pipe(conclude), this.#stage.messengers.flush(ending));
      this.#background.add(over$?.subscribe({ complete: () => this.#queue.stop() }));
    });
  }

  #decide(ending: Ending): void {
    this.ending = { seconds: this.#queue.now(), ...ending };
    this.#log.add({ type: 'end', ...ending });
    this.#trees.unsubscribe();
  }

  #endLocked(ending: Ending): void {
    this.#isEndLocked = true;
    this.#lock();
    this.#end(ending);
    this.#after(GRACE_WHEN_LOCKED, () => this.#queue.stop());
  }

  #lock(): void {
    for (const robot of this.#stage.robots) robot.lock('emergency');
  }

  #after(seconds: number, action: () => void): void {
    this.#background.add(this.#stage.clock.after(seconds, action));
  }
}

type Decided = Ending & { readonly seconds: number };

interface SavedEnding {
  /** It is set while the clean-ups of a mission that has been decided run. */
  readonly ending?: Decided | undefined;
  readonly isLocked?: boolean | undefined;
  /** When a deadline on the calendar is due. Worked out again after a restart, "18:00" could mean the next day. */
  readonly dueAt?: number | undefined;
}

interface EndingContext {
  readonly deadline: Plan['deadline'];
  readonly calendar: Calendar;
  readonly now: number;
  ending(): Decided | undefined;
  /** Whether a deadline or a failed service has locked the actuators. */
  isLocked(): boolean;
}

/** Keeps how a mission ends. Returns how it had ended before a restart, and the seconds that are left to its deadline. */
function keepEnding(
  { deadline, calendar, now, ending, isLocked }: EndingContext,
  checkpoint: Checkpoint | undefined,
): SavedEnding & { readonly timeLeft: number | undefined } {
  const savepoint = checkpoint?.savepoint.open('mission');
  const before = savepoint?.recall<SavedEnding>() ?? {};
  let { dueAt } = before;
  let timeLeft = typeof deadline === 'number' ? deadline - now : undefined;
  if (typeof deadline === 'object') {
    timeLeft = dueAt === undefined ? secondsUntil(deadline, calendar) : (dueAt - calendar.now()) / 1000;
    dueAt ??= calendar.now() + timeLeft * 1000;
  }
  savepoint?.keep((): SavedEnding => ({ ending: ending(), isLocked: isLocked(), dueAt }));
  return { ...before, timeLeft, dueAt };
}
