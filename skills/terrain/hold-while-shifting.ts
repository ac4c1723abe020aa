import { map } from 'rxjs';
import { defineFilter } from '../../core/index.ts';

/**
 * Keeps any skill from driving during a change of shape.
 *
 * @example filters: [hold-while-shifting]
 */
export const holdWhileShifting = defineFilter({
  name: 'hold-while-shifting',
  summary: 'Keeps the base still while the robot changes its shape.',
  reads: ['shaper'],
  limits: 'base',
  run: ({ shaper }) =>
    shaper.samples$.pipe(
      map(
        ({ moving }) =>
          (twist) =>
            moving ? undefined : twist,
      ),
    ),
});
