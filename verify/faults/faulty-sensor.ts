import { merge, NEVER, Subject } from 'rxjs';
import type { Device } from '../../core/contracts/device.ts';

export type Ailment = 'freeze' | 'silence' | 'kill';

/** Stands between a sensor and its robot. */
export class FaultySensor {
  readonly device: Device;
  readonly #samples$ = new Subject<unknown>();
  readonly #faults$ = new Subject<string | undefined>();
  readonly #ailments: Ailment[] = [];
  #given: unknown;
  #withheld: unknown;

  constructor(device: Device) {
    device.samples$?.subscribe({ next: (sample) => this.#take(sample), error: (error) => this.#samples$.error(error) });
    this.device = { ...device, samples$: this.#samples$, faults$: merge(device.faults$ ?? NEVER, this.#faults$) };
  }

  /** Returns the cure. */
  afflict(ailment: Ailment): () => void {
    this.#ailments.push(ailment);
    if (ailment === 'kill') this.#faults$.next('it was killed by --fault');
    return () => {
      this.#ailments.splice(this.#ailments.indexOf(ailment), 1);
      if (ailment === 'kill' && !this.#ailments.includes('kill')) this.#faults$.next(undefined);
      // A switch speaks only when it changes, so it would stay wrong for ever. A frame is a moment, and is gone.
      const missed = this.#withheld ?? (ailment === 'kill' ? this.#given : undefined);
      if (this.#ailments.length === 0 && this.device.kind !== 'camera' && missed !== undefined) this.#take(missed);
    };
  }

  #take(sample: unknown): void {
    this.#withheld = this.#ailments.length > 0 ? sample : undefined;
    if (this.#ailments.some((ailment) => ailment !== 'freeze')) return;
    if (this.#ailments.length === 0 || this.#given === undefined) this.#given = sample;
    this.#samples$.next(this.#given);
  }
}
