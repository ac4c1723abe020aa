import type { Actuator } from '../../core/contracts/device.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { duration } from '../../core/values/quantities.ts';

/** Milliseconds after the last stop. By then the wheels have coasted to a standstill. */
const SETTLING_MS = 2000;

export const restPeriod = duration
  .default('100 ms')
  .refine((value) => value <= 0.1, 'It must be at most 0.1 s.')
  .describe('The time between two readings while nothing is driven, which spares the CPU. With 0 it never slows.');

/** Knows when none of a driver's actuators has been in use for a while, so that it may read its device less often. */
export class Rest {
  readonly #period: number;
  readonly #wake: () => void;
  readonly #inUse = new Set<string>();
  #stoppedAt = performance.now();

  /** `wake` is called when a command ends a rest. */
  constructor({ restPeriod, silence }: { restPeriod: number; silence: number }, wake: () => void) {
    this.#period = Math.min(restPeriod, silence / 4);
    this.#wake = wake;
  }

  /** The seconds that may pass between two readings: none, unless it is at rest. */
  get period(): number {
    return this.#inUse.size === 0 && performance.now() - this.#stoppedAt > SETTLING_MS ? this.#period : 0;
  }

  /** The same actuators, whose use it now follows. */
  watch(actuators: Readonly<Record<string, Actuator<never>>>): Record<string, Actuator<never>> {
    return mapValues(actuators, (actuator, name) => ({
      command: (command) => {
        const wasResting = this.period > 0;
        this.#inUse.add(name);
        actuator.command(command);
        if (wasResting) this.#wake();
      },
      stop: (cause) => {
        actuator.stop(cause);
        this.#inUse.delete(name);
        this.#stoppedAt = performance.now();
      },
    }));
  }
}
