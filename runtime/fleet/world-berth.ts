import type { WebSocket } from 'ws';
import type { Device } from '../../core/contracts/device.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import type { Ending } from '../../core/kernel/operator-command.ts';
import type { RenderedFrame } from '../../sim/camera/frame.ts';
import type { FromWorld, ToWorld } from './world-wire.ts';

/** Bytes that may wait for a robot that is not reading. It then misses samples. */
const MOST_WAITING = 2 ** 20;

/** One simulated robot's devices, and the process that is plugged into them, if any. */
export class Berth {
  /** How the process that was last plugged in has ended, if it has said. */
  ending: Ending | undefined;
  readonly #devices: ReadonlyMap<string, Device>;
  readonly #latest = new Map<string, FromWorld>();
  #socket: WebSocket | undefined;

  constructor(devices: Readonly<Record<string, Device>>, clock: Clock) {
    this.#devices = new Map(Object.entries(devices));
    for (const [device, { kind, samples$ }] of this.#devices) {
      samples$?.subscribe((given) => {
        const value = kind === 'camera' ? (given as RenderedFrame).recipe : given;
        const sample = { type: 'sample', device, value, t: clock.now() } as const;
        // A switch speaks only when it changes, so a newcomer is told how things stand.
        if (kind !== 'camera') this.#latest.set(device, sample);
        if ((this.#socket?.bufferedAmount ?? 0) <= MOST_WAITING) this.tell(sample);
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
    this.tell({ type: 'welcome', devices: Object.fromEntries(devices) });
    for (const sample of this.#latest.values()) this.tell(sample);
  }

  /** The motors stop, as a board's watchdog would have them. */
  unplug(): void {
    this.#socket = undefined;
    for (const { actuator } of this.#devices.values()) actuator?.stop('release');
  }

  obey(said: Exclude<ToWorld, { type: 'attach' }>): void {
    if (said.type === 'end') {
      this.ending = { status: said.status, reason: said.reason };
      return;
    }
    const { actuator } = this.#devices.get(said.device) ?? {};
    try {
      if (said.type === 'command') actuator?.command(said.command);
      else actuator?.stop(said.cause);
    } catch (error) {
      this.tell({ type: 'fault', device: said.device, reason: messageOf(error) });
    }
  }

  tell(news: FromWorld): void {
    this.#socket?.send(JSON.stringify(news));
  }
}
