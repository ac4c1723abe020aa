import { Observable, type SchedulerAction, type SchedulerLike, Subscription } from 'rxjs';

/**
 * The only source of time for trees, machines and skills. Times are seconds since the run began.
 *
 * An *instant* is one input or timer together with everything that it sets off through `soon`.
 */
export interface Clock {
  /** Fixed throughout an instant. */
  now(): number;
  /** Runs `action` in an instant of its own. Returns a function that cancels it. */
  after(seconds: number, action: () => void): () => void;
  /** Runs `action` later in this instant, once pending promises have settled. */
  soon(action: () => void): void;
  /** Runs `action` in this instant, once nothing is left to do `soon`. */
  later(action: () => void): void;
  /** Runs `action` when nothing else is left of this instant. */
  last(action: () => void): void;
  /** Keeps time from passing faster than on the wall clock, for something outside the run that takes real time. */
  keepRealTime?(): RealTime | undefined;
}

export interface RealTime {
  /** Whether the run would go faster without it. */
  readonly slowsRun: boolean;
  /** Runs `action` in an instant of its own, at the time that the wall clock has reached. */
  input(action: () => void): void;
  release(): void;
}

/** Seconds of real time, from an arbitrary start. */
export const wallTime = (): number => performance.now() / 1000;

/** For what happens outside any run, or must go on when a run's own clock stands still. */
export const WALL_CLOCK: Pick<Clock, 'now' | 'after'> = {
  now: wallTime,
  after(seconds, action) {
    const timer = setTimeout(action, seconds * 1000);
    return () => clearTimeout(timer);
  },
};

/** Completes after `seconds`. */
export function elapsed(clock: Clock, seconds: number): Observable<never> {
  return new Observable((subscriber) => clock.after(seconds, () => subscriber.complete()));
}

/** Emits the time once per `period`, starting one period from now. */
export function every(clock: Clock, period: number): Observable<number> {
  return new Observable((subscriber) => {
    if (!(period > 0)) throw new RangeError(`a period must be above zero, not ${period}`);
    const start = clock.now();
    let count = 1;
    // Counting from the start keeps rounding from adding up.
    const beat = (): void => {
      count += 1;
      cancel = clock.after(start + count * period - clock.now(), beat);
      subscriber.next(clock.now());
    };
    let cancel = clock.after(period, beat);
    return () => cancel();
  });
}

/** The clock as an RxJS scheduler, which counts in milliseconds. */
export function asScheduler(clock: Pick<Clock, 'now' | 'after'>): SchedulerLike {
  return {
    now: () => clock.now() * 1000,
    schedule<State>(work: (this: SchedulerAction<State>, state: State) => void, delay = 0, state?: State) {
      let cancel: (() => void) | undefined;
      const action = Object.assign(new Subscription(() => cancel?.()), {
        schedule(nextState?: State, nextDelay = 0): Subscription {
          cancel?.();
          if (!action.closed) cancel = clock.after(nextDelay / 1000, () => work.call(action, nextState as State));
          return action;
        },
      });
      return action.schedule(state, delay);
    },
  };
}
