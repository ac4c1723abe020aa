import { statedLeastSpeed } from '../../algorithms/control/dead-band.ts';
import { leverOf, scaled, slew, wheelSpeed } from '../../algorithms/control/motion-profile.ts';
import type { Actuator, Device, StopCause } from '../../core/contracts/device.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import { WALL_CLOCK } from '../../core/kernel/clock.ts';
import type { Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import type { BaseLimits } from '../../language/rig/format.ts';

/** Seconds between two steps of a ramp. No step is worth more time than this, however late it comes. */
const STEP = 0.02;
const ROUNDING = 1e-9;
const AT_REST = scaled({}, 0);

/** What the later steps of a ramp need. */
interface Steps {
  /** Is called with what a step throws. */
  fail(error: unknown): void;
  /** See `Outlet`. */
  wasFrozen(): boolean;
  /** By default, the wall clock. */
  readonly clock?: Pick<Clock, 'now' | 'after'>;
}

/** A base that keeps to a rig's limits, and whose `spec` tells skills of them. */
export function governed(device: Device, limits: BaseLimits, steps: Steps): Device {
  if (!device.actuator || Object.keys(limits).length === 0) return device;
  const { speed = Infinity, turnRate = Infinity, acceleration } = limits;
  const own = device.spec as BaseSpec;
  const topTurnRate = Math.min(own.topTurnRate ?? Infinity, turnRate);
  const spec: BaseSpec = {
    ...own,
    topSpeed: Math.min(own.topSpeed ?? Infinity, speed),
    ...(Number.isFinite(topTurnRate) && { topTurnRate }),
    ...(acceleration && {
      topAcceleration: acceleration,
      topStartSpeed: Math.max(acceleration * STEP, statedLeastSpeed(own)),
    }),
  };
  return { ...device, spec, actuator: new Governor(device.actuator, spec, steps) };
}

/** It stands after the leases and the filters, so nothing in a mission can get round it. */
class Governor implements Actuator<Twist> {
  readonly #base: Actuator<Twist>;
  readonly #spec: BaseSpec;
  readonly #steps: Steps;
  #given = AT_REST;
  #givenAt = Number.NEGATIVE_INFINITY;
  #cancelStep: (() => void) | undefined;

  constructor(base: Actuator<Twist>, spec: BaseSpec, steps: Steps) {
    this.#base = base;
    this.#spec = spec;
    this.#steps = steps;
  }

  command(twist: Twist): void {
    try {
      this.#approach(this.#slowed(twist));
    } catch (error) {
      this.stop('release');
      throw error;
    }
  }

  stop(cause: StopCause): void {
    this.#cancelStep?.();
    this.#given = AT_REST;
    this.#base.stop(cause);
  }

  #slowed(twist: Twist): Required<Twist> {
    const { forward = 0, sideways = 0, turn = 0 } = twist;
    if (![forward, sideways, turn].every(Number.isFinite)) throw new TypeError('a base takes speeds as numbers');
    const { topSpeed, topTurnRate = Infinity } = this.#spec;
    const excess = Math.max(1, wheelSpeed(twist, leverOf(this.#spec)) / topSpeed, Math.abs(turn) / topTurnRate);
    return scaled({ forward, sideways, turn }, 1 / excess);
  }

  #approach(goal: Required<Twist>): void {
    this.#cancelStep?.();
    const lever = leverOf(this.#spec);
    const { topAcceleration } = this.#spec;
    const { clock = WALL_CLOCK } = this.#steps;
    const now = clock.now();
    // A motor cannot ramp through its dead band, and a ramp would flatten the pulses that get it across.
    const fastest = Math.max(wheelSpeed(goal, lever), wheelSpeed(this.#given, lever));
    const isPulse = fastest < statedLeastSpeed(this.#spec) * (1 + ROUNDING);
    const isAtOnce = topAcceleration === undefined || wheelSpeed(goal, lever) === 0 || isPulse;
    this.#given = isAtOnce
      ? goal
      : slew(this.#given, goal, topAcceleration * Math.min(now - this.#givenAt, STEP), lever);
    this.#givenAt = now;
    // The timer comes first, so that a stop from within the command cancels it.
    if (this.#given !== goal) this.#cancelStep = clock.after(STEP, () => this.#step(goal));
    this.#base.command(this.#given);
  }

  #step(goal: Required<Twist>): void {
    try {
      if (!this.#steps.wasFrozen()) this.#approach(goal);
    } catch (error) {
      this.#steps.fail(error);
    }
  }
}
