import { defer, Observable, Subject } from 'rxjs';

const NOTHING = Symbol('no sample');

/** One device's samples as tasks share them. A fault ends the streams that are open, and a recovery allows new ones. */
export class DeviceFeed {
  readonly #name: string;
  readonly #isState: boolean;
  #samples = new Subject<unknown>();
  #latest: unknown = NOTHING;
  #failure = new Subject<never>();
  #reason: string | undefined;
  // A ReplaySubject would do the same, but grows and trims an array for each sample, which tells in a swarm.
  readonly samples$: Observable<unknown> = new Observable((reader) => {
    this.#samples.subscribe(reader);
    if (this.#latest !== NOTHING) reader.next(this.#latest);
  });
  /** Errors when the device fails, or at once if it has. */
  readonly failure$: Observable<never> = defer(() => this.#failure);

  readonly #recovered = new Subject<void>();
  readonly recovered$: Observable<void> = this.#recovered;

  /** A new reader gets the present state at once. A frame is a moment, not a state, so a reader waits for the next. */
  constructor(name: string, isState: boolean) {
    this.#name = name;
    this.#isState = isState;
  }

  /** Why the device does not work, as long as it does not. */
  get reason(): string | undefined {
    return this.#reason;
  }

  get isRead(): boolean {
    return this.#samples.observed;
  }

  next(sample: unknown): void {
    if (this.#isState) this.#latest = sample;
    if (this.#samples.observed) this.#samples.next(sample);
  }

  /** Nothing from before a fault is ever given to a reader after it. */
  setFault(reason: string | undefined): void {
    const [samples, failure] = [this.#samples, this.#failure];
    this.#reason = reason;
    this.#samples = new Subject<unknown>();
    this.#latest = NOTHING;
    this.#failure = new Subject<never>();
    if (reason === undefined) return void this.#recovered.next();
    const error = new Error(`${this.#name} has failed: ${reason}`);
    // The new ones first, for whoever tries again at once. Then the skills that drive, before any other reader.
    for (const subject of [this.#failure, this.#samples, failure, samples]) subject.error(error);
  }
}
