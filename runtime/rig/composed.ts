import { isDeepStrictEqual } from 'node:util';
import { type ComposedDevice, splitField } from '../../core/contracts/composition.ts';
import { type DeviceKind, type DeviceKinds, latchingOf } from '../../core/contracts/define-device.ts';
import { defineDriver, type Outlet } from '../../core/contracts/define-driver.ts';
import type { Actuator, Device, StopCause } from '../../core/contracts/device.ts';
import { messageOf } from '../../core/files/problem.ts';
import { type Clock, every } from '../../core/kernel/clock.ts';
import { copyData } from '../../core/values/plain-data.ts';
import { attachDriver, type Entrance } from '../../drivers/attach.ts';
import { namesIn } from '../../language/rig/composed.ts';
import { withDevices } from '../../language/rig/fit-driver.ts';
import type { ComposedPlan, RobotRig } from '../../language/rig/plan.ts';

/** Seconds between two calls of `act`: a hobby servo's pulse period. */
const STEP = 0.02;

type Devices = Readonly<Record<string, Device>>;

interface AssemblyContext {
  readonly robot: string;
  readonly kinds: DeviceKinds;
  readonly clock: Clock;
  readonly entrance: Entrance;
}

/** A robot's real devices, with its composed ones in place of their parts. Each enters the run as a driver's would. */
export function withComposed(given: Devices, { composed = [], devices }: RobotRig, around: AssemblyContext): Devices {
  const all = { ...given };
  for (const plan of composed) {
    const { name, declaration } = plan;
    let assembly: Assembly | undefined;
    // What follows from a part's sample keeps that sample's time, and so its place among other sensors' samples.
    const entrance: Entrance = {
      now: () => around.entrance.now(),
      input: (action) => (assembly?.isHearing ? around.clock.after(0, action) : around.entrance.input(action)),
    };
    const driver = defineDriver({
      name,
      summary: '',
      devices: () => ({ [name]: declaration }),
      open(_, outlet) {
        assembly = new Assembly(plan, all, outlet, around);
        return { actuators: declaration.actuator ? { [name]: assembly } : {}, close() {} };
      },
    });
    const fitted = withDevices(driver, driver.devices({}), around.kinds);
    Object.assign(all, attachDriver(fitted, {}, entrance, around.kinds, around.robot).devices);
  }
  return Object.fromEntries(Object.entries(all).filter(([name]) => devices?.has(name) ?? true));
}

/** Runs one composed device: it gives it its parts' samples, fails it with any of them, and stops them with it. */
class Assembly implements Actuator {
  /** Whether it is taking a part's sample. */
  isHearing = false;
  readonly #name: string;
  readonly #kind: DeviceKind;
  readonly #kinds: DeviceKinds;
  readonly #halts: boolean;
  readonly #clock: Clock;
  readonly #outlet: Outlet;
  readonly #device: ComposedDevice;
  readonly #driven: ReadonlyMap<string, Device>;
  /** The newest sample of each part that is read, or nothing if it has given none since its last fault. */
  readonly #samples: Map<string, unknown>;
  readonly #faults = new Set<string>();
  /** Outputs that nothing but the next command may switch on again. */
  readonly #madeSafe = new Set<string>();
  #published: unknown;
  #cancelAct: (() => void) | undefined;

  constructor(plan: ComposedPlan, devices: Devices, outlet: Outlet, { kinds, clock }: AssemblyContext) {
    const { name, declaration, settings, parts } = plan;
    this.#name = name;
    this.#kinds = kinds;
    this.#kind = kinds.get(declaration.kind) as DeviceKind;
    this.#halts = this.#kind.stopOf(declaration.spec) === 'halt';
    this.#clock = clock;
    this.#outlet = outlet;
    this.#driven = new Map(Object.keys(parts.drives ?? {}).map((part) => [part, devices[part] as Device]));
    this.#samples = new Map(parts.reads?.map((field) => [splitField(field)[0], undefined]));
    const undeclared = (part: string, list: string): never => {
      throw new Error(`${name} uses "${part}", which is not among the "${list}" of its kind's parts`);
    };
    this.#device = (this.#kind.composed as NonNullable<DeviceKind['composed']>).connect({
      settings: copyData(settings) as never,
      specOf: (part) => Object(devices[part]?.spec),
      read: (written) => {
        const [part, field] = splitField(written);
        return this.#samples.has(part) ? Object(this.#samples.get(part))[field] : undeclared(part, 'reads');
      },
      drive: (part, command) => {
        const actuator = this.#driven.get(part)?.actuator ?? undeclared(part, 'drives');
        if (!this.#madeSafe.has(part)) actuator.command(command);
      },
    });

    for (const part of namesIn(parts)) {
      devices[part]?.faults$?.subscribe((reason) =>
        reason === undefined ? this.#recover(part) : this.#fail(part, reason),
      );
      if (!this.#samples.has(part)) continue;
      devices[part]?.samples$?.subscribe((sample) => {
        this.#samples.set(part, sample);
        this.isHearing = true;
        this.#reportChange();
        this.isHearing = false;
      });
    }
    if (this.#device.period) every(clock, this.#device.period).subscribe(() => this.#report());
    this.#reportChange();
  }

  command(command: unknown): void {
    this.#madeSafe.clear();
    this.#device.command?.(command);
    if (this.#device.act) this.#cancelAct ??= this.#actSoon();
    this.#reportChange();
  }

  stop(cause: StopCause): void {
    if (this.#halts) this.#endActing();
    try {
      this.#device.stop?.(cause);
    } finally {
      this.#stopParts(this.#halts || cause === 'emergency');
    }
    this.#reportChange();
  }

  /** An output keeps its value when it is only released, so one that must go safe is given an emergency. */
  #stopParts(mustGoSafe: boolean): void {
    for (const [part, { kind, spec, actuator }] of this.#driven) {
      const latching = latchingOf(this.#kinds.get(kind), spec);
      if (mustGoSafe && latching && !latching.holdsLoad) this.#madeSafe.add(part);
      actuator?.stop(this.#madeSafe.has(part) ? 'emergency' : 'release');
    }
  }

  #actSoon(): () => void {
    return this.#clock.after(STEP, () => {
      this.#cancelAct = this.#device.act?.(STEP) ? this.#actSoon() : undefined;
      this.#reportChange();
    });
  }

  #endActing(): void {
    this.#cancelAct?.();
    this.#cancelAct = undefined;
  }

  #fail(part: string, reason: string): void {
    this.#faults.add(part);
    this.#endActing();
    this.#stopParts(true);
    this.#device.forget?.();
    if (this.#samples.has(part)) this.#samples.set(part, undefined);
    this.#published = undefined;
    if (this.#faults.size === 1) this.#outlet.fault(`Its part ${part} has failed. ${reason}`);
  }

  #recover(part: string): void {
    if (!this.#faults.delete(part) || this.#faults.size > 0) return;
    this.#outlet.recover();
    this.#reportChange();
  }

  #reportChange(): void {
    if (!this.#device.period) this.#report((sample) => !isDeepStrictEqual(sample, this.#published));
  }

  #report(isDue = (_sample: object) => true): void {
    if (this.#faults.size > 0 || [...this.#samples.values()].includes(undefined)) return;
    const sample = this.#read();
    if (!sample || !isDue(sample)) return;
    this.#published = copyData(sample);
    if (sample instanceof Error) this.#outlet.fault(sample.message);
    else this.#outlet.publish(this.#name, sample);
  }

  #read(): object | undefined {
    try {
      return this.#device.read?.();
    } catch (error) {
      return new Error(messageOf(error));
    }
  }
}
