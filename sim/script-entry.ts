import { z } from 'zod';
import { share } from '../core/values/fields.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { isRequired, type Ports, parsePort, portOf } from '../core/values/ports.ts';
import { angle, duration, length } from '../core/values/quantities.ts';
import { isText } from '../core/values/schema-definition.ts';
import { spot } from '../core/values/spot.ts';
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
  input: z.string().describe('The name of one of its sensors.'),
  to: z
    .union([z.boolean(), z.number(), z.string(), z.record(z.string(), z.unknown())], {
      error: 'Write a value, or fields with values.',
    })
    .describe('The new value or, for a sensor with several, those that change: `{ load: 2 kg }`.'),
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
    set: set.optional().describe("Sets a sensor's values."),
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

/** The fields of a sample that neither a default nor the device's state gives a value. */
export const neededFields = (sample: Ports, state: Ports | undefined): string[] =>
  Object.entries(sample).flatMap(([field, port]) => (isRequired(port) && !portOf(state, field) ? [field] : []));

/** What a `set` gives a device, by field and in SI units, or else why the device cannot take it. */
export function valuesToSet(ports: Ports, to: unknown): Record<string, unknown> | string {
  const fields = Object.keys(ports);
  const [only = '', second] = fields;
  if (!isRecord(to) && second !== undefined)
    return `Say which of its values, as in "{ ${only}: ... }". It has: ${fields.join(', ')}.`;
  const values: Record<string, unknown> = {};
  for (const [written, value] of Object.entries(isRecord(to) ? to : { [only]: to })) {
    const field = matchName(written, fields);
    if (field === undefined) return `It has no "${written}". ${suggest(written, fields)}`;
    const port = ports[field] as Ports[string];
    // YAML has read 007 or 1E5 as a number, and how it was written is lost.
    if (isText(port) && typeof value !== 'string') return `Its ${field} is text. Put it in quotes.`;
    const parsed =
      typeof value === 'number' && !port.safeParse(value).success && port.safeParse(true).success
        ? undefined
        : parsePort(port, value);
    if (!parsed) return `Its ${field} is digital. Write true or false.`;
    if (!parsed.ok) return parsed.why;
    values[field] = parsed.value;
  }
  return values;
}
