import { distinctUntilChanged, endWith, ignoreElements, map, type Observable, skipWhile, takeUntil } from 'rxjs';
import { every } from '../core/kernel/clock.ts';
import { EventLog, type RunEvent } from '../core/kernel/event-log.ts';
import type { ControlState, Ending, Intervention, OperatorCommand } from '../core/kernel/operator-command.ts';
import { Queue } from '../core/kernel/queue.ts';
import { createRandom } from '../core/kernel/random.ts';
import type { Plan } from '../language/plan.ts';
import { eventWithoutSecrets, resultWithoutSecrets, secretsOf } from '../language/plan-secrets.ts';
import type { Identity } from '../recording/checkpoint/format.ts';
import { checkCommand } from './check-command.ts';
import { Pacer } from './pacer.ts';
import { openPlannedSite } from './planned-site.ts';
import { withPrograms } from './program/pool.ts';
import type { Recorder } from './recorder.ts';
import { type RunResult, type RunSummary, resultOf, TransitionLog } from './result.ts';
import type { RigHooks } from './rig/site.ts';
import type { OpenSite, Site, SiteContext } from './site.ts';
import { setStage } from './stage.ts';
import { type Limits, Supervisor } from './supervisor.ts';
import type { TeamOptions } from './team.ts';

export interface RunOptions extends TeamOptions {
  /** Seconds of the mission per second of the wall clock: 1 is real time. By default it runs as fast as it can. */
  readonly speed?: number | undefined;
  /** Puts the simulator's true poses on the log, as `truth` events, this many times a second. */
  readonly truthRate?: number | undefined;
  /** Stops the run once a robot's tree has been ticked this many times. */
  readonly ticks?: number | undefined;
  /** In place of any timeout: the run is a success once it has lasted this many seconds. */
  readonly lasting?: number | undefined;
  /** Lifts the default timeout, as a finite speed does. */
  readonly isOpenEnded?: boolean | undefined;
  /** By default, the plan's rig or simulated world. */
  readonly site?: OpenSite | undefined;
  readonly recorder?: Recorder | undefined;
  /** Awaited before the site opens, unless the checkpoint's mission has ended already. If it rejects, nothing runs. */
  readonly setUp?: ((run: Run) => Promise<Connections> | Connections) | undefined;
}

/** What a run is given once its plan is known. */
export interface Connections extends Pick<RunOptions, 'site' | 'inspect'> {
  /** The team that it has joined. See `Checkpoint.join`. */
  readonly team?: { readonly name: string; clearance(): string | undefined } | undefined;
  /** If it may not run after all: the result to give. */
  readonly refusal?: RunResult | undefined;
}

/** The reason with which a run ends as it gives way to a changed mission. */
export const RELOADED = 'the mission is reloaded';

/** True poses a second in a recording, unless the run is asked for another rate. */
const RECORDED_TRUTH_RATE = 20;

/** One run of a plan, from opening its site to its result. See `MissionRun`. */
export class Run {
  readonly events: Observable<RunEvent>;
  /** The present state at once, and then each change. */
  readonly control$: Observable<ControlState>;
  readonly done: Promise<RunResult>;
  readonly plan: Plan;
  readonly checkpoint: RunOptions['checkpoint'];
  readonly #queue: Queue;
  readonly #log: EventLog;
  readonly #pacer: Pacer;
  readonly #transitions = new TransitionLog();
  readonly #corrections: ((ending: Ending) => Ending)[] = [];
  readonly #recorder: Recorder | undefined;
  #supervisor: Supervisor | undefined;
  #isReal = false;
  #isLockDue = false;

  constructor(plan: Plan, options: RunOptions = {}) {
    const { speed = Number.POSITIVE_INFINITY, recorder } = options;
    if (!(speed > 0)) throw new RangeError(`speed must be above zero, not ${speed}.`);
    this.plan = plan;
    this.checkpoint = options.checkpoint;
    this.#recorder = recorder;
    this.#queue = new Queue(this.checkpoint?.seconds);
    this.#log = new EventLog(this.#queue);
    this.#pacer = new Pacer(this.#queue, speed);
    const secrets = secretsOf(plan);
    const { events$ } = this.#log;
    this.events = secrets.all.isEmpty ? events$ : events$.pipe(map((event) => eventWithoutSecrets(event, secrets)));
    // The recorder listens first, so that what another listener sets off is recorded after its cause.
    if (recorder) this.events.subscribe((event) => recorder.hear(event));
    this.control$ = this.#pacer.state$;
    const run = (): Promise<RunResult> => this.#run(options, Number.isFinite(speed));
    this.done = (this.checkpoint?.around(run) ?? run()).finally(() => {
      this.#log.close();
      this.#pacer.close();
    });
  }

