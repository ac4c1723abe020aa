import { advance, ORIGIN } from '../../algorithms/geometry/pose.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import { angularSpeed, duration, length, speed } from '../../core/values/quantities.ts';
import type { BaseSpec } from '../../devices/specs.ts';

export type Pair = readonly [left: number, right: number];

export const AT_A_STANDSTILL: Pair = [0, 0];

/** The settings that every two-wheeled base has. */
export const wheelSettings = (usual: { wheelTrack: string; topSpeed: string }) => ({
  wheelTrack: length.positive().default(usual.wheelTrack).describe('The distance between the two wheels.'),
  topSpeed: speed
    .positive()
    .default(usual.topSpeed)
    .describe('The most that either wheel is asked for. A faster command is slowed, and keeps its curve.'),
  topTurnRate: angularSpeed.positive().optional().describe('The fastest turn, if less than the wheels allow.'),
  lag: duration.default('0.1 s').describe('The time constant with which a wheel follows its command.'),
});

export interface WheelSettings {
  readonly wheelTrack: number;
  readonly ticksPerMeter: number;
  readonly topSpeed: number;
  readonly topTurnRate?: number | undefined;
  readonly lag: number;
}

export function baseSpecOf({ wheelTrack: track, ticksPerMeter, topSpeed, topTurnRate, lag }: WheelSettings): BaseSpec {
  const turning = topTurnRate === undefined ? {} : { topTurnRate };
  const resolution = 1 / ticksPerMeter;
  return { kind: 'base', wheels: 'differential', track, topSpeed, ...turning, gainError: 0, noise: 0, lag, resolution };
}

/** The `base` and `odometry` devices. */
export const wheelDevices = (settings: WheelSettings) => ({
  base: { kind: 'base', actuator: true, spec: baseSpecOf(settings) },
  odometry: { kind: 'odometry' },
});

/** Each wheel's speed in metres a second, within the limits and on the same curve. */
export function wheelSpeeds(twist: Twist, { wheelTrack, topSpeed, topTurnRate = Infinity }: WheelSettings): Pair {
  const { forward = 0, sideways = 0, turn = 0 } = twist;
  if (![forward, sideways, turn].every(Number.isFinite)) throw new TypeError('a base takes speeds as numbers');
  if (sideways !== 0) throw new RangeError('this base has differential wheels, and cannot drive sideways');
  const rim = (turn * wheelTrack) / 2;
  const excess = Math.max(1, (Math.abs(forward) + Math.abs(rim)) / topSpeed, Math.abs(turn) / topTurnRate);
  return [(forward - rim) / excess, (forward + rim) / excess];
}

/** How far each counter of `bits` bits has gone, the short way round. */
export function countsBetween(before: Pair, after: Pair, bits: 16 | 32): Pair {
  const shortWay = (difference: number): number => (difference << (32 - bits)) >> (32 - bits);
  return [shortWay(after[0] - before[0]), shortWay(after[1] - before[1])];
}

/** The pose by counting wheel turns. It lasts through restarts of the board, whose counters do not. */
export class Odometer {
  readonly #track: number;
  readonly #ticksPerMeter: number;
  #pose = ORIGIN;

  constructor({ wheelTrack, ticksPerMeter }: { wheelTrack: number; ticksPerMeter: number }) {
    this.#track = wheelTrack;
    this.#ticksPerMeter = ticksPerMeter;
  }

  /** Moves along the arc that these counts describe. */
  roll([left, right]: Pair): Pose {
    const forward = (left + right) / 2 / this.#ticksPerMeter;
    const turn = (right - left) / this.#ticksPerMeter / this.#track;
    this.#pose = advance(this.#pose, { forward, turn }, 1);
    return this.#pose;
  }
}
