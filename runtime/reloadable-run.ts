import {
  catchError,
  concatMap,
  EMPTY,
  EmptyError,
  endWith,
  filter,
  first,
  firstValueFrom,
  NEVER,
  type Observable,
  of,
  ReplaySubject,
  Subject,
  switchMap,
  take,
} from 'rxjs';
import { messageOf } from '../core/files/problem.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import type { ControlState, Ending, OperatorCommand } from '../core/kernel/operator-command.ts';
import { orNothing } from '../core/values/plain-data.ts';
import type { Mission } from '../language/load-mission.ts';
import type { Plan } from '../language/plan.ts';
import type { Identity } from '../recording/checkpoint/format.ts';
import { checkCommand } from './check-command.ts';
import type { RunResult } from './result.ts';
import type { Run } from './run.ts';

/** The time for which one version of a mission runs. */
export interface Stint {
  readonly plan: Plan;
  readonly events: Observable<RunEvent>;
  readonly isReload: boolean;
}

export interface Reload {
  /** Of the changed mission, which has been checked. */
  readonly identity: Identity;
  /** It is called with the motors stopped, so it may block the process. */
  load(): Promise<Mission>;
  /** Hears that the present run has given way. */
  onSwitch(): void;
  /** Hears what starts afresh, or else why the earlier mission goes on. */
  onEnd(outcome: { readonly changes: readonly string[] } | { readonly failure: string }): void;
}

/** Runs that follow each other on one checkpoint as the mission is changed. To those who watch, they are one. */
export class ReloadableRun implements Pick<Run, 'events' | 'control$' | 'command' | 'suspend' | 'abort' | 'done'> {
  /** The present one at once, and then each that follows, before any of its events. */
  readonly stints$ = new ReplaySubject<Stint>(1);
  readonly events = new Subject<RunEvent>();
  readonly control$: Observable<ControlState>;
  readonly done: Promise<RunResult>;
  readonly #start: (mission: Mission, isReload: boolean) => Run;
  readonly #controls$ = new ReplaySubject<Observable<ControlState>>(1);
  #run: Run;
  #mission: Mission;
  /** From the moment that the present run gives way until the next runs. `owed` is what that must be told. */
  #switch: { readonly reload: Reload; readonly owed: ((next: Run) => void)[] } | undefined;

  /** Throws what `start` throws. */
  constructor(mission: Mission, start: (mission: Mission, isReload: boolean) => Run) {
    this.#start = start;
    this.#mission = mission;
    this.control$ = this.#controls$.pipe(switchMap((control$) => control$));
    this.#run = this.#begin(mission, false);
    this.done = this.#toTheEnd().finally(() => {
      for (const subject of [this.events, this.stints$, this.#controls$]) subject.complete();
    });
  }

  get plan(): Plan {
    return this.#run.plan;
  }

  get checkpoint(): Run['checkpoint'] {
    return this.#run.checkpoint;
  }

  get diskProblems(): string[] {
    return this.#run.diskProblems;
  }

  command(given: OperatorCommand): void {
    const command = checkCommand(given, this.plan);
    // It must be on the disk, and with the team, even if no run follows.
    if (this.#run.isGivingWay && command.type === 'emergency-stop') this.#run.command(command);
    // One that is late must not set a robot off.
    if (!this.#switch || command.type !== 'drive') this.#act((run) => run.command(command));
  }

  suspend(reason?: string): Promise<RunResult> {
    this.#act((run) => run.suspend(reason).catch(() => undefined));
    return this.done;
  }

  abort(ending: Ending): Promise<RunResult> {
    this.#act((run) => run.abort(ending).catch(() => undefined));
    return this.done;
  }

  /** Emits why each moment is not safe, and completes as the switch begins. To unsubscribe before then is to give up. */
  reload(reload: Reload): Observable<string> {
    const run = this.#run;
    return run.giveWayTo(reload.identity, () => {
      const owed: ((next: Run) => void)[] = [];
      run.control$.pipe(take(1)).subscribe((control) => owed.push((next) => restore(control, next)));
      this.#switch = { reload, owed };
      reload.onSwitch();
    });
  }

  #act(action: (run: Run) => void): void {
    this.#switch?.owed.push(action);
    if (!this.#run.isGivingWay) action(this.#run);
  }

  #begin(mission: Mission, isReload: boolean): Run {
    const run = this.#start(mission, isReload);
    // That a run ends as it gives way is no news. That its steps end is.
    const isNews = (event: RunEvent): boolean =>
      !run.isGivingWay || event.type === 'node' || event.type === 'task' || event.type === 'command';
    const events = run.checkpoint ? run.events.pipe(filter(isNews)) : run.events;
    events.subscribe((event) => this.events.next(event));
    this.stints$.next({ plan: run.plan, events, isReload });
    this.#controls$.next(run.control$);
    return run;
  }

  async #toTheEnd(): Promise<RunResult> {
    for (;;) {
      const result = await this.#run.done;
      if (!this.#switch) return result;
      const { reload, owed } = this.#switch;
      if (this.checkpoint?.isHeld) {
        reload.onEnd({ failure: 'An emergency stop has ended the run' });
        return { ...result, reason: 'emergency stop' };
      }
      try {
        await this.#takeOver(await reload.load(), owed);
        reload.onEnd({ changes: this.checkpoint?.changes ?? [] });
      } catch (error) {
        const failure = `The changed mission did not start: ${messageOf(error).replace(/\.$/, '')}`;
        await this.#takeOver(this.#mission, owed).catch((again) => {
          reload.onEnd({ failure: `${failure}. Nor did the earlier one, whose checkpoint is kept` });
          throw again;
        });
        reload.onEnd({ failure: `${failure}. The earlier one goes on` });
      }
    }
  }

  /** Resolves once the mission runs and has been saved. If it rejects, the checkpoint is free and has lost nothing. */
  async #takeOver(mission: Mission, owed: readonly ((next: Run) => void)[]): Promise<void> {
    const run = this.#begin(mission, true);
    this.#run = run;
    // A command may name a robot that is gone.
    for (const action of owed) orNothing(() => action(run));
    const saved$ = run.events.pipe(
      first(() => run.checkpoint?.saver !== undefined),
      concatMap(() => run.checkpoint?.saver?.commit() ?? EMPTY),
      endWith(undefined),
      // If it ends without an event, `done` tells how. A disk that fails is no reason to go back.
      catchError((error) => (error instanceof EmptyError ? NEVER : of(undefined))),
    );
    const result = await Promise.race([run.done, firstValueFrom(saved$)]);
    if (result?.status === 'failure' && run.checkpoint?.isResumable) throw new Error(result.reason);
    [this.#mission, this.#switch] = [mission, undefined];
  }
}

function restore({ isPaused, speed, breakpoints }: ControlState, run: Run): void {
  if (speed !== 1) run.command({ type: 'speed', speed });
  if (breakpoints.length > 0) run.command({ type: 'breakpoints', breakpoints: [...breakpoints] });
  if (isPaused) run.pause();
}