  /** What its disks fail at, in sentences. The mission goes on without them. */
  get diskProblems(): string[] {
    return [
      ...(this.checkpoint?.saver?.isFailing ? ['The checkpoint cannot be saved'] : []),
      ...(this.#recorder?.hasFailed ? ['The recording has ended early'] : []),
    ];
  }

  /** Throws if the command is malformed or names no robot of the mission. It works while the run is paused. */
  command(given: OperatorCommand): void {
    const command = checkCommand(given, this.plan);
    if (command.type === 'speed' && command.speed !== 1 && this.#isReal)
      throw new RangeError('A run on real robots keeps real time, so its speed cannot be changed.');
    if (command.type === 'emergency-stop') this.#lockAndHold(command.reason ?? 'emergency stop');
    this.#obey(command);
  }

  send(robot: string, event: string, data?: unknown): void {
    if (typeof event !== 'string') throw new TypeError('send takes a robot, the name of an event, and perhaps data.');
    this.command({ type: 'send', robot, event, data });
  }

  pause(): void {
    this.command({ type: 'pause' });
  }

  resume(): void {
    this.command({ type: 'resume' });
  }

  stop(reason?: string): Promise<RunResult> {
    this.command({ type: 'stop', reason: inWords(reason) });
    return this.done;
  }

  emergencyStop(reason?: string): Promise<RunResult> {
    this.command({ type: 'emergency-stop', reason: inWords(reason) });
    return this.done;
  }

  suspend(reason?: string): Promise<RunResult> {
    this.checkpoint?.suspend();
    this.#lock();
    this.#obey({ type: 'emergency-stop', reason: inWords(reason) ?? 'suspended' });
    return this.done;
  }

  /**
   * Waits for a moment at which a changed mission could take up the checkpoint, and emits why each will not do. Then it
   * stops every actuator, calls `onSwitch`, completes, and ends the run. It also completes if the run ends first.
   */
  giveWayTo(next: Identity, onSwitch: () => void): Observable<string> {
    if (!this.checkpoint?.switchover) throw new Error('The mission has not started yet');
    const hindrances$ = this.checkpoint.switchover.giveWayTo(next, () => {
      this.checkpoint?.suspend();
      this.#lock();
      onSwitch();
      this.#supervisor?.intervene({ type: 'abort', status: 'stopped', reason: RELOADED });
    });
    return hindrances$.pipe(takeUntil(this.events.pipe(ignoreElements(), endWith(null))));
  }

  get isGivingWay(): boolean {
    return this.checkpoint?.switchover?.hasBegun ?? false;
  }

  /** Stops every actuator now, even in the middle of an instant, and ends the run. It counts as an emergency stop. */
  abort(ending: Ending): Promise<RunResult> {
    this.#lockAndHold(ending.reason ?? ending.status);
    this.#enter({ type: 'abort', ...ending });
    return this.done;
  }

  #obey(command: OperatorCommand): void {
    this.#pacer.obey(command);
    this.#enter({ type: 'operator', command });
  }

  /** The motors do not wait for the disk. */
  #lockAndHold(reason: string): void {
    this.checkpoint?.suspend();
    try {
      this.#lock();
    } finally {
      this.checkpoint?.hold(secretsOf(this.plan).all.hide(reason));
    }
  }

