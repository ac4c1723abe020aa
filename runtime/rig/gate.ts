import { type DeviceKind, type Latching, latchingOf } from '../../core/contracts/define-device.ts';
import type { Actuator, Device, StopCause } from '../../core/contracts/device.ts';
import type { Queue } from '../../core/kernel/queue.ts';
import type { Entrance } from '../../drivers/attach.ts';

/** The way to one of a rig's actuators. While it is shut, the actuator is stopped, and the newest command waits. */
export class Gate implements Actuator {
  readonly #actuator: Actuator;
  readonly #movesRobot: boolean;
  /** An output outlasts its skill and may well run a motor, so a pause gives it its safe value. */
  readonly #latching: Partial<Latching> | undefined;
  readonly #review: () => void;
  #standing: { readonly command: unknown } | undefined;
  /** Whether the device was last told to move or to be on, so that a freeze would leave it running. */
  #isActive = false;
  #state: 'open' | 'shut' | 'locked' = 'open';

  /** `review` is called before the actuator becomes active and after it has ceased to be. It may lock the gate. */
  constructor({ spec, faults$ }: Device, kind: DeviceKind | undefined, actuator: Actuator, review: () => void) {
    this.#review = review;
    this.#actuator = actuator;
    this.#movesRobot = kind?.movesRobot ?? false;
    const latching = latchingOf(kind, spec);
    this.#latching = latching?.safe === undefined ? undefined : latching;
    // An output that has failed has lost its value, and the end of a pause must not switch it on again.
    faults$?.subscribe((fault) => {
      if (this.#latching && fault !== undefined) this.#standing = undefined;
    });
  }

  get isActive(): boolean {
    return this.#isActive;
  }

  command(command: unknown): void {
    this.#give(command);
    if (this.#state !== 'locked') this.#standing = { command };
  }

  stop(given: StopCause): void {
    const cause = this.#latching?.holdsLoad ? 'release' : given;
    const isOver = cause === 'emergency' || !this.#latching;
    if (isOver) this.#standing = undefined;
    this.#halt(cause, isOver);
  }

  shut(): void {
    if (this.#state !== 'open') return;
    this.#state = 'shut';
    if (this.#standing && !this.#latching?.holdsLoad) this.#halt(this.#latching ? 'emergency' : 'release', true);
  }

  open(): void {
    if (this.#state !== 'shut') return;
    this.#state = 'open';
    if (this.#standing) this.#give(this.#standing.command);
  }

  /** Lets no command through any more. */
  lock(): void {
    this.#state = 'locked';
    if (this.#standing || this.#isActive) this.stop(this.#latching ? 'emergency' : 'release');
  }

  #give(command: unknown): void {
    const isActive = !this.#isRest(command);
    if (this.#state === 'open') this.#isActive ||= isActive;
    this.#review();
    if (this.#state !== 'open') return;
    this.#actuator.command(command);
    this.#isActive &&= isActive;
    this.#review();
  }

  #halt(cause: StopCause, isOver: boolean): void {
    this.#actuator.stop(cause);
    if (isOver) this.#isActive = false;
    this.#review();
  }

  #isRest(command: unknown): boolean {
    if (this.#latching)
      return (
        Boolean(this.#latching.holdsLoad) ||
        command === this.#latching.safe ||
        Number(command) === Number(this.#latching.safe)
      );
    return this.#movesRobot && Object.values(command ?? {}).every((speed) => !speed);
  }
}

/** What a pause does to a rig: its actuators are stopped, and its sensors' samples wait, as the logic's clock does. */
export class RigPause implements Entrance {
  readonly gates: Gate[] = [];
  readonly #queue: Queue;
  readonly #fail: (error: unknown) => void;
  /** It stays short: each device keeps a bounded backlog, and enters only what it has kept. */
  #waiting: (() => void)[] | undefined;
  #pauses = 0;

  /** `fail` is called with what an actuator throws. The others are still stopped or started. */
  constructor(queue: Queue, fail: (error: unknown) => void) {
    this.#queue = queue;
    this.#fail = fail;
  }

  now(): number {
    return this.#queue.now();
  }

  input(action: () => void): void {
    if (this.#waiting) this.#waiting.push(action);
    else this.#queue.input(action);
  }

  pause(): void {
    this.#waiting ??= [];
    this.#pauses += 1;
    this.each((gate) => gate.shut());
  }

  /** The samples go first, so that a bumper that has closed or a sensor that has failed is known before anything moves. */
  resume(): void {
    const pauses = this.#pauses;
    for (const action of this.#waiting ?? []) this.#queue.input(action);
    this.#waiting = undefined;
    this.#queue.input(() => pauses === this.#pauses && this.each((gate) => gate.open()));
  }

  each(act: (gate: Gate) => void): void {
    const errors: unknown[] = [];
    for (const gate of this.gates) {
      try {
        act(gate);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) this.#fail(errors[0]);
  }
}
