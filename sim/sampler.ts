import { isDeepStrictEqual } from 'node:util';
import { Subject } from 'rxjs';
import type { DeviceSimulation } from '../core/contracts/device-simulation.ts';
import type { Clock } from '../core/kernel/clock.ts';
import { copyData } from '../core/values/plain-data.ts';
import { ROUNDING } from './step.ts';

type Sample = Readonly<Record<string, unknown>>;

/** A sample that has not arrived yet, and the one that was sent before it. */
interface UnderWay {
  readonly cancel: () => void;
  before: UnderWay | undefined;
}

/** Turns a simulated sensor's readings into a stream, in which each sample arrives in an instant of its own. */
export class Sampler {
  readonly samples$ = new Subject<unknown>();
  readonly faults$ = new Subject<string>();
  /** Gives a reading, which becomes the robot's own if the device has a period. */
  read: () => object | undefined;
  readonly #device: DeviceSimulation;
  readonly #clock: Clock;
  #newest: UnderWay | undefined;
  #dueAt = 0;
  #previous: Sample | undefined;

  constructor(read: () => object | undefined, device: DeviceSimulation, clock: Clock) {
    this.read = read;
    this.#device = device;
    this.#clock = clock;
  }

  /** Sends a sample if one is due, `time` seconds into the simulation. Returns when the next may be, unless a script sets one. */
  poll(time: number): number {
    if (time + ROUNDING < this.#dueAt) return this.#dueAt;
    const { period, changesOnlyWhenSet } = this.#device;
    if (period !== undefined) this.#dueAt = (Math.floor((time + ROUNDING) / period) + 1) * period;
    this.#send();
    return changesOnlyWhenSet ? Infinity : this.#dueAt;
  }

  /** Makes the next reading a sample, even if it equals the last. */
  forget(): void {
    this.#previous = undefined;
  }

  /** Sends a sample at once, unless the device keeps to a period. */
  resend(): void {
    this.forget();
    if (this.#device.period === undefined) this.#send();
  }

  /** Drops the samples that have not arrived yet. */
  stop(): void {
    for (; this.#newest; this.#newest = this.#newest.before) this.#newest.cancel();
  }

  #send(): void {
    const { period, latency = 0 } = this.#device;
    const reading = this.read() as Sample | undefined;
    if (!reading || (period === undefined && this.#repeats(reading))) return;
    // Copies, since the device may go on changing what it gave, and a skill what it gets.
    if (period === undefined) this.#previous = isConstant(reading) ? reading : copyData(reading);
    const sample = period === undefined ? copyData(reading) : reading;
    const underWay: UnderWay = {
      cancel: this.#clock.after(latency, () => this.#arrive(sample, underWay)),
      before: this.#newest,
    };
    this.#newest = underWay;
  }

  #arrive(sample: unknown, underWay: UnderWay): void {
    // Each takes as long as the others, so the earlier ones have arrived.
    underWay.before = undefined;
    if (this.#newest === underWay) this.#newest = undefined;
    if (sample instanceof Error) this.faults$.next(sample.message);
    else this.samples$.next(sample);
  }

  #repeats(sample: Sample): boolean {
    const previous = this.#previous;
    if (sample === previous) return true;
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

const isConstant = (sample: Sample): boolean =>
  Object.isFrozen(sample) && Object.values(sample).every((field) => typeof field !== 'object');

/** A simulation's samplers. It keeps their times in one row, since in a swarm it costs more to reach each than to poll it. */
export class Samplers {
  readonly #all: readonly Sampler[];
  readonly #dueAt: Float64Array;

  constructor(all: readonly Sampler[]) {
    this.#all = all;
    this.#dueAt = new Float64Array(all.length);
  }

  poll(time: number): void {
    const dueAt = this.#dueAt;
    for (let index = 0; index < dueAt.length; index++)
      if (time + ROUNDING >= (dueAt[index] as number)) dueAt[index] = (this.#all[index] as Sampler).poll(time);
  }

  /** Has the next poll look at each, since a script has set one. */
  wake(): void {
    this.#dueAt.fill(0);
  }

  stop(): void {
    for (const sampler of this.#all) sampler.stop();
  }
}
