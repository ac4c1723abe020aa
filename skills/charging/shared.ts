import { concat, filter, firstValueFrom, map, type Observable, takeUntil } from 'rxjs';
import { z } from 'zod';
import type { Manoeuvre } from '../../algorithms/control/manoeuvres.ts';
import {
  defineSkill,
  duration,
  type Pose,
  type Sensors,
  type SkillContext,
  speed,
  type Tools,
} from '../../core/index.ts';
import { controlInputs } from '../motion/shared-inputs.ts';
import { steer } from '../motion/steer.ts';

export const chargerInputs = {
  backward: z.boolean().default(false).describe("Whether the robot's contacts are at its rear."),
  pace: speed.positive().default('7 cm/s').describe('Its speed while it may touch things, or reverses.'),
  ...controlInputs,
  patience: duration.positive().default('10 s').describe('A move fails if it gets no farther for this long.'),
};

type Context = SkillContext<typeof chargerInputs, 'odometry', 'base'>;

export interface Move {
  readonly name: string;
  readonly manoeuvres: readonly Manoeuvre[];
  /** Where the robot is, in the manoeuvres' frame. The move is over when this ends. */
  readonly pose$: Observable<Pose>;
  /** With this it creeps, and the lidar does not hold it back. */
  readonly approaches?: boolean;
  readonly rate?: number;
}

/** Runs a move as a skill of its own, so that only this much is an approach, and its failure can be caught. */
export function runMove({ inputs, odometry, run }: Context, move: Move): PromiseLike<unknown> {
  const { name, manoeuvres, pose$, approaches = false, rate } = move;
  const limits = { ...inputs, rate, pace: approaches ? inputs.pace : 3 * inputs.pace };
  return run(
    defineSkill({
      name,
      summary: 'One move of a robot at its charger.',
      drives: ['base'] as const,
      repeatable: true,
      approaches,
      run: ({ base, clock, observe }) =>
        steer(
          { inputs: limits, base, clock, observe, odometry: { ...odometry, samples$: pose$ } },
          'odometry',
          manoeuvres,
        ),
    }),
  );
}

/** Whether something comes within `seconds`. */
export const comesWithin = (source$: Observable<unknown>, clock: Tools['clock'], seconds: number): Promise<boolean> =>
  firstValueFrom(
    source$.pipe(
      map(() => true),
      takeUntil(concat(clock.sleep(seconds), [0])),
    ),
    { defaultValue: false },
  );

/** Whether the battery charges, or with `false` does not, now or within `seconds`. */
export const awaitCharging = (
  { battery, clock }: Pick<Sensors, 'battery'> & Pick<Tools, 'clock'>,
  wanted: boolean,
  seconds: number,
): Promise<boolean> =>
  comesWithin(battery.samples$.pipe(filter(({ charging }) => charging === wanted)), clock, seconds);
