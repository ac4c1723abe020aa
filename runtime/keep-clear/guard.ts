import { Separation } from '../../algorithms/avoidance/separation.ts';
import { PADDING, type Surroundings, stoppingSpeed, sweepSpeed } from '../../algorithms/avoidance/surroundings.ts';
import { statedLeastSpeed } from '../../algorithms/control/dead-band.ts';
import { leverOf, scaled, slew } from '../../algorithms/control/motion-profile.ts';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import type { Footprint } from '../../algorithms/geometry/footprint.ts';
import type { Point } from '../../algorithms/geometry/pose.ts';
import { OPERATOR } from '../../core/contracts/link.ts';
import type { ActuatorSlot, Lease } from '../../core/kernel/actuator-slot.ts';
import type { Robot } from '../../core/kernel/robot.ts';
import type { Values } from '../../core/values/ports.ts';
import type { Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import type { keepClear } from '../../skills/motion/keep-clear.ts';
import { Lookout } from './lookout.ts';

export type Settings = Values<typeof keepClear.inputs>;

/** Seconds from a scan to the wheels, beside the base's lag. That counts twice, since it is seldom well known. */
const LATENCY = 0.05;
/** Metres a second. It stops rather than go slower, and then sets off only when it may go twice as fast. */
const CRAWL = 0.03;
/** Metres a second, for a base whose driver does not say how fast it can go. */
const USUAL_TOP_SPEED = 2;
/** It brakes in full once its wheels are faster than they should be by this factor. */
const OVERSPEED = 1.1;
/** Wheels may be faster than their command by this factor, and must still only creep into someone whom it cannot see. */
const WHEELS_ERROR = 8 / 7;
/** Seconds of rest after which a skill is no longer blocked. A shorter one lies between two pulses. */
const RESPITE = 0.4;

const IF_IT_SHOULD = 'If it should go on, give the step "approaches: true"';

/** The most that a robot may do of a twist, as a sweep speed, and why it is no more. */
interface Allowance {
  readonly speed: number;
  readonly cause?: Point | 'blind' | 'silent' | 'walker' | undefined;
}

/** Slows one base by its stopping distance, and stops it, for what its robot's lidars see or cannot see. */
export class Guard {
  readonly #robot: Robot;
  readonly #slot: ActuatorSlot;
  readonly #footprint: Footprint;
  readonly #settings: Settings;
  readonly #lookout: Lookout;
  readonly #separation: Separation;
  readonly #lag: number;
  readonly #topAcceleration: number;
  readonly #lever: number;
  readonly #braking: number;
  readonly #crawl: number;
  readonly #creep: number;
  readonly #blindMargin: number;
  /** Metres that it has gone blind, less those that it has since moved with sight. */
  #blindTravel = 0;
  /** What the wheels do by now, as far as their acceleration goes. */
  #moving = scaled({}, 0);
  #last = { time: 0, isBlind: false };
  #blocked: { readonly lease: Lease | undefined; readonly since: number; restsSince?: number | undefined } | undefined;
  #cancelTimer: (() => void) | undefined;

  constructor(
    robot: Robot,
    base: { readonly slot: ActuatorSlot; readonly spec: Partial<BaseSpec> },
    lidars: readonly string[],
    footprint: Footprint,
    settings: Settings,
  ) {
    const { lag = 0, topAcceleration = Infinity, topSpeed = Infinity } = base.spec;
    const leastSpeed = statedLeastSpeed({ ...base.spec, topSpeed } as BaseSpec);
    this.#robot = robot;
    this.#slot = base.slot;
    this.#footprint = footprint;
    this.#settings = settings;
    this.#separation = new Separation(footprint, { lag: 2 * lag, deceleration: topAcceleration });
    this.#lag = lag;
    this.#topAcceleration = topAcceleration;
    this.#lever = leverOf(base.spec as BaseSpec) || footprint.aside;
    this.#braking = Math.min(settings.braking, topAcceleration);
    this.#crawl = Math.max(CRAWL, leastSpeed);
    this.#creep = Math.max(settings.creep, leastSpeed);
    this.#blindMargin = Math.min(WHEELS_ERROR, this.#creep / this.#crawl);
    const reach = this.#stoppingDistance(Number.isFinite(topSpeed) ? topSpeed : USUAL_TOP_SPEED, 1);
    this.#lookout = new Lookout(robot, lidars, footprint, reach, this.#review);
    this.#lookout.read({ standby: false });
    base.slot.limit(this, (twist) => this.#limit(twist as Twist));
  }

  close(): void {
    this.#cancelTimer?.();
    this.#lookout.close();
  }

  /** By the end of the instant, a skill has answered the scan itself. */
  readonly #review = (): void => {
    if (this.#slot.isCommanded) this.#robot.clock.last(() => this.#slot.review());
  };

  #limit(twist: Twist): Twist | undefined {
    const { lease } = this.#slot;
    const wanted = sweepSpeed(twist, this.#footprint);
    this.#reckon();
    const blocked = this.#blocked;
    if (blocked && (blocked.lease !== lease || this.#last.time - (blocked.restsSince ?? Infinity) > RESPITE))
      this.#unblock();
    if (wanted === 0) {
      if (this.#blocked) this.#blocked.restsSince ??= this.#last.time;
      return twist;
    }
    if (lease?.pushes || (lease?.approaches && !this.#lookout.isReading)) return twist;

    const { speed, cause } = this.#allowance(twist, wanted, lease);
    const mayCreep = !lease || lease.approaches;
    const allowed = mayCreep ? Math.max(speed, this.#creep) : speed;
    this.#watchForSilence();
    if (allowed < wanted && allowed < this.#crawl * (this.#blocked ? 2 : 1) && allowed < this.#creep) {
      this.#block(lease as Lease, cause);
      return undefined;
    }
    if (!lease && speed < Math.min(wanted, this.#crawl)) this.#tellOperator(cause);
    else this.#unblock();
    return allowed < wanted ? scaled(twist, allowed / wanted) : twist;
  }

  #allowance(twist: Twist, wanted: number, lease: Lease | undefined): Allowance {
    if (!lease?.approaches) this.#lookout.read({ standby: true });
    const surroundings = this.#lookout.look();
    if (!surroundings) return { speed: 0, cause: 'silent' };
    const contact = surroundings.contactAhead(twist, CRAWL);
    if (contact) return { speed: 0, cause: contact };

    const ahead = this.#seen(surroundings, twist);
    const harmless = wanted * this.#separation.shareOf(twist, surroundings.walkers);
    const isForWalker = harmless < Math.min(ahead.speed, wanted);
    const seen: Allowance = { speed: Math.min(ahead.speed, harmless), cause: isForWalker ? 'walker' : ahead.cause };
    // A base that is slow to change its speed does not take a new curve at once, and must be able to stop on the old.
    if (this.#topAcceleration < Infinity) {
      const carried = this.#after(scaled(twist, Math.min(seen.speed / wanted, 1)), this.#lookout.period);
      const { speed, cause } = this.#seen(surroundings, carried);
      if (speed * OVERSPEED < sweepSpeed(carried, this.#footprint)) return { speed: 0, cause };
    }
    if (lease?.approaches) return seen;

    const isBlind = !surroundings.looksAlong(twist);
    this.#last.isBlind = isBlind;
    if (isBlind && this.#blindTravel >= this.#settings.blindTravel) return { speed: 0, cause: 'blind' };
    const travelling = isBlind ? Math.hypot(twist.forward ?? 0, twist.sideways ?? 0) * this.#blindMargin : 0;
    const creeping = (wanted * this.#creep) / Math.max(travelling, surroundings.blindSwing(twist));
    return creeping < seen.speed ? { speed: creeping, cause: 'blind' } : seen;
  }

  /** The speed from which it can stop on a twist's curve, short of what it sees there. */
  #seen(surroundings: Surroundings, twist: Twist): Allowance {
    const { period } = this.#lookout;
    const speed = sweepSpeed(twist, this.#footprint);
    if (speed === 0) return { speed: Infinity };
    const needed = this.#stoppingDistance(speed, period);
    const { travel, obstacle } = surroundings.freeTravel(twist, Math.min(needed, surroundings.range));
    const room = travel - Math.max(this.#settings.margin - PADDING, 0);
    const stopping = travel < needed ? stoppingSpeed(room, this.#reaction(period), this.#braking) : Infinity;
    return { speed: obstacle ? stopping : Math.max(stopping, this.#creep), cause: obstacle };
  }

  #reaction(period: number): number {
    return period + LATENCY + 2 * this.#lag;
  }

  #stoppingDistance(speed: number, period: number): number {
    return speed * this.#reaction(period) + speed ** 2 / (2 * this.#braking) + this.#settings.margin;
  }

  #after(command: Twist, seconds: number): Required<Twist> {
    return seconds > 0
      ? slew(this.#moving, scaled(command, 1), this.#topAcceleration * seconds, this.#lever)
      : this.#moving;
  }

  /** Counts the travel since it was last asked. */
  #reckon(): void {
    const time = this.#robot.clock.now();
    const seconds = time - this.#last.time;
    const twist = this.#slot.acting as Twist | undefined;
    if (twist && seconds > 0) {
      const blind = Math.hypot(twist.forward ?? 0, twist.sideways ?? 0);
      const speed = this.#last.isBlind ? blind : -sweepSpeed(twist, this.#footprint);
      this.#blindTravel = Math.max(this.#blindTravel + speed * seconds, 0);
      this.#lookout.travel(twist, seconds);
    }
    this.#separation.travel(twist ?? {}, seconds);
    this.#moving = this.#after(twist ?? {}, seconds);
    this.#last = { time, isBlind: false };
  }

  /** Without scans nothing else would bring it back to a standing command. */
  #watchForSilence(): void {
    const { clock } = this.#robot;
    this.#cancelTimer ??= clock.after(Math.min(this.#lookout.silentAt - clock.now(), RESPITE), () => {
      this.#cancelTimer = undefined;
      this.#slot.review();
    });
  }

  #block(lease: Lease, cause: Allowance['cause']): void {
    const { clock } = this.#robot;
    const reason = cause === 'silent' ? describe(cause) : `${describe(cause)}. ${IF_IT_SHOULD}`;
    const since = this.#blocked?.since ?? clock.now();
    this.#blocked = { lease, since };
    lease.refusal = `it is blocked: ${reason}`;
    if (clock.now() - since >= this.#settings.patience)
      clock.soon(() => this.#slot.lease === lease && lease.fail?.(new Error(lease.refusal)));
  }

  #tellOperator(cause: Allowance['cause']): void {
    if (!this.#blocked) this.#robot.warn(OPERATOR, `it only creeps: ${describe(cause)}`);
    this.#blocked ??= { lease: undefined, since: this.#last.time };
  }

  #unblock(): void {
    if (this.#blocked?.lease) this.#blocked.lease.refusal = undefined;
    this.#blocked = undefined;
  }
}

const SIDES = ['ahead', 'to its left', 'behind it', 'to its right'];

function describe(cause: Allowance['cause']): string {
  if (cause === 'silent') return 'its lidar is silent';
  if (cause === 'walker') return 'a person or a robot is too near';
  if (typeof cause !== 'object') return 'it has gone as far as it may where its lidar is blind';
  return `something is in the way ${SIDES.at(Math.round(toDegrees(Math.atan2(cause.y, cause.x)) / 90))}`;
}
