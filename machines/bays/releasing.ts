import { length, speed } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';
import {
  bay,
  bayAt,
  bayPace,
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
  reply,
  requireSwitch,
  standingStill,
  straightAt,
  untilSwitch,
} from './steps.ts';
import { stepwise } from './stepwise.ts';

/** Metres of dead reckoning short of `platformAt` and past it, between which a child that is up to 30% slow goes by steps. */
const [SHORT_BY, FARTHEST_BY] = [0.025, 0.13];

const outOfBay = stepwise((context: { course?: unknown; bayAt: number; platformAt: number; bayPace: number }) => ({
  from: context.course ?? straightAt(context.bayAt),
  pace: context.bayPace,
  short: context.platformAt + SHORT_BY,
  farthest: context.platformAt - FARTHEST_BY,
}));

/** How the mother ends. A closed switch is not enough to lower the platform, since a child that straddles it closes that too. */
const settingDown = {
  confirming: meetChild('at-rest', 'lowering'),
  lowering: lower('dismissing'),
  dismissing: meetChild('platform-down', 'holding'),
  holding: meetChild('clear', 'checking'),
  checking: requireSwitch('$platformSwitch', 'open', 'released'),
  ...endings('released', 'she ran out of patience before the child had left'),
};

const leavingInputs = {
  ...childInputs,
  leaveTo: length.default('-60 cm').describe("Where the child's centre stops on the floor, past the entrance."),
  leavingPace: speed.positive().default('10 cm/s').describe('How fast it backs off the platform.'),
};

/** How the child ends, once it is at rest on the platform. It backs off, so it is left facing the entrance. */
const gettingOff = {
  confirming: meetMother('at-rest', 'riding'),
  riding: meetMother('platform-down', 'leaving'),
  leaving: {
    invoke: {
      src: 'drive-blind',
      input: { from: straightAt('$platformAt'), to: '$leaveTo', pace: '$leavingPace' },
      onDone: 'parting',
    },
  },
  parting: meetMother('clear', 'released'),
  ...endings('released', 'it ran out of patience before the mother had released it'),
};

/**
 * The mother's half of releasing a child from a bay. The child is out on a falling edge of the bay's switch, and then
 * a rising and a falling edge of the platform's. Only then does she stop it, and lower it.
 *
 * @example { machine: releasing-mother, with: { child: scout, bay: bay-2 } }
 */
export const releasingMother = defineMachine({
  summary: 'Fetches a child from its bay with her lift, and sets it down.',
  inputs: { ...motherInputs, bay },
  delays,
  config: {
    id: 'releasing-mother',
    invoke: standingStill,
    after: { patience: '.abandoned' },
    initial: 'inspecting-bay',
    states: {
      'inspecting-bay': requireSwitch('$bay', 'closed', 'inspecting-platform'),
      'inspecting-platform': requireSwitch('$platformSwitch', 'open', 'lifting'),
      lifting: liftTo('$bay', 'inviting'),
      inviting: meetChild('platform-up', 'emptying'),
      emptying: untilSwitch('$bay', 'open', 'receiving'),
      receiving: untilSwitch('$platformSwitch', 'closed', 'passing'),
      passing: {
        ...untilSwitch('$platformSwitch', 'open', 'halting'),
        on: { 'may-step': { actions: reply('may-step') } },
      },
      halting: meetChild('halt', 'confirming'),
      ...settingDown,
    },
  },
});

/**
 * The child's half of leaving a bay. It waits there until the mother comes to it.
 *
 * @example { machine: releasing-child, with: { mother: mother, leaveTo: -80 cm } }
 */
export const releasingChild = defineMachine({
  summary: 'Backs out of its bay onto the platform, rides down, and backs off.',
  inputs: {
    ...leavingInputs,
    bayAt,
    bayPace,
    platformAt: length.default('-15.3 cm').describe("Where the child's centre should stop on the lift."),
  },
  delays,
  config: {
    id: 'releasing-child',
    after: { patience: '.abandoned' },
    initial: 'waiting',
    states: {
      waiting: meetMother('platform-up', 'emerging'),
      // It stops on the mother's message. If that is late, it stops by itself, and takes no step without her word.
      emerging: { ...outOfBay, invoke: meeting('halt', '$mother', 'stopping') },
      stopping: coastTo('confirming'),
      ...gettingOff,
    },
  },
});

/**
 * The mother's half of releasing a child that rides on her platform. No bay can be served until it has left.
 *
 * @example { machine: unloading-mother, with: { child: manipulator } }
 */
export const unloadingMother = defineMachine({
  summary: 'Sets down the child that is parked on her platform.',
  inputs: motherInputs,
  delays,
  config: {
    id: 'unloading-mother',
    invoke: standingStill,
    after: { patience: '.abandoned' },
    initial: 'inspecting-platform',
    states: {
      'inspecting-platform': requireSwitch('$platformSwitch', 'closed', 'confirming'),
      ...settingDown,
    },
  },
});

/**
 * The child's half of leaving the platform that it is parked on.
 *
 * @example { machine: unloading-child, with: { mother: mother } }
 */
export const unloadingChild = defineMachine({
  summary: 'Waits until the platform is down, and backs off it.',
  inputs: { ...leavingInputs, platformAt },
  delays,
  config: { id: 'unloading-child', after: { patience: '.abandoned' }, initial: 'confirming', states: gettingOff },
});
