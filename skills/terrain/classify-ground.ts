import { distinctUntilChanged, map } from 'rxjs';
import { groundClassifier } from '../../algorithms/outdoors/ground.ts';
import { defineService, duration } from '../../core/index.ts';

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
