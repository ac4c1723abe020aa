import { isDeepStrictEqual } from 'node:util';
import { Subject } from 'rxjs';
import type { DeviceSimulation } from '../core/contracts/device-simulation.ts';
import type { Clock } from '../core/kernel/clock.ts';
import { copyData } from '../core/values/plain-data.ts';
import { ROUNDING } from './step.ts';

/** Turns a simulated sensor's readings into a stream, in which each sample arrives in an instant of its own. */
export class Sampler {
  readonly samples$ = new Subject<unknown>();
  readonly faults$ = new Subject<string>();
  readonly #read: () => object | undefined;
  readonly #device: DeviceSimulation;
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

  constructor(read: () => object | undefined, device: DeviceSimulation, clock: Clock) {
    this.#read = read;
    this.#device = device;
    this.#clock = clock;
  }

  /** Sends a sample if one is due, `time` seconds into the simulation. */
  poll(time: number): void {
    if (time + ROUNDING < this.#dueAt) return;
    const { period, latency = 0 } = this.#device;
    const sample = this.#read() as Record<string, unknown> | undefined;
    if (period !== undefined) this.#dueAt = (Math.floor((time + ROUNDING) / period) + 1) * period;
    if (!sample || (period === undefined && this.#repeats(sample))) return;
    // Copies, since the device may go on changing what it gave, and a skill what it gets.
    if (period === undefined) this.#previous = copyData(sample);
    this.#underWay.push({ sample: copyData(sample), cancel: this.#clock.after(latency, this.#arrive) });
  }

  /** Drops the samples that have not arrived yet. */
  stop(): void {
    for (const { cancel } of this.#underWay.splice(0)) cancel();
  }

  #repeats(sample: Record<string, unknown>): boolean {
    const previous = this.#previous;
    if (!previous || sample instanceof Error !== previous instanceof Error) return false;
    let fields = 0;
    for (const field in sample) {
      fields += 1;
      if (sample[field] !== previous[field] && !isDeepStrictEqual(sample[field], previous[field])) return false;
    }
    for (const _ in previous) fields -= 1;
    return fields === 0;
  }
}
