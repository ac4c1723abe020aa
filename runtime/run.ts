import { filter, type Observable, Subscription } from 'rxjs';
import { every } from '../core/clock.ts';
import { EventLog, type RunEvent } from '../core/event-log.ts';
import { OPERATOR } from '../core/link.ts';
import { suggest } from '../core/names.ts';
import { copyPlain } from '../core/plain-data.ts';
import { messageOf } from '../core/problem.ts';
import { Queue } from '../core/queue.ts';
import { parseMeasure } from '../core/units.ts';
import type { Plan } from '../language/plan.ts';
import { secondsUntil } from '../trees/calendar-times.ts';
import type { RunResult, Transition } from './result.ts';
import { type Stage, setStage } from './stage.ts';
import { teamWork } from './team.ts';

export interface RunOptions {
  /** Seconds of the mission per second of the wall clock: 1 is real time. By default it runs as fast as it can. */
  readonly speed?: number | undefined;
  /** Puts the simulator's true poses on the log, as `truth` events, this many times a second. */
  readonly truthRate?: number | undefined;
  /** Stops the run once a robot's tree has been ticked this many times. */
  readonly ticks?: number | undefined;
}

type Ending = Pick<RunResult, 'status' | 'reason'>;

/** Without this, a simulated mission that cannot end would keep a core busy for ever. In seconds. */
const SIMULATED_TIMEOUT = 3600;
/** Seconds that clean-ups get once nothing can move. */
const GRACE_WHEN_LOCKED = 1;
const TRANSITIONS_KEPT = 100_000;

/** One run of a plan, from setting the stage to its result. See `MissionRun`. */
export class Run {
  readonly events: Observable<RunEvent>;
  readonly done: Promise<RunResult>;
  readonly #plan: Plan;
  readonly #speed: number;
  readonly #queue = new Queue();
  readonly #log = new EventLog(this.#queue);
  readonly #trees = new Subscription();
  readonly #background = new Subscription();
  readonly #transitions: Transition[] = [];
  #stage: Stage | undefined;
  #settled$: Observable<never> | undefined;
  #ending: (Ending & { readonly seconds: number }) | undefined;

  constructor(plan: Plan, options: RunOptions = {}) {
    const { speed = Number.POSITIVE_INFINITY } = options;
    if (!(speed > 0)) throw new RangeError(`speed must be above zero, not ${speed}.`);
    this.#plan = plan;
    this.#speed = speed;
    this.#queue.setSpeed(speed);
    this.events = this.#log.events$;
    this.done = this.#run(options);
  }

  send(robot: string, event: string, data?: unknown): void {
    const names = this.#plan.robots.map(({ name }) => name);
    if (!names.includes(robot))
      throw new Error(`The mission has no robot "${robot}". ${suggest(String(robot), names)}`);
    if (typeof event !== 'string') throw new TypeError('send takes a robot, the name of an event, and perhaps data.');
    const message = { from: OPERATOR, to: robot, event, data: copyPlain(data, 'data') };
    this.#queue.input(() => this.#stage?.deliver(message));
  }

  pause(): void {
    if (!this.#ending) this.#queue.setSpeed(0);
  }

  resume(): void {
    this.#queue.setSpeed(this.#speed);
  }

  stop(reason = 'stopped by the operator'): Promise<RunResult> {
    return this.#interrupt(() => this.#end({ status: 'stopped', reason }));
  }

  emergencyStop(reason = 'emergency stop'): Promise<RunResult> {
    return this.abort({ status: 'stopped', reason });
  }

  /** Stops every actuator now, even in the middle of an instant, and ends the run. */
  abort(ending: Ending): Promise<RunResult> {
    this.#lock();
    return this.#interrupt(() => this.#endLocked(ending));
  }

  #interrupt(action: () => void): Promise<RunResult> {
    this.resume();
    this.#queue.input(action);
    return this.done;
  }

