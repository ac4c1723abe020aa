import { z } from 'zod';
import { length } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';
import {
  again,
  awaitCall,
  bayAt,
  bayPace,
  boardingPace,
  childInputs,
  delays,
  endings,
  keepCourse,
  platformAt,
  tellMother,
  whileClear,
} from './steps.ts';

/** Others may wait close behind it, so its run-up is short: too short to learn its tracks' veer in one creep. */
const PASSES = 2;

const sight = { controller: '$controller', markerWidth: '$markerWidth' };

/**
 * Docking in a mother who cannot turn, and runs `stowing-mother`. The child needs a camera on a pan servo. It waits
 * until she calls it, so several can queue. After a restart, her answer tells it where it is.
 *
 * @example { machine: fixed-bay-child, with: { mother: mother } }
 */
export const fixedBayChild = defineMachine({
  summary: 'Finds the entrance normal of a mother who stands still, with its pan camera, and drives into her bay.',
  inputs: {
    ...childInputs,
    controller: z.enum(['filtered', 'published']).default('filtered').describe('Ours, or the one in the thesis.'),
    markerWidth: length.positive().default('16 cm').describe('The width of the whole marker.'),
    platformAt,
    bayAt,
    boardingPace,
    bayPace,
  },
  listensTo: ['$mother'],
  delays,
  config: {
    id: 'fixed-bay-child',
    after: { patience: '.abandoned' },
    initial: 'waiting',
    states: {
      waiting: awaitCall({
        'platform-down': 'linking',
        'come-on': 'matching.backing',
        enter: 'directed',
        halt: 'directed',
      }),
      linking: { invoke: { src: 'search-for-dock', input: sight, onDone: 'approaching' }, on: whileClear },
      approaching: {
        invoke: { src: 'approach-dock', input: sight, onDone: 'matching' },
        on: { ...whileClear, 'marker-lost': 'linking' },
      },
      matching: {
        on: { ...whileClear, 'marker-lost': 'linking', 'out-of-line': '.sidling' },
        initial: 'sidling',
        states: {
          sidling: { invoke: { src: 'sidle-to-dock', input: sight, onDone: 'correcting' } },
          correcting: { invoke: { src: 'square-up-to-dock', input: sight, onDone: 'asking' } },
          // She must know that it is about to come near, in case it is restarted there.
          asking: {
            entry: tellMother('closing'),
            on: { 'come-on': 'backing', 'platform-down': again('asking') },
          },
          // Only after a restart can it be too near to see the marker. Otherwise this ends at once.
          backing: { invoke: { src: 'back-off-dock', input: sight, onDone: 'creeping' } },
          creeping: {
            invoke: {
              src: 'close-on-dock',
              input: { ...sight, pace: '$boardingPace', passes: PASSES },
              onDone: { target: '#fixed-bay-child.directed', actions: keepCourse },
            },
          },
        },
      },
      directed: {
        invoke: {
          src: 'stowing-child',
          input: {
            mother: '$mother',
            patience: '$patience',
            course: '$course',
            platformAt: '$platformAt',
            bayAt: '$bayAt',
            boardingPace: '$boardingPace',
            bayPace: '$bayPace',
          },
          onDone: 'docked',
        },
      },
      ...endings('docked', 'it ran out of patience before it was stowed'),
    },
  },
});
