import { filter, first, map, race, skipWhile } from 'rxjs';
import { z } from 'zod';
import { defineFilter, defineSkill, duration } from '../../core/index.ts';
import { failAfter } from '../watchdog.ts';

/**
 * Shifts a robot that has several shapes into one of them.
 *
 * @example { take-shape: triangle }
 */
export const takeShape = defineSkill({
  name: 'take-shape',
  summary: 'Changes the shape of the robot, and succeeds when it has that shape. It fails if there is no room.',
  inputs: {
    shape: z.string().describe("One of the shaper's shapes."),
    within: duration.positive().default('1 min').describe('It fails if the change takes longer.'),
  },
  reads: ['shaper'],
  drives: ['shaper'],
  emits: ['no-room'],
  check: ({ inputs }) => ({ shaper: inputs.shape }),
  run({ inputs, shaper, clock, emit, log }) {
    shaper.shiftTo(inputs.shape);
    const taken$ = shaper.samples$.pipe(first(({ shape, moving }) => shape === inputs.shape && !moving));
    const jam$ = shaper.samples$.pipe(
      // The first sample may still tell of an earlier change.
      skipWhile(({ jammed }) => jammed === true),
      filter(({ jammed }) => jammed === true),
      map(() => {
        const reason = `it has no room for the shape "${inputs.shape}"`;
        log(reason);
        emit('no-room');
        throw new Error(reason);
      }),
    );
    return failAfter(
      race(taken$, jam$),
      clock,
      inputs.within,
      `it has not taken the shape "${inputs.shape}" within ${inputs.within} s`,
    );
  },
});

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