  async #run(options: RunOptions): Promise<RunResult> {
    const queue = this.#queue;
    queue.soon(() => this.#begin(stage, options));
    // Whoever started the run subscribes to its events meanwhile.
    await undefined;
    const stage = await setStage(this.#plan, queue, this.#log, Number.isFinite(this.#speed));
    this.#stage = stage;

    const began = performance.now();
    try {
      await queue.run();
    } catch (error) {
      this.#lock();
      this.#ending = { status: 'failure', reason: messageOf(error), seconds: queue.now() };
      this.#trees.unsubscribe();
    }
    const wallSeconds = (performance.now() - began) / 1000;
    for (const robot of stage.robots) robot.shutDown();
    this.#background.unsubscribe();
    if (options.truthRate) this.#showTruth();
    stage.simulation?.stop();
    this.#log.close();
    return this.#result(stage, wallSeconds);
  }

  #begin({ robots, fouls$, calendar }: Stage, { truthRate, ticks }: RunOptions): void {
    const queue = this.#queue;
    const { timeout = Number.isFinite(this.#speed) ? Number.POSITIVE_INFINITY : SIMULATED_TIMEOUT, deadline } =
      this.#plan;
    const fail = (error: unknown): void => this.#end({ status: 'failure', reason: messageOf(error) });
    const { companions$, trees$, settled$ } = teamWork(this.#plan, robots);
    this.#settled$ = settled$;

    this.#background.add(this.events.subscribe((event) => event.type === 'state' && this.#note(event)));
    if (ticks !== undefined) this.#stopAfter(ticks);
    if (truthRate) {
      this.#showTruth();
      // The hop lets the simulator take its step of the same time first.
      this.#background.add(every(queue, 1 / truthRate).subscribe(() => queue.after(0, () => this.#showTruth())));
    }
    if (deadline !== undefined) {
      const reason = 'the deadline has passed, and every actuator is stopped';
      this.#background.add(
        queue.after(secondsUntil(deadline, calendar), () => this.#endLocked({ status: 'timeout', reason })),
      );
    }
    if (Number.isFinite(timeout)) {
      const hint = this.#plan.timeout === undefined ? '. Give the mission a "timeout" if it needs longer' : '';
      const reason = `it was still running after ${timeout} s${hint}`;
      this.#background.add(queue.after(timeout, () => this.#end({ status: 'timeout', reason })));
    }
    this.#background.add(fouls$.subscribe((foul) => fail(`referee: ${foul}`)));
    this.#background.add(
      companions$.subscribe({ error: (error) => this.#endLocked({ status: 'failure', reason: messageOf(error) }) }),
    );
    if (!this.#ending)
      this.#trees.add(trees$.subscribe({ error: fail, complete: () => this.#end({ status: 'success' }) }));
  }

  #stopAfter(ticks: number): void {
    const counts = new Map<string, number>();
    const ticks$ = this.events.pipe(filter((event) => event.type === 'tick'));
    this.#background.add(
      ticks$.subscribe(({ robot, path, status }) => {
        if (path !== '' || status !== 'running') return;
        counts.set(robot, (counts.get(robot) ?? 0) + 1);
        if (counts.get(robot) === ticks)
          this.#end({ status: 'stopped', reason: `it was stopped after ${ticks} ticks` });
      }),
    );
  }

  /** The first ending counts. The run is over once every robot has wound down. */
  #end(ending: Ending): void {
    if (this.#ending) return;
    this.#ending = { ...ending, seconds: this.#queue.now() };
    this.resume();
    this.#trees.unsubscribe();
    // A tree that fails is still halting its branches when its failure gets here.
    this.#queue.soon(() => this.#background.add(this.#settled$?.subscribe({ complete: () => this.#queue.stop() })));
  }

  #endLocked(ending: Ending): void {
    this.#lock();
    this.#end(ending);
    this.#background.add(this.#queue.after(GRACE_WHEN_LOCKED, () => this.#queue.stop()));
  }

  #lock(): void {
    for (const robot of this.#stage?.robots ?? []) robot.lock('emergency');
  }

  #showTruth(): void {
    const bodies = this.#stage?.simulation?.bodies();
    if (bodies) this.#log.add({ type: 'truth', bodies });
  }

  #note({ t, robot, machine, state }: Transition): void {
    if (this.#transitions.push({ t, robot, machine, state }) === 2 * TRANSITIONS_KEPT)
      this.#transitions.splice(0, TRANSITIONS_KEPT);
  }

  #result({ simulation }: Stage, wallSeconds: number): RunResult {
    const { seconds = this.#queue.now(), status = 'failure', reason } = this.#ending ?? {};
    const { failure, metrics = {} } = simulation?.verdict() ?? {};
    const ending =
      status === 'success' && failure
        ? { status: 'failure' as const, reason: `referee: ${failure}` }
        : { status, ...(reason && { reason }) };
    const params = Object.entries(this.#plan.params).map(([name, value]) => [name, inSI(value)]);
    const { seed } = this.#plan;
    return {
      ...ending,
      seed,
      seconds,
      wallSeconds,
      metrics,
      transitions: this.#transitions,
      params: Object.fromEntries(params),
    };
  }
}

function inSI(value: unknown): unknown {
  const measure = typeof value === 'string' ? parseMeasure(value) : '';
  return typeof measure === 'string' ? value : measure.value;
}
