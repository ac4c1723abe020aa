import { distinctUntilChanged, filter, map, tap, withLatestFrom } from 'rxjs';
import { z } from 'zod';
import { GROUND_KINDS, groundClassifier, groundWatch } from '../../algorithms/outdoors/ground.ts';
import { defineService, defineSkill, duration, length } from '../../core/index.ts';
import { odometrySteps } from '../localisation/dead-reckoning.ts';

/**
 * Tells flat, rough and sloping ground apart, from the IMU.
 *
 * @example services: [classify-ground]
 */
export const classifyGround = defineService({
  name: 'classify-ground',
  summary: 'Publishes the kind of ground, from the mean and the variance of ten samples of the tilt, with hysteresis.',
  inputs: { every: duration.positive().default('200 ms').describe('The time between two of those samples.') },
  reads: ['imu'],
  publishes: 'ground',
  run: ({ inputs, imu, clock }) =>
    imu.samples$.pipe(
      map((attitude) => ({ attitude, slot: Math.floor(clock.now() / inputs.every) })),
      distinctUntilChanged((a, b) => a.slot === b.slot),
      map(({ attitude }) => attitude),
      map(groundClassifier()),
    ),
});

/**
 * It needs the services `classify-ground` and `detect-blockage`, and never ends.
 *
 * @example invoke: { src: 'watch-ground', input: { easier: ['flat'] } }, on: { flat: 'side-by-side' }
 */
export const watchGround = defineSkill({
  name: 'watch-ground',
  summary: 'Tells a machine of each kind of ground that has lasted, and of a blockage once the robot has backed off.',
  inputs: {
    settle: length.positive().default('80 cm').describe('How far a kind of ground must last.'),
    clearance: length.positive().default('3 m').describe('How far one of the easier kinds must last, without strain.'),
    easier: z
      .array(z.enum(GROUND_KINDS))
      .default([])
      .describe('The kinds on which the robot would give up some ability.'),
    notes: z.record(z.string(), z.string()).default({}).describe('A line for the log, by event.'),
  },
  reads: ['ground', 'blockage', 'odometry'],
  emits: [...GROUND_KINDS, 'blocked'],
  ends: 'never',
  run({ inputs, ground, blockage, odometry, emit, log }) {
    const watch = groundWatch(inputs);
    return odometrySteps(odometry).pipe(
      withLatestFrom(ground.samples$, blockage.samples$, (step, { kind }, strain) => watch(step, kind, strain)),
      filter((event) => event !== undefined),
      tap((event) => {
        const note = inputs.notes[event];
        if (note) log(note);
        emit(event);
      }),
    );
  },
});