  #lock(): void {
    this.#isLockDue = !this.#supervisor;
    this.#supervisor?.intervene({ type: 'lock' });
  }

  #enter(intervention: Intervention): void {
    this.#queue.input(() => this.#supervisor?.intervene(intervention));
  }

  async #run(given: RunOptions, isPaced: boolean): Promise<RunResult> {
    // Whoever started the run subscribes to its events meanwhile.
    await undefined;
    // Loading may block the process, so it comes before any heartbeat or freeze watch.
    for (const { companion } of this.plan.robots.flatMap(({ companions }) => companions))
      if (companion.prepare) await companion.prepare();
    const { team, refusal, ...connections } = given.setUp ? await given.setUp(this) : ({} as Connections);
    if (refusal) return refusal;
    if (team) this.checkpoint?.join(team.name, team.clearance);
    const options = { ...given, ...connections };
    const { site: openSite = openPlannedSite, recorder, ticks, lasting } = options;
    const context: SiteContext & RigHooks = {
      ...{ plan: this.plan, queue: this.#queue, log: this.#log, random: createRandom(this.plan.seed), isPaced },
      savepoint: this.checkpoint?.savepoint.open('site'),
      isResumed: this.checkpoint?.isResumed,
      command: (command) => this.command(command),
      abort: (ending) => void this.abort(ending),
      intervene: (intervention) => this.#supervisor?.intervene(intervention),
      checkpointPath: this.checkpoint?.realPath,
      keepResumable: () => this.checkpoint?.suspend(),
      suspend: (reason) => void this.suspend(reason),
      overrule: (correct) => this.#corrections.push(correct),
    };
    const site = withPrograms(await openSite(context), context);
    const limits = { ticks, lasting, isOpenEnded: options.isOpenEnded ?? (isPaced || Boolean(site.isReal)) };
    const perform = async (): Promise<RunSummary> => {
      const devices = this.checkpoint?.attach(site, context) ?? site.robots;
      await recorder?.open(site, context, limits, this.checkpoint);
      return this.#perform(site, devices, context, limits, options);
    };
    let result: RunResult | undefined;
    try {
      const summary = await perform().finally(() => site.close());
      const ending = this.#corrections.reduce<Ending>((before, correct) => correct(before), summary);
      result = resultWithoutSecrets(resultOf(this.plan, site, { ...summary, ...ending }), this.plan);
      return result;
    } finally {
      await recorder?.close(result);
    }
  }

  async #perform(
    site: Site,
    devices: Site['robots'],
    context: SiteContext,
    limits: Limits,
    options: RunOptions,
  ): Promise<RunSummary> {
    const [queue, log] = [this.#queue, this.#log];
    const { recorder, truthRate = recorder && RECORDED_TRUTH_RATE } = options;
    const stage = setStage(site, context, Boolean(recorder), devices, this.checkpoint?.messages?.gate);
    const supervisor = new Supervisor(this.plan, stage, queue, log);
    this.#supervisor = supervisor;
    this.#keepPace(site);
    this.events.subscribe((event) => this.#hear(event));
    // An emergency stop that came while the site was opening must not let the first command through.
    if (this.#isLockDue) this.#lock();

    const showTruth = (): void => void (truthRate && site.truth && log.add({ type: 'truth', bodies: site.truth() }));
    queue.soon(() => {
      showTruth();
      // The hop lets the simulator take its step of the same time first.
      if (truthRate && site.truth) every(queue, 1 / truthRate).subscribe(() => queue.after(0, showTruth));
      supervisor.begin(limits, options);
    });
    const began = performance.now();
    await queue.run().catch((error) => supervisor.collapse(error));
    const wallSeconds = (performance.now() - began) / 1000;
    supervisor.shutDown();
    showTruth();
    const { ending = { status: 'failure' as const, seconds: queue.now() } } = supervisor;
    return { ...ending, wallSeconds, transitions: this.#transitions.list() };
  }

  #keepPace(site: Site): void {
    this.#isReal = Boolean(site.isReal);
    if (this.#isReal) this.#pacer.keepRealTime();
    const pauses$ = this.control$.pipe(
      map(({ isPaused }) => isPaused),
      skipWhile((isPaused) => !isPaused),
      distinctUntilChanged(),
    );
    pauses$.subscribe((isPaused) => site.pause?.(isPaused));
  }

  #hear(event: RunEvent): void {
    this.#pacer.hear(event);
    if (event.type === 'end') this.#pacer.release();
    if (event.type === 'state') this.#transitions.add(event);
  }
}

/** A stop is never refused for its reason, which may be whatever an event handler was called with. */
const inWords = (reason: unknown): string | undefined =>
  typeof reason === 'string' ? reason.slice(0, 1000) : undefined;
