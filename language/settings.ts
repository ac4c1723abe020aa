import { z } from 'zod';
import { DEFAULT_TEAM } from '../core/contracts/talk.ts';
import { orNothing } from '../core/values/plain-data.ts';
import { duration } from '../core/values/quantities.ts';
import { shapeSchema } from '../core/values/shape.ts';
import { expectedContacts } from '../core/world/expected-contacts.ts';
import { durationOrMoment, parseMoment } from '../trees/calendar-times.ts';

const LONGEST_NAME = 200;

/** The key `team` of a mission. */
const teamSchema = z.strictObject({
  lostAfter: duration
    .positive()
    .default(DEFAULT_TEAM.lostAfter)
    .describe('A peer that is silent for this long is lost.'),
  staleAfter: duration
    .positive()
    .default(DEFAULT_TEAM.staleAfter)
    .describe("A message that is held up for this long, beyond the link's usual delay, is dropped."),
  flushWithin: duration
    .default(DEFAULT_TEAM.flushWithin)
    .describe('How long a robot that has succeeded in a process of its own waits for its messages to be confirmed.'),
  outside: z
    .array(z.string().min(1).max(LONGEST_NAME))
    .optional()
    .describe('The names of programs outside the mission, which may send jobs and plain messages over the broker.'),
  coordinator: z
    .string()
    .optional()
    .describe('The robot that grants the `shared` things. By default the first without a model, or one that is added.'),
  messages: z
    .record(
      z.string(),
      z.strictObject({
        data: shapeSchema
          .optional()
          .describe('What it carries: `number`, `integer`, `text`, `boolean`, `any`, or these nested.'),
        reply: shapeSchema.optional().describe('What the reply to it carries.'),
      }),
    )
    .default({})
    .describe('The payload of each event. One that does not fit is logged and dropped.'),
});

const isZone = (timeZone: string): boolean => Boolean(orNothing(() => new Intl.DateTimeFormat('en', { timeZone })));

const start = z.string().transform((text, context) => {
  const moment = parseMoment(/^\d{4}-\d\d-\d\d$/.test(text) ? `${text} 00:00` : text);
  if (!moment) context.issues.push({ code: 'custom', input: text, message: 'Write "07:00" or "2027-03-01 07:00".' });
  return moment;
});

const calendar = z.strictObject({
  start: start.optional().describe('When a simulated run begins. By default 08:00 on Monday, 4 January 2027.'),
  zone: z
    .string()
    .refine(isZone, 'Write a time zone such as "Europe/Paris".')
    .optional()
    .describe("The time zone of `at` and `every`. By default UTC in simulation, and the controller's own on a rig."),
});

export const never = z.enum(['never', 'none']).transform(() => Number.POSITIVE_INFINITY);

/** The keys of a mission that are plain values. */
export const settingsSchema = z.strictObject({
  name: z.string().optional().describe("What the mission is called. By default, its file's name."),
  summary: z.string().optional().describe('One sentence about it.'),
  timeout: z
    .union([duration.positive(), never], { error: 'Write a duration such as "10 min", or "never".' })
    .optional()
    .describe('Halts every robot after this long, and lets them clean up. By default 1 h in simulation. Or `never`.'),
  deadline: durationOrMoment
    .optional()
    .describe('Stops every actuator of every robot, for good, after this long or at this time.'),
  period: duration
    .positive()
    .optional()
    .describe('How often a tree is ticked when nothing wakes it. By default 100 ms.'),
  calendar: calendar.prefault({}).describe('The date, the time of day and the time zone.'),
  contacts: expectedContacts,
  team: teamSchema.prefault({}).describe('How its robots talk: payloads, and when a peer is lost or a message stale.'),
});

/** The keys of a robot. A mission with one robot may have them at its top level. */
export const ROBOT_KEYS = {
  model: 'Its size and devices: the name of a shipped model, the path of a file, or the model written out.',
  start:
    'Where it starts in the world: the name of a place, `x`, `y` and `heading`, or aboard an earlier robot, as `mother.bay-1` or `mother.lift`. By default, the origin.',
  tags: "The tags that it carries in simulation, beside its model's, so that robots of one model can be told apart.",
  services: 'What runs beside its tree, and publishes streams that skills and conditions read like sensors.',
  filters: 'What slows or vetoes the commands of all its skills.',
  do: 'The node that it runs.',
} as const;

/** What a robot under `robots` may have as well. */
export const COPY_KEYS = {
  count: 'Makes so many robots of this one, as `porter-1`, `porter-2` and so on. In each, `$number` is its number.',
} as const;

/** The other keys of a mission. */
export const MISSION_KEYS = {
  version: 'The version of this format: 1.',
  params: 'Values that `$name` stands for and `--set` overrides. `between` and `oneOf` draw one from the seed.',
  use: 'Files of skills, nodes, machines and trees: `.ts`, `.js`, `.py`, `.json`, `.yaml` or `.xml`. `{ command: [...] }` names any other program of skills.',
  include: 'Files of subtrees. It works as `use` does.',
  nav2: 'The release of Nav2 that its XML trees were written for. By default `humble` for version 3 files, and else `jazzy`.',
  world: 'Where it is simulated: the name of a shipped world, the path of a file, or the world written out.',
  map: "What the robots know of the floor: the path of a ROS map's YAML, a world whose walls and obstacles they know, or those written out.",
  referees: "Referees, shipped or your own, which judge a simulated run from the truth, beside the world's.",
  places: "Named places, or the path of a file of them. A world's own places come first.",
  shared:
    'Doors, chargers, zones and the like, by name. Each has a `capacity` (1), and perhaps an area: `from` and `to`, or `at` and `radius`.',
  subtrees: 'Named nodes, which may have `params` and `outputs`.',
  robots: 'Each robot, by name.',
  invariants: 'What must always hold, each under its name, as in `not (mother.aligning and scout.directed)`.',
  rules: 'What must `eventually` follow `whenever` something holds, or `never` come `before` it, each under its name.',
  assumptions:
    'For `verify`: what the world `never` does, `unless` the robots are in some states, each under its name.',
  goals: 'For `verify`: what the team can always still `reach` while no robot has given up, each under its name.',
  home: 'For `verify`: the states that an endless mission must always be able to come back to.',
} as const;
