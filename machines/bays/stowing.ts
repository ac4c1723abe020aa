import { assign } from 'xstate';
import { z } from 'zod';
import { defineMachine } from '../define-machine.ts';
import {
  bay,
  bayAt,
  bayPace,
  boardingPace,
  childInputs,
  coastTo,
  delays,
  endings,
  liftTo,
  lower,
  meetChild,
  meeting,
  meetMother,
  motherInputs,
  platformAt,
  requireSwitch,
  standingStill,
  untilSwitch,
} from './steps.ts';

/**
 * The mother's half of stowing a child that lines up by itself. The child is in on a falling edge of the platform's
 * switch, followed by a rising edge of the bay's.
 *
 * @example { machine: stowing-mother, with: { child: scout, bay: bay-2 } }
 */
export const stowingMother = defineMachine({
  summary: 'Holds still, takes a child onto her platform, and lifts it to a free bay.',
  inputs: { ...motherInputs, bay },
  delays,
  config: {
    id: 'stowing-mother',
    invoke: standingStill,
    after: { patience: '.abandoned' },
    initial: 'inspecting-bay',
    states: {
      'inspecting-bay': requireSwitch('$bay', 'open', 'inspecting-platform'),
      'inspecting-platform': requireSwitch('$platformSwitch', 'open', 'lowering'),
      lowering: lower('calling'),
      calling: meetChild('platform-down', 'holding'),
      holding: meetChild('aboard', 'checking'),
      checking: requireSwitch('$platformSwitch', 'closed', 'lifting'),
      lifting: liftTo('$bay', 'inviting'),
      inviting: meetChild('platform-up', 'passing'),
      passing: untilSwitch('$platformSwitch', 'open', 'admitting'),
      admitting: untilSwitch('$bay', 'closed', 'halting'),
      halting: meetChild('halt', 'confirming'),
      confirming: meetChild('at-rest', 'docked'),
      ...endings('docked', 'she ran out of patience before the child was stowed'),
    },
  },
});

const course = z
  .object({
    x: z.number(),
    y: z.number(),
    heading: z.number(),
    veer: z.number(),
    overrun: z.number(),
    oversteer: z.number().optional(),
  })
  .default({ x: -0.45, y: 0, heading: 0, veer: 0, overrun: 0 })
  .describe("Where its centre is in the entrance's frame, and the bias of its tracks.");

/**
 * The child's half of stowing. It must have met the mother at `platform-down`, and then have lined up, as
 * `fixed-bay-child` does by sight.
 *
 * @example [{ meet: platform-down, among: [mother], timeout: 5 min }, { line-up: {}, into: course }, { stowing-child: { mother: mother, course: $course } }]
 */
export const stowingChild = defineMachine({
  summary: 'Boards the platform from in front of it, rides up, and drives into the bay.',
  inputs: { ...childInputs, course, platformAt, bayAt, boardingPace, bayPace },
  delays,
  config: {
    id: 'stowing-child',
    after: { patience: '.abandoned' },
    initial: 'boarding',
    states: {
      boarding: {
        invoke: {
          src: 'drive-blind',
          input: { from: '$course', to: '$platformAt', pace: '$boardingPace' },
          onDone: { target: 'reporting', actions: assign(({ event }) => ({ ...event.output })) },
        },
      },
      reporting: meetMother('aboard', 'riding'),
      riding: meetMother('platform-up', 'entering'),
      // It stops on the mother's message or, if that is late, by dead reckoning.
      entering: {
        invoke: [
          { src: 'drive-blind', input: { from: '$course', to: '$bayAt', pace: '$bayPace' } },
          meeting('halt', '$mother', 'stopping'),
        ],
      },
      stopping: coastTo('confirming'),
      confirming: meetMother('at-rest', 'docked'),
      ...endings('docked', 'it ran out of patience before the mother said that it was stowed'),
    },
  },
});
