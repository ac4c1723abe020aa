import type { WebSocket } from 'ws';
import type { Device } from '../../core/contracts/device.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import type { Ending } from '../../core/kernel/operator-command.ts';
import type { Frame } from '../../core/values/frame.ts';
import { rgbOf } from '../../core/values/rgb.ts';
import { isFrame } from '../../core/values/samples.ts';
import { recipeOf } from '../../sim/camera/frame.ts';
import type { FromWorld, ToWorld } from './world-wire.ts';

/** Bytes that may wait for a robot that is not reading. It then misses samples. */
const MOST_WAITING = 2 ** 20;

/** A rendered frame goes as its recipe, and one of a user's kind as its pixels. */
function packed(frame: Frame): object {
  const { width, height, time } = frame;
  return recipeOf(frame) ?? { width, height, time, rgb: rgbOf(frame).toString('base64') };
}

/** One simulated robot's devices, and the process that is plugged into them, if any. */
export class RobotPort {
  /** How the process that was last plugged in has ended, if it has said. */
  ending: Ending | undefined;
  readonly #devices: ReadonlyMap<string, Device>;
  readonly #latest = new Map<string, FromWorld>();
  #socket: WebSocket | undefined;

  constructor(devices: Readonly<Record<string, Device>>, clock: Clock) {
    this.#devices = new Map(Object.entries(devices));
    for (const [device, { samples$, faults$ }] of this.#devices) {
      samples$?.subscribe((given) => {
        const value = isFrame(given) ? packed(given) : given;
        const sample = { type: 'sample', device, value, t: clock.now() } as const;
        // A switch gives a sample only when it changes, so a robot that attaches later needs the last one.
        if (!isFrame(given)) this.#latest.set(device, sample);
        if ((this.#socket?.bufferedAmount ?? 0) <= MOST_WAITING) this.send(sample);
      });
      faults$?.subscribe((reason) => {
        if (reason === undefined) return;
        const fault = { type: 'fault', device, reason } as const;
        this.#latest.set(device, fault);
        this.send(fault);
      });
    }
  }

  get isTaken(): boolean {
    return this.#socket !== undefined;
  }

  plugIn(socket: WebSocket): void {
    [this.#socket, this.ending] = [socket, undefined];
    const devices = [...this.#devices].map(([name, { kind, spec, samples$, actuator }]) => [
      name,
      { kind, spec, isSensor: Boolean(samples$), isActuator: Boolean(actuator) },
    ]);
    this.send({ type: 'welcome', devices: Object.fromEntries(devices) });
    for (const sample of this.#latest.values()) this.send(sample);
  }

  /** The motors stop, as a board's watchdog would have them. */
  unplug(): void {
    this.#socket = undefined;
    for (const { actuator } of this.#devices.values()) actuator?.stop('release');
  }

  handle(message: Exclude<ToWorld, { type: 'attach' }>): void {
    if (message.type === 'end') {
      this.ending = { status: message.status, reason: message.reason };
      return;
    }
    const { actuator } = this.#devices.get(message.device) ?? {};
    try {
      if (message.type === 'command') actuator?.command(message.command);
      else actuator?.stop(message.cause);
    } catch (error) {
      this.send({ type: 'fault', device: message.device, reason: messageOf(error) });
    }
  }

  send(message: FromWorld): void {
    this.#socket?.send(JSON.stringify(message));
  }
}
