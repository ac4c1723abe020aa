import { Subject } from 'rxjs';
import type { Clock } from '../core/kernel/clock.ts';
import type { SimulatedDevice } from './devices/simulated-device.ts';
import { ROUNDING } from './step.ts';

/** Turns a simulated sensor's readings into a stream, in which each sample arrives in an instant of its own. */
export class Sampler {
  readonly samples$ = new Subject<unknown>();
  readonly faults$ = new Subject<string>();
  readonly #device: SimulatedDevice;
  readonly #clock: Clock;
  /** Each takes as long as the others, so they arrive in this order. */
  readonly #underWay: { readonly sample: unknown; readonly cancel: () => void }[] = [];
  readonly #arrive = (): void => {
    const sample = this.#underWay.shift()?.sample;
    if (sample instanceof Error) this.faults$.next(sample.message);
    else this.samples$.next(sample);
  };
  #dueAt = 0;
  #previous: Readonly<Record<string, unknown>> | undefined;

  constructor(device: SimulatedDevice, clock: Clock) {
    this.#device = device;
    this.#clock = clock;
  }

  /** Sends a sample if one is due, `time` seconds into the simulation. */
  poll(time: number): void {
    if (time + ROUNDING < this.#dueAt) return;
    const { period, latency = 0 } = this.#device;
    const sample = this.#device.read?.() as Record<string, unknown> | undefined;
    if (period !== undefined) this.#dueAt = (Math.floor((time + ROUNDING) / period) + 1) * period;
    if (!sample || (period === undefined && this.#repeats(sample))) return;
    this.#previous = sample;
    this.#underWay.push({ sample, cancel: this.#clock.after(latency, this.#arrive) });
  }

  /** Drops the samples that have not arrived yet. */
  stop(): void {
    for (const { cancel } of this.#underWay.splice(0)) cancel();
  }

  #repeats(sample: Record<string, unknown>): boolean {
    if (!this.#previous) return false;
    for (const field in sample) if (sample[field] !== this.#previous[field]) return false;
    return true;
  }
}
