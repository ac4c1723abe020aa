import type { Twist } from '../../core/values/pose.ts';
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
