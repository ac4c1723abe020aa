import type { Outlet } from '../../core/contracts/define-driver.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import { Watchdog } from '../../drivers/watchdog.ts';
import type { DriverPlan, RobotRig } from '../../language/rig/plan.ts';

interface Sensor {
  readonly feed: () => void;
  readonly watchdog: Watchdog;
  state: 'fresh' | 'stale' | 'failed';
}

/**
 * Stands between one driver and the run. It fails a sensor that has gone stale, and reads the emergency stop's pins
 * before their samples are queued, so that neither a pause nor a backlog can delay them.
 */
export class DriverMonitor {
  /** Settles once each of the driver's stop pins has been read. */
  readonly pinsRead: Promise<void>;
  readonly #rig: RobotRig;
  readonly #names: DriverPlan['names'];
  readonly #emergencyStop: (reason: string) => void;
  readonly #clock: Clock | undefined;
  readonly #sensors = new Map<string, Sensor>();
  readonly #unread: Set<string>;
  #allRead = (): void => undefined;
  #state: 'starting' | 'watching' | 'stopped' = 'starting';

  /** Without a `clock`, a sensor goes stale by the wall clock. */
  constructor(rig: RobotRig, { names }: DriverPlan, emergencyStop: (reason: string) => void, clock?: Clock) {
    this.#clock = clock;
    this.#rig = rig;
    this.#names = names;
    this.#emergencyStop = emergencyStop;
    this.#unread = new Set([...names.keys()].filter((device) => this.#pinsOf(device).length > 0));
    this.pinsRead = new Promise((resolve) => (this.#allRead = resolve));
    if (this.#unread.size === 0) this.#allRead();
  }

  /** The outlet to give the driver. `devices` are all that it declares. */
  around(outlet: Outlet, devices: readonly string[]): Outlet {
    for (const device of devices) this.#add(device, outlet);
    const meant = (device: string | undefined): readonly string[] => (device === undefined ? devices : [device]);
    return {
      publish: (device, sample) => {
        this.#readPins(device, sample);
        this.#freshen(device);
        outlet.publish(device, sample);
      },
      fault: (reason, device) => {
        for (const name of meant(device)) this.#failed(name, reason);
        outlet.fault(reason, device);
      },
      // Only a sample shows that a stale sensor works again.
      recover: (device) => {
        for (const name of meant(device)) {
          const state = this.#sensors.get(name)?.state;
          if (state === 'failed') this.#freshen(name);
          if (state !== 'stale') outlet.recover(name);
        }
      },
    };
  }

  /** From now on each sensor must keep to its limit, whether or not it has given a sample yet. */
  start(): void {
    this.#state = 'watching';
    for (const { state, feed } of this.#sensors.values()) if (state === 'fresh') feed();
  }

  stop(): void {
    this.#state = 'stopped';
    for (const { watchdog } of this.#sensors.values()) watchdog.stop();
  }

  #add(device: string, outlet: Outlet): void {
    const limit = this.#rig.staleAfter.get(this.#names.get(device) ?? '');
    if (limit === undefined) return;
    const watchdog = new Watchdog(() => {
      const reason = `It has given no sample for ${limit} s. Check it, or raise its "staleAfter" in the rig.`;
      this.#failed(device, reason);
      sensor.state = 'stale';
      outlet.fault(reason, device);
    }, this.#clock);
    const sensor: Sensor = { watchdog, feed: () => watchdog.feed(limit), state: 'fresh' };
    this.#sensors.set(device, sensor);
  }

  #freshen(device: string): void {
    const sensor = this.#sensors.get(device);
    if (!sensor) return;
    sensor.state = 'fresh';
    if (this.#state === 'watching') sensor.feed();
  }

  #failed(device: string, reason: string): void {
    const sensor = this.#sensors.get(device);
    sensor?.watchdog.stop();
    if (sensor?.state === 'fresh') sensor.state = 'failed';
    // Before its first reading, this is a failure to start.
    if (this.#pinsOf(device).length > 0 && !this.#unread.has(device))
      this.#stop(`${this.#names.get(device)} can no longer be read. ${reason}`);
  }

  #readPins(device: string, given: unknown): void {
    for (const { device: name, field, stopsAt } of this.#pinsOf(device)) {
      const value = (typeof given === 'function' ? given(0) : given)?.[field];
      if (![true, false, 0, 1].includes(value)) this.#stop(`${name}.${field} is neither true nor false`);
      else if (Boolean(value) === stopsAt) this.#stop(`${name}.${field} is ${stopsAt}`);
    }
    if (this.#unread.delete(device) && this.#unread.size === 0) this.#allRead();
  }

  #pinsOf(device: string): RobotRig['stopPins'] {
    return this.#rig.stopPins.filter((pin) => pin.device === this.#names.get(device));
  }

  #stop(cause: string): void {
    if (this.#state !== 'stopped') this.#emergencyStop(`emergency stop: ${cause}`);
  }
}
