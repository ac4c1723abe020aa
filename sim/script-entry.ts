import { z } from 'zod';
import { share } from '../core/values/fields.ts';
import { angle, duration, length } from '../core/values/quantities.ts';
import { spot } from '../core/values/spot.ts';
import { signal } from '../devices/specs.ts';
import { USUAL_STEP } from './step.ts';

const ACTIONS = ['set', 'battery', 'move', 'scatter'] as const;

const robot = z.string().describe("The robot's name in the mission.");

const when = z.strictObject({
  robot,
  near: spot.describe('A place, another robot or an item, a point such as rover.nose, or { x, y }.'),
  within: length.nonnegative().describe("How near the robot's centre must come."),
  covered: share.default(1).describe('Fires early, once the robot has covered this much of the way from its start.'),
});

const set = z.strictObject({
  robot,
  input: z.string().describe('The name of one of its devices of the kind input.'),
  to: signal.describe('The new value.'),
});

const battery = z.strictObject({ robot, level: share.describe('How full its battery is from now on.') });

const turn = angle.default(0).describe('How far it is turned as well.');

const move = z.strictObject({ robot, to: spot.describe('Where it is set down.'), turn });

const scatter = z
  .strictObject({
    robot,
    around: spot.describe('What the distances are measured from.'),
    nearest: length.nonnegative().describe('The least distance.'),
    farthest: length.positive().describe('The greatest distance.'),
    toward: angle.optional().describe('The middle of the spread, from the x axis. By default, where it is now.'),
    spread: angle.nonnegative().default('180 deg').describe('How far round from that, to either side.'),
    atLeast: length.nonnegative().default(0).describe('The least that it is moved.'),
    turn,
  })
  .refine(({ nearest, farthest }) => nearest <= farthest, {
    path: ['farthest'],
    message: 'It must be at least as much as nearest.',
  });

/** Something that a world does to a robot. */
export const scriptEntry = z
  .strictObject({
    if: z.boolean().default(true).describe("Leaves the entry out when false. It may be a mission's param: $drag."),
    at: duration.optional().describe('Fires at this time or, with when, no sooner.'),
    every: duration
      .refine((seconds) => seconds >= USUAL_STEP, 'It must be 10 ms or more.')
      .optional()
      .describe('Fires again after this long or, with when, no sooner. Without it, an entry fires once.'),
    when: when.optional().describe('Fires the first time that a robot is truly near something.'),
    metric: z.string().optional().describe('The name of a metric that counts the entries that have fired.'),
    set: set.optional().describe('Sets an input.'),
    battery: battery.optional().describe("Sets a battery's level."),
    move: move.optional().describe('Carries a robot to a given spot.'),
    scatter: scatter.optional().describe('Carries a robot to a free spot that is drawn from the seed.'),
  })
  .superRefine((entry, context) => {
    if (entry.at === undefined && entry.every === undefined && !entry.when) {
      context.addIssue({ code: 'custom', path: [], message: 'Say when this happens: add at, every or when.' });
    }
    const [first, second] = ACTIONS.filter((action) => entry[action]);
    if (!first) context.addIssue({ code: 'custom', path: [], message: `Say what happens: ${ACTIONS.join(', ')}.` });
    if (second) {
      const message = `An entry does one thing, and this one has ${first} already. Give ${second} its own entry.`;
      context.addIssue({ code: 'custom', path: [second], message });
    }
  });

export type ScriptEntry = z.output<typeof scriptEntry>;
