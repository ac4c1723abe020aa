import {
  distinctUntilChanged,
  EMPTY,
  filter,
  ignoreElements,
  map,
  merge,
  NEVER,
  of,
  startWith,
  switchMap,
  tap,
  timer,
} from 'rxjs';
import { z } from 'zod';
import { PUSHES, type Push, pushingTwist } from '../../algorithms/transport/pushing.ts';
import { defineSkill, duration, exchange } from '../../core/index.ts';
import { formation } from './shared-inputs.ts';

const lead = z.object({ push: z.enum(PUSHES) });

/**
 * Turns a watcher's broadcasts into events for a pusher's machine.
 *
 * @example invoke: { src: 'heed-watcher', input: { watcher: 'scout' } }, on: { forward: '.forward', stop: 'waiting' }
 */
export const heedWatcher = defineSkill({
  name: 'heed-watcher',
  summary: 'Emits each new way to push that a watcher broadcasts, and stop when it falls silent.',
  inputs: {
    watcher: z.string().describe('The robot that runs direct-pushers.'),
    silence: duration.positive().default('0.6 s').describe('So long without a word means stop.'),
  },
  emits: PUSHES,
  ends: 'never',
  talks: ({ watcher }) => [exchange('await', 'lead', watcher)],
  run: ({ inputs, link, clock, emit }) =>
    link.messages('lead').pipe(
      filter(({ from }) => from === inputs.watcher),
      map(({ data }): Push => lead.safeParse(data).data?.push ?? 'stop'),
      startWith(undefined),
      switchMap((push) =>
        merge(push ? of(push) : EMPTY, timer(inputs.silence * 1000, clock.scheduler).pipe(map((): Push => 'stop'))),
      ),
      distinctUntilChanged(),
      tap((push) => emit(push)),
      ignoreElements(),
    ),
});

/**
 * One pusher's share of pushing a box together with another.
 *
 * @example { skill: push-box, with: { push: turn-left, side: right }, timeout: 5 s }
 */
export const pushBox = defineSkill({
  name: 'push-box',
  summary: "Runs this pusher's two of the four wheels, to push a box ahead or round the innermost wheel.",
  inputs: { push: z.enum(PUSHES).describe('What the box is to do.'), side: formation.side, spacing: formation.spacing },
  drives: ['base'],
  repeatable: true,
  ends: 'never',
  check({ inputs, base: { spec } }) {
    if (inputs.spacing <= spec.track) throw new Error(`the spacing must be more than its track of ${spec.track} m`);
  },
  run({ inputs: { push, side, spacing }, base }) {
    const { track, topSpeed } = base.spec;
    base.drive(pushingTwist(push, side, { track, topSpeed, spacing }));
    return NEVER;
  },
});
