import { merge, NEVER, Subject } from 'rxjs';
import type { Device } from '../../core/contracts/device.ts';
import { isFrame } from '../../core/values/samples.ts';

export type SensorFault = 'freeze' | 'silence' | 'kill';

/** Stands between a sensor and its robot. */
export class FaultySensor {
  readonly device: Device;
  readonly #samples$ = new Subject<unknown>();
  readonly #faults$ = new Subject<string | undefined>();
  readonly #active: SensorFault[] = [];
  #given: unknown;
  #withheld: unknown;

  constructor(device: Device) {
    device.samples$?.subscribe({ next: (sample) => this.#take(sample), error: (error) => this.#samples$.error(error) });
    this.device = { ...device, samples$: this.#samples$, faults$: merge(device.faults$ ?? NEVER, this.#faults$) };
  }

  /** Returns the function that ends the fault. */
  inject(fault: SensorFault): () => void {
    this.#active.push(fault);
    if (fault === 'kill') this.#faults$.next('it was killed by --fault');
    return () => {
      this.#active.splice(this.#active.indexOf(fault), 1);
      if (fault === 'kill' && !this.#active.includes('kill')) this.#faults$.next(undefined);
      // A switch gives a sample only when it changes, so it would stay wrong for ever. A missed frame is out of date.
      const missed = this.#withheld ?? (fault === 'kill' ? this.#given : undefined);
      if (this.#active.length === 0 && !isFrame(missed) && missed !== undefined) this.#take(missed);
    };
  }

  #take(sample: unknown): void {
    this.#withheld = this.#active.length > 0 ? sample : undefined;
    if (this.#active.some((fault) => fault !== 'freeze')) return;
    if (this.#active.length === 0 || this.#given === undefined) this.#given = sample;
    this.#samples$.next(this.#given);
  }
}
