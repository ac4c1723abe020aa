import { filter, tap, withLatestFrom } from 'rxjs';
import { z } from 'zod';
import { groundWatch } from '../../algorithms/outdoors/ground.ts';
import { defineSkill, length } from '../../core/index.ts';
import { odometrySteps } from '../localisation/dead-reckoning.ts';

const KINDS = ['flat', 'rough', 'gentle', 'slope', 'steep', 'too-steep'] as const;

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
    easier: z.array(z.enum(KINDS)).default([]).describe('The kinds on which the robot would give up some ability.'),
    notes: z.record(z.string(), z.string()).default({}).describe('A line for the log, by event.'),
  },
  reads: ['ground', 'blockage', 'odometry'],
  emits: [...KINDS, 'blocked'],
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
