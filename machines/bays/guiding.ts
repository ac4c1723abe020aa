import { z } from 'zod';
import { length, speed } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';
import {
  childInputs,
  delays,
  endings,
  liftTo,
  lower,
  meetChild,
  meeting,
  meetMother,
  motherInputs,
  requireSwitch,
  standingStill,
  straightAt,
} from './steps.ts';

/**
 * The mother's half of guided docking, for a child that wears colour strips and parks on her platform.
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
  delays,
  config: {
    id: 'guiding-mother',
    invoke: standingStill,
    after: { patience: '.abandoned' },
    initial: 'inspecting-platform',
    states: {
      'inspecting-platform': requireSwitch('$platformSwitch', 'open', 'lowering'),
      lowering: lower('calling'),
      calling: meetChild('platform-down', 'guiding'),
      guiding: {
        invoke: {
          src: 'guide-child',
          input: {
            child: '$child',
            controller: '$controller',
            platformSwitch: '$platformSwitch',
            pace: '$pace',
          },
          onDone: 'halting',
        },
      },
      halting: meetChild('halt', 'confirming'),
      confirming: meetChild('at-rest', 'checking'),
      checking: requireSwitch('$platformSwitch', 'closed', 'lifting'),
      lifting: liftTo('$level', 'announcing'),
      announcing: meetChild('platform-up', 'docked'),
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
      .default('3.5 cm')
      .describe("How far it drives on once it has closed the platform's switch."),
    parkingPace: speed.positive().default('2 cm/s').describe('How fast it does so.'),
  },
  delays,
  config: {
    id: 'guided-child',
    after: { patience: '.abandoned' },
    initial: 'waiting',
    states: {
      waiting: meetMother('platform-down', 'boarding'),
      boarding: {
        invoke: [{ src: 'obey-steering', input: { guide: '$mother' } }, meeting('halt', '$mother', 'stopping')],
      },
      // It covers the last stretch by itself, so that a break in the link cannot leave it half on the platform.
      stopping: {
        invoke: {
          src: 'drive-blind',
          input: { from: straightAt(0), to: '$overrun', pace: '$parkingPace' },
          onDone: 'confirming',
        },
      },
      confirming: meetMother('at-rest', 'riding'),
      riding: meetMother('platform-up', 'docked'),
      ...endings('docked', 'it ran out of patience before the mother said that it was aboard'),
    },
  },
});
