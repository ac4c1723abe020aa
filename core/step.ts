import { Observable, Subscription } from 'rxjs';

/**
 * Something that takes time: pipe it as an observable, or `await` it. It starts only then.
 * If its skill ends first, a subscriber hears nothing more, and an `await` rejects so that `finally` blocks run.
 */
export class Step<Value> extends Observable<Value> implements PromiseLike<Value> {
  readonly #source$: Observable<Value>;
  readonly #adopt: (halt: Subscription) => () => void;

  /** `adopt` ties a subscription to the skill's life, and returns what unties it. */
  constructor(source$: Observable<Value>, adopt: (halt: Subscription) => () => void) {
    super((subscriber) => {
      subscriber.add(adopt(subscriber));
      return subscriber.closed ? undefined : source$.subscribe(subscriber);
    });
    this.#source$ = source$;
    this.#adopt = adopt;
  }

  // biome-ignore lint/suspicious/noThenProperty: being awaitable is its purpose.
  then<Fulfilled = Value, Rejected = never>(
    onSuccess?: ((value: Value) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onFailure?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    return new Promise<Value>((resolve, reject) => {
      let last: Value;
      const halt = new Subscription(() => reject(new DOMException('The skill has ended.', 'AbortError')));
      halt.add(this.#adopt(halt));
      if (halt.closed) return;
      const running = this.#source$.subscribe({
        next: (value) => {
          last = value;
        },
        error: reject,
        complete: () => resolve(last),
      });
      running.add(() => halt.unsubscribe());
      halt.add(running);
    }).then(onSuccess, onFailure);
  }
}
