import { courseSchema } from '../../algorithms/estimation/course.ts';
import { defineMachine } from '../define-machine.ts';
import {
  again,
  awaitCall,
  bay,
  bayAt,
  bayPace,
  boardingPace,
  childInputs,
  coastTo,
  confirming,
  delays,
  endings,
  keepCourse,
  liftTo,
  lower,
  meetChild,
  motherInputs,
  platformAt,
  reply,
  requireSwitch,
  standingStill,
  tellChild,
  tellMother,
  untilSwitch,
} from './steps.ts';
import { intoBay } from './stepwise.ts';

const whenAboard = { aboard: { target: 'checking', actions: keepCourse } };
/** A child that is restarted on the lift gets its course back from her. */
const invite = tellChild('enter', '$course');

/**
 * The mother's half of stowing a child that lines up by itself. The child is in once the platform's switch has opened
 * again, and the bay's has closed. She may be restarted, since she moves the lift only at the child's word, and takes up
 * whichever step it speaks of.
 *
 * @example { machine: stowing-mother, with: { child: scout, bay: bay-2 } }
 */
export const stowingMother = defineMachine({
  summary: 'Holds still, takes a child onto her platform, and lifts it to a free bay.',
  inputs: { ...motherInputs, bay },
  listensTo: ['$child'],
  delays,
  config: {
    id: 'stowing-mother',
    invoke: standingStill,
    after: { patience: '.abandoned' },
    initial: 'calling',
    states: {
      calling: {
        entry: tellChild('ready'),
        // A child that lines up in its own way waits for its turn here.
        ...meetChild('platform-down', 'inspecting-bay'),
        on: {
          hello: 'inspecting-bay',
          waiting: 'inspecting-bay',
          ...whenAboard,
          'may-step': { target: 'admitting.granting', actions: keepCourse },
          'at-rest': 'confirming',
        },
      },
      'inspecting-bay': requireSwitch('$bay', 'open', 'inspecting-platform'),
      'inspecting-platform': requireSwitch('$platformSwitch', 'open', 'lowering'),
      lowering: lower('holding'),
      holding: {
        entry: tellChild('platform-down'),
        on: { closing: '.near', ...whenAboard },
        initial: 'far',
        states: {
          far: { on: { hello: { actions: tellChild('platform-down') } } },
          // From here on, the child may be too near to see the marker.
          near: { entry: tellChild('come-on'), on: { hello: again('near') } },
        },
      },
      checking: requireSwitch('$platformSwitch', 'closed', 'lifting'),
      lifting: liftTo('$bay', 'admitting'),
      admitting: {
        entry: invite,
        ...untilSwitch('$bay', 'closed', 'halting'),
        on: { 'may-step': '.granting', hello: { actions: invite } },
        initial: 'watching',
        states: {
          watching: {},
          // The child asks at rest, so an open switch means that there is room for one more step.
          granting: {
            invoke: {
              src: 'await-switch',
              input: { name: '$bay', closed: false },
              onDone: { target: 'watching', actions: reply('may-step') },
            },
          },
        },
      },
      halting: {
        entry: tellChild('halt'),
        on: { 'may-step': '.refusing', 'at-rest': 'confirming', hello: { actions: tellChild('halt') } },
        initial: 'watching',
        states: { watching: {}, refusing: {} },
      },
      confirming: requireSwitch('$bay', 'closed', 'clearing'),
      clearing: requireSwitch('$platformSwitch', 'open', 'parting'),
      parting: { entry: reply('at-rest'), always: 'docked' },
      ...endings('docked', 'she ran out of patience before the child was stowed'),
    },
  },
});

const course = courseSchema
  .default({ x: -0.45, y: 0, heading: 0, veer: 0, overrun: 0 })
  .describe("Where its centre is in the entrance's frame, and the bias of its tracks.");

/**
 * The child's half of stowing. It must have waited for its turn, as at the meeting point `platform-down`, and then have
 * lined up, as `fixed-bay-child` does by sight.
 *
 * @example [{ meet: platform-down, among: [mother], timeout: 5 min }, { line-up: {}, into: course }, { stowing-child: { mother: mother, course: $course } }]
 */
export const stowingChild = defineMachine({
  summary: 'Boards the platform from in front of it, rides up, and drives into the bay.',
  inputs: { ...childInputs, course, platformAt, bayAt, boardingPace, bayPace },
  listensTo: ['$mother'],
  delays,
  config: {
    id: 'stowing-child',
    after: { patience: '.abandoned' },
    initial: 'waiting',
    states: {
      waiting: awaitCall({
        'platform-down': 'boarding',
        'come-on': 'boarding',
        // It has been restarted, somewhere between the lift and the back of the bay.
        enter: { target: 'entering.stopped', actions: keepCourse },
        halt: 'confirming',
      }),
      boarding: {
        invoke: {
          src: 'drive-blind',
          input: { from: '$course', to: '$platformAt', pace: '$boardingPace' },
          onDone: { target: 'riding', actions: keepCourse },
        },
      },
      riding: { entry: tellMother('aboard', '$course'), on: { ready: again('riding'), enter: 'entering' } },
      // It stops on the mother's message. If that is late, it stops short by itself, and takes no step without her word.
      entering: { ...intoBay('bayPace'), on: { halt: 'stopping' } },
      stopping: coastTo('confirming'),
      confirming,
      ...endings('docked', 'it ran out of patience before the mother said that it was stowed'),
    },
  },
});
