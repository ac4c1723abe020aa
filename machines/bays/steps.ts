// What the machines of a mother and a child have in common. All that they say is confirmed and arrives in order, so nothing
// that was said for one child, or the last time, can be taken for the signal that the lift or the child may move.
import { type AnyEventObject, assign } from 'xstate';
import { z } from 'zod';
import { duration, length, speed } from '../../core/index.ts';

/** How long the mother gives a switch that should be right already. */
const SWITCH_WAIT = '2 s';
/** Milliseconds in which a halted child comes to rest. */
const COASTING = 500;

const patience = duration
  .positive()
  .default('10 min')
  .describe('It gives up after so long, the wait for its turn included.');

export const motherInputs = {
  child: z.string().describe('The robot that she serves.'),
  platformSwitch: z.string().default('platform').describe('The switch that a child on the platform closes.'),
  patience,
};

export const childInputs = { mother: z.string().describe('The robot that carries it.'), patience };

export const bay = z
  .string()
  .default('bay')
  .describe("The name of the lift's level at the bay, and of the switch in it.");

export const platformAt = length
  .default('-12.5 cm')
  .describe("Where the child's centre stops on the lift, past the entrance.");
export const bayAt = length
  .default('10.6 cm')
  .describe("Where the child's centre stops in the bay, past the entrance.");
export const boardingPace = speed.positive().default('3.2 cm/s').describe('How fast it drives onto the platform.');
export const bayPace = speed.positive().default('3.2 cm/s').describe('How fast it drives in the bay.');

export const delays = { patience: ({ context }: { context: { patience: number } }) => context.patience * 1000 };

/** The two ways in which each machine ends. */
export const endings = (success: string, failure: string) =>
  ({ [success]: { type: 'final' }, abandoned: { type: 'final', tags: 'failure', description: failure } }) as const;

/** The mother goes on only for as long as she holds her base. */
export const standingStill = { src: 'hold-still', onDone: '.abandoned' };

export const meeting = (point: string, peer: string, onDone: string) => ({
  src: 'meet',
  input: { point, among: [peer] },
  onDone,
});

export const meetChild = (point: string, next: string) => ({ invoke: meeting(point, '$child', next) });
export const meetMother = (point: string, next: string) => ({ invoke: meeting(point, '$mother', next) });

/** Waits for a switch's edge. */
export const untilSwitch = (name: string, state: 'closed' | 'open', onDone: string, within?: string) => ({
  invoke: { src: 'await-switch', input: { name, closed: state === 'closed', ...(within && { within }) }, onDone },
});

/** Fails the machine unless a switch is as it should be. */
export const requireSwitch = (name: string, state: 'closed' | 'open', next: string) =>
  untilSwitch(name, state, next, SWITCH_WAIT);

export const liftTo = (level: string, onDone: string) => ({ invoke: { src: 'move-lift', input: { level }, onDone } });
export const lower = (onDone: string) => ({ invoke: { src: 'move-lift', input: { height: 0 }, onDone } });

export const coastTo = (next: string) => ({ after: { [COASTING]: next } });

/** The course of a child that stands on the centre line, this far past the entrance. */
export const straightAt = (x: number | string) => ({ x, y: 0, heading: 0, veer: 0, overrun: 0 });

const tell = (to: string, event: string, data?: string) =>
  ({ type: 'send', params: { to, event, confirmed: true, ...(data && { data }) } }) as const;

export const tellChild = (event: string, data?: string) => tell('$child', event, data);
export const tellMother = (event: string, data?: string) => tell('$mother', event, data);
export const reply = (event: string) => ({ type: 'reply', params: { event } }) as const;

/** A request that the mother answers only once it is safe. */
export const askMother = (event: string, onDone: string, data?: string) => ({
  src: 'request',
  input: { event, to: '$mother', within: '$patience', ...(data && { data }) },
  onDone,
});

/** A transition that enters its own state anew, and so says or asks the same again. */
export const again = (state: string) => ({ target: state, reenter: true });

/** Keeps the course that a message carries, or that a skill gives. No transition depends on it. */
export const keepCourse = assign(({ event }: { event: AnyEventObject }) => ({
  course: event.output?.course ?? event.data,
})) as never;

/** A mother says `ready` whenever she starts. A child that is clear of her lift then tells her so. */
export const whileClear = { ready: { actions: tellMother('waiting') } };

/** A child's first state. She answers its `hello` with how far they have come. */
export const awaitCall = (on: Record<string, unknown>) => ({
  entry: tellMother('hello'),
  on: { ...whileClear, ...on },
});

/** A child's last state. The mother's reply ends both machines. */
export const confirming = { invoke: askMother('at-rest', 'docked'), on: { ready: again('confirming') } };
