import { z } from 'zod';
import { length, speed } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';
import {
  again,
  awaitCall,
  childInputs,
  confirming,
  delays,
  endings,
  keepCourse,
  liftTo,
  lower,
  motherInputs,
  reply,
  requireSwitch,
  standingStill,
  tellChild,
  tellMother,
} from './steps.ts';

/**
 * The mother's half of guided docking, for a child that wears colour strips and parks on her platform. Either
 * may be restarted: she then takes up the step that the child speaks of, or backs it off and brings it in again.
 *
 * @example { machine: guiding-mother, with: { child: manipulator } }
 */
export const guidingMother = defineMachine({
  summary: 'Steers a child onto her platform by what she sees of it, and lifts it off the floor.',
  inputs: {
    ...motherInputs,
    controller: z.enum(['calibrated', 'published']).default('calibrated').describe('Ours, or the one in the thesis.'),
    level: z.string().default('carrying').describe("The lift's level at which the child rides."),
    pace: speed.positive().default('5 cm/s').describe('How fast the child drives.'),
  },
  listensTo: ['$child'],
  delays,
  config: {
    id: 'guiding-mother',
    invoke: standingStill,
    after: { patience: '.abandoned' },
    initial: 'calling',
    states: {
      calling: {
        entry: tellChild('ready'),
        on: {
          hello: 'inspecting-platform',
          waiting: 'inspecting-platform',
          following: 'guiding',
          aboard: 'checking',
          'at-rest': 'parting',
        },
      },
      'inspecting-platform': requireSwitch('$platformSwitch', 'open', 'lowering'),
      lowering: lower('guiding'),
      guiding: {
        entry: tellChild('platform-down'),
        on: { hello: again('guiding') },
        invoke: {
          src: 'guide-child',
          input: {
            child: '$child',
            controller: '$controller',
            platformSwitch: '$platformSwitch',
            pace: '$pace',
          },
          onDone: { target: 'halting', actions: keepCourse },
        },
      },
      halting: { entry: tellChild('halt', '$course'), on: { hello: 'guiding', aboard: 'checking' } },
      checking: requireSwitch('$platformSwitch', 'closed', 'lifting'),
      lifting: liftTo('$level', 'announcing'),
      announcing: { entry: tellChild('platform-up'), on: { hello: again('announcing'), 'at-rest': 'parting' } },
      parting: { entry: reply('at-rest'), always: 'docked' },
      ...endings('docked', 'she ran out of patience before the child was on her platform'),
    },
  },
});

/**
 * The child's half of guided docking. It needs no sensor, and stands still whenever it does not hear her.
 *
 * @example { machine: guided-child, with: { mother: mother } }
 */
export const guidedChild = defineMachine({
  summary: 'Drives as its mother says until it is parked on her platform.',
  inputs: {
    ...childInputs,
    overrun: length
      .nonnegative()
      .default('3.2 cm')
      .describe("How far it drives on once it has closed the platform's switch."),
    parkingPace: speed.positive().default('3.2 cm/s').describe('How fast it does so. It must be above the dead band.'),
  },
  listensTo: ['$mother'],
  delays,
  config: {
    id: 'guided-child',
    after: { patience: '.abandoned' },
    initial: 'waiting',
    states: {
      waiting: awaitCall({ 'platform-down': 'boarding', 'platform-up': 'confirming' }),
      boarding: {
        invoke: { src: 'obey-steering', input: { guide: '$mother' } },
        on: { halt: { target: 'stopping', actions: keepCourse }, ready: { actions: tellMother('following') } },
      },
      // It covers the last stretch by itself, so that a break in the link cannot leave it half on the platform.
      stopping: {
        invoke: {
          src: 'drive-blind',
          input: { from: '$course', to: '$overrun', pace: '$parkingPace' },
          onDone: 'riding',
        },
      },
      riding: { entry: tellMother('aboard'), on: { ready: again('riding'), 'platform-up': 'confirming' } },
      confirming,
      ...endings('docked', 'it ran out of patience before the mother said that it was aboard'),
    },
  },
});
