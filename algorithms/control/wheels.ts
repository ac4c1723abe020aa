import type { Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';

/** For each wheel, its rim speed for one unit of each part of a twist. */
export type Wheels = readonly Required<Twist>[];

export function wheelsOf({ wheels, track }: BaseSpec): Wheels {
  if (wheels === 'differential') return [-1, 1].map((side) => ({ forward: 1, sideways: 0, turn: (side * track) / 2 }));
  // A mecanum wheel's lever is half the track plus half the wheelbase, which in a square makes one track.
  return [1, -1].flatMap((end) => [-1, 1].map((side) => ({ forward: 1, sideways: side * end, turn: side * track })));
}

export const wheelSpeedsFor = (wheels: Wheels, { forward, sideways, turn }: Required<Twist>): number[] =>
  wheels.map((wheel) => wheel.forward * forward + wheel.sideways * sideways + wheel.turn * turn);

/** The twist that fits these rim speeds best. The three parts are orthogonal, so each is one projection. It is written into `sum`. */
export function twistFrom(
  wheels: Wheels,
  speeds: readonly number[],
  sum = { forward: 0, sideways: 0, turn: 0 },
): Required<Twist> {
  sum.forward = sum.sideways = sum.turn = 0;
  for (let index = 0; index < wheels.length; index++) {
    const { forward, sideways, turn } = wheels[index] as Required<Twist>;
    const share = (speeds[index] ?? 0) / wheels.length;
    sum.forward += share / forward;
    sum.sideways += sideways && share / sideways;
    sum.turn += share / turn;
  }
  return sum;
}
