import { setTimeout as sleep } from 'node:timers/promises';
import type { DeviceKinds } from '../../core/contracts/define-device.ts';
import type { Driver, LastResort } from '../../core/contracts/define-driver.ts';
import type { Device } from '../../core/contracts/device.ts';
import type { OutsideSimulator } from '../../core/contracts/outside-simulator.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import { type Attachment, attachDriver, type Entrance } from '../../drivers/attach.ts';
import type { DriverPlan, RobotRig } from '../../language/rig/plan.ts';
import { DriverMonitor } from './driver-monitor.ts';

/** Seconds. A driver that takes longer to close is left behind. */
const USUAL_CLOSE_WITHIN = 3;

interface Opened {
  /** Which robot's and which driver. */
  readonly label: string;
  readonly attachment: Attachment;
  readonly monitor: DriverMonitor;
}

/** The outside simulator that the drivers join, and the clock that then tells when a sensor is stale. */
interface Lockstep {
  readonly simulator: OutsideSimulator;
  readonly clock: Clock;
}

/** The open drivers of a rig. */
export class Hardware {
  readonly lastResorts: LastResort[] = [];
  readonly #opened: Opened[] = [];
  #giveUp = (): void => undefined;
  readonly #kinds: DeviceKinds;
  readonly #entrance: Entrance;
  readonly #emergencyStop: (reason: string) => void;
  readonly #wasFrozen: () => boolean;
  readonly #lockstep: Lockstep | undefined;

  constructor(
    kinds: DeviceKinds,
    entrance: Entrance,
    emergencyStop: (reason: string) => void,
    wasFrozen: () => boolean,
    lockstep?: Lockstep,
  ) {
    this.#lockstep = lockstep;
    this.#wasFrozen = wasFrozen;
    this.#kinds = kinds;
    this.#entrance = entrance;
    this.#emergencyStop = emergencyStop;
  }

  /** Opens one robot's drivers, and gives its devices. */
  open(robot: string, rig: RobotRig): Record<string, Device> {
    return Object.fromEntries(rig.drivers.flatMap((plan) => this.#attach(robot, rig, plan)));
  }

  /** Resolves when all have answered, or with the first reason why one has not. */
  ready(seconds: number): Promise<string | undefined> {
    const waiting = new Set(this.#opened);
    return new Promise((resolve) => {
      const settle = (opened?: Opened, reason?: string): void => {
        clearTimeout(timer);
        resolve(opened && `${opened.label} did not start. ${reason}`);
      };
      const late = `It has not answered in ${seconds} s. Check its power and wiring, or raise the rig's "startUp".`;
      const timer = setTimeout(() => settle([...waiting][0], late), Math.min(seconds * 1000, 2 ** 31 - 1));
      this.#giveUp = settle;
      if (waiting.size === 0) settle();
      for (const opened of waiting) {
        void opened.attachment.ready.then(async (reason) => {
          if (reason !== undefined) return settle(opened, reason);
          await opened.monitor.pinsRead;
          if (waiting.delete(opened) && waiting.size === 0) settle();
        });
      }
    });
  }

  startWatching(): void {
    for (const { monitor } of this.#opened) monitor.start();
  }

  /**
   * Each driver has been told to close by the time that this returns, so it can be called as the process exits.
   * Resolves with what has gone wrong.
   */
  async close(): Promise<string[]> {
    this.#giveUp();
    const opened = this.#opened.splice(0);
    for (const { monitor } of opened) monitor.stop();
    return (await Promise.all(opened.map(closeInTime))).flat();
  }

  #attach(robot: string, rig: RobotRig, plan: DriverPlan): [string, Device][] {
    const { driver, settings, names } = plan;
    const label = `${robot}'s ${plan.name}`;
    const monitor = new DriverMonitor(rig, plan, this.#emergencyStop, this.#lockstep?.clock);
    const simulator = this.#lockstep && { world: this.#lockstep.simulator, robot };
    // A servo that is a part of a gripper may bear a load, which a reset of its board would drop.
    const drives = rig.composed?.flatMap(({ parts }) => Object.entries(parts.drives ?? {})) ?? [];
    const holdsLoad = drives.some(([part, kind]) => kind === 'servo' && [...names.values()].includes(part));
    const watched: Driver = {
      ...driver,
      open: (given, outlet) =>
        driver.open(given, {
          ...monitor.around(outlet, Object.keys(driver.devices(given))),
          wasFrozen: this.#wasFrozen,
          simulator,
          holdsLoad,
        }),
    };
    try {
      const attachment = attachDriver(watched, settings, this.#entrance, this.#kinds, robot);
      this.#opened.push({ label, attachment, monitor });
      const lastResort = driver.lastResort?.(settings);
      if (lastResort) this.lastResorts.push(lastResort);
      return [...names].map(([device, name]) => [name, attachment.devices[device] as Device]);
    } catch (cause) {
      throw new Error(`${label} did not start: ${messageOf(cause)}`, { cause });
    }
  }
}

/** Only a driver with actuators can leave anything running. */
async function closeInTime({ label, attachment }: Opened): Promise<string[]> {
  const seconds = attachment.closeWithin ?? USUAL_CLOSE_WITHIN;
  const timeout = new AbortController();
  const trouble = await Promise.race([
    attachment.close().then(() => undefined, messageOf),
    sleep(seconds * 1000, `It has not closed in ${seconds} s, so its stop is not confirmed.`, timeout),
  ]);
  timeout.abort();
  const hasActuators = Object.values(attachment.devices).some(({ actuator }) => actuator);
  return trouble !== undefined && hasActuators ? [`${label}: ${trouble}`] : [];
}
