import { isDeepStrictEqual } from 'node:util';
import { clamp } from '../../algorithms/numbers.ts';
import type { SerialContext } from '../serial/define-serial-driver.ts';

const BATTERY_PERIOD_MS = 200;

/** Thins out a board's reports to the samples that the simulator would give. Make a new one for each connection. */
export class Reporter {
  readonly #context: Pick<SerialContext, 'publish' | 'line'>;
  readonly #last = new Map<string, unknown>();
  readonly #dueAt = new Map<string, number>();

  constructor(context: Pick<SerialContext, 'publish' | 'line'>) {
    this.#context = context;
  }

  ifChanged(device: string, sample: object): void {
    if (isDeepStrictEqual(this.#last.get(device), sample)) return;
    this.#last.set(device, sample);
    this.#context.publish(device, sample);
  }

  /** Its next sample goes out whatever it is, as it must after a fault. */
  forget(device: string): void {
    this.#last.delete(device);
  }

  battery(device: string, level: number, charging = false): void {
    const now = performance.now();
    if (now < (this.#dueAt.get(device) ?? 0) && !this.#context.line.isCapture) return;
    this.#dueAt.set(device, now + BATTERY_PERIOD_MS);
    this.#context.publish(device, { level: clamp(level, 0, 1), charging });
  }
}
