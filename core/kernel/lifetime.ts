import { Observable, type Observer, type Operator, ReplaySubject, Subscription, takeUntil } from 'rxjs';
import type { Clock } from './clock.ts';

/** Code that catches every error and tries again would spin for ever once it has ended. After this many, it is left waiting. */
const MOST_LATE_TRIES = 100;

/** The span of one run of a user's code. What is tied to it ends with it, and what its callbacks throw goes to `fault`. */
export class Lifetime {
  readonly clock: Clock;
  readonly fault: (error: unknown) => void;
  readonly #steps = new Subscription();
  readonly #closed$ = new ReplaySubject<void>(1);
  #lateTries = 0;

  constructor(clock: Clock, fault: (error: unknown) => void) {
    this.clock = clock;
    this.fault = fault;
  }

  get isOver(): boolean {
    return this.#steps.closed;
  }

  /** Halts its steps. Throws what their subscribers' clean-ups throw. */
  end(): void {
    this.#steps.unsubscribe();
  }

  closeStreams(): void {
    this.#closed$.next();
  }

  guard(callback: () => unknown): void {
    try {
      const result = callback();
      if (result instanceof Promise) result.catch(this.fault);
    } catch (error) {
      this.fault(error);
    }
  }

  /** It completes when the streams are closed. */
  stream<Value>(source$: Observable<Value>): Observable<Value> {
    return new Guarded(this, (subscriber) => this.#relay(source$.pipe(takeUntil(this.#closed$)), subscriber));
  }

  step<Value>(source$: Observable<Value>): Step<Value> {
    return new GuardedStep(this, (subscriber) => {
      if (!this.#isSpinning()) this.#steps.add(subscriber);
      return this.isOver ? undefined : this.#relay(source$, subscriber);
    });
  }

  /** A teardown that throws does so into whoever delivers the value, which would be the queue or a driver. */
  #relay<Value>(source$: Observable<Value>, subscriber: Observer<Value>): Subscription | undefined {
    return this.#isSpinning() ? undefined : source$.subscribe(guarded(this, subscriber));
  }

  #isSpinning(): boolean {
    return this.isOver && ++this.#lateTries > MOST_LATE_TRIES;
  }
}

function guarded<Value>(life: Lifetime, observer: Partial<Observer<Value>>): Observer<Value> {
  return {
    next: (value) => life.guard(() => observer.next?.(value)),
    error: (error) => (observer.error ? life.guard(() => observer.error?.(error)) : life.fault(error)),
    complete: () => life.guard(() => observer.complete?.()),
  };
}

/** RxJS throws a subscriber's unhandled error from a timer, which ends the process. Here it is the skill's fault instead. */
class Guarded<Value> extends Observable<Value> {
  protected readonly life: Lifetime;

  constructor(life: Lifetime, subscribe?: ConstructorParameters<typeof Observable<Value>>[0]) {
    super(subscribe);
    this.life = life;
  }

  /** Keeps what `pipe` makes of it guarded. */
  override lift<Result>(operator?: Operator<Value, Result>): Observable<Result> {
    return Object.assign(new Guarded<Result>(this.life), { source: this, operator });
  }

  override subscribe(
    first?: Partial<Observer<Value>> | ((value: Value) => void) | null,
    error?: ((error: unknown) => void) | null,
    complete?: (() => void) | null,
  ): Subscription {
    if (first && 'unsubscribe' in first) return super.subscribe(first);
    const callbacks = typeof first === 'object' && first ? first : { next: first, error, complete };
    return super.subscribe(guarded(this.life, callbacks as Partial<Observer<Value>>));
  }
}

/**
 * Something that takes time: pipe it as an observable, or `await` it. It starts only then.
 * If its skill ends first, a subscriber hears nothing more, and an `await` rejects so that `finally` blocks run.
 */
export interface Step<Value> extends Observable<Value>, PromiseLike<Value> {}

class GuardedStep<Value> extends Guarded<Value> implements Step<Value> {
  then<Fulfilled = Value, Rejected = never>(
    onSuccess?: ((value: Value) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onFailure?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    const { life } = this;
    const ended = new Promise<Value>((resolve, reject) => {
      let last: Value;
      let settle: (() => void) | undefined;
      const running = this.subscribe({
        next: (value) => (last = value),
        error: (error) => (settle = () => reject(error)),
        complete: () => (settle = () => resolve(last)),
      });
      const finish = (): void =>
        settle && !life.isOver ? settle() : reject(new DOMException('The skill has ended.', 'AbortError'));
      // Through the queue, which can stop a loop that takes no time. Nothing can stop a loop of bare promises.
      running.add(() => (settle ? life.clock.soon(finish) : finish()));
    });
    const result = ended.then(onSuccess, onFailure);
    // A step that nobody waits for any more is not an unhandled rejection.
    ended.catch(() => life.isOver && void result.catch(() => undefined));
    return result;
  }
}
