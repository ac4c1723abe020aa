import type { Actuator, Device, StopCause } from '../../core/device.ts';

/** The way to one of a rig's actuators. While it is shut, the actuator is stopped, and the newest command waits. */
export class Gate implements Actuator {
  readonly #actuator: Actuator;
  /** An output outlasts its skill and may well run a motor, so a pause gives it its safe value. */
  readonly #isOutput: boolean;
  readonly #beforeCommand: () => void;
  #standing: { readonly command: unknown } | undefined;
  #state: 'open' | 'shut' | 'locked' = 'open';

  constructor({ kind, spec }: Device, actuator: Actuator, beforeCommand: () => void) {
    this.#beforeCommand = beforeCommand;
    this.#actuator = actuator;
    this.#isOutput = kind === 'output' && typeof spec === 'object' && spec !== null && 'safe' in spec;
  }

  get isCommanded(): boolean {
    return this.#standing !== undefined;
  }

  command(command: unknown): void {
    this.#beforeCommand();
    if (this.#state === 'open') this.#actuator.command(command);
    this.#standing = { command };
  }

  stop(cause: StopCause): void {
    if (cause === 'emergency' || !this.#isOutput) this.#standing = undefined;
    this.#actuator.stop(cause);
  }

  shut(): void {
    if (this.#state !== 'open') return;
    this.#state = 'shut';
    if (this.#standing) this.#actuator.stop(this.#isOutput ? 'emergency' : 'release');
  }

  open(): void {
    if (this.#state !== 'shut') return;
    this.#state = 'open';
    if (this.#standing) this.#actuator.command(this.#standing.command);
  }

  /** Lets no command through any more. */
  lock(): void {
    this.#state = 'locked';
    if (this.#standing) this.stop('release');
  }
}
