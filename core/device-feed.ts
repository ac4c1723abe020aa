import { defer, type Observable, ReplaySubject, Subject } from 'rxjs';

/** One device's samples as tasks share them. A fault ends the streams that are open, and a recovery allows new ones. */
export class DeviceFeed {
  readonly #name: string;
  readonly #isState: boolean;
  #samples: Subject<unknown>;
  #failure = new Subject<never>();
  #reason: string | undefined;
  readonly samples$: Observable<unknown> = defer(() => this.#samples);
  /** Errors when the device fails, or at once if it has. */
  readonly failure$: Observable<never> = defer(() => this.#failure);

  constructor(name: string, kind: string) {
    this.#name = name;
    // A new reader needs the present state at once. A frame is a moment, not a state, so it waits for the next.
    this.#isState = kind !== 'camera';
    this.#samples = this.#newSamples();
  }

  /** Why the device does not work, as long as it does not. */
  get reason(): string | undefined {
    return this.#reason;
  }

  next(sample: unknown): void {
    this.#samples.next(sample);
  }

  /** Nothing from before a fault is ever given to a reader after it. */
  setFault(reason: string | undefined): void {
    const [samples, failure] = [this.#samples, this.#failure];
    this.#reason = reason;
    this.#samples = this.#newSamples();
    this.#failure = new Subject<never>();
    if (reason === undefined) return;
    const error = new Error(`${this.#name} has failed: ${reason}`);
    // The new ones first, for whoever tries again at once. Then the skills that drive, before any other reader.
    for (const subject of [this.#failure, this.#samples, failure, samples]) subject.error(error);
  }

  #newSamples(): Subject<unknown> {
    return this.#isState ? new ReplaySubject<unknown>(1) : new Subject<unknown>();
  }
}
