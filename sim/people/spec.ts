import { z } from 'zod';
import { duration, speed } from '../../core/values/quantities.ts';
import { spot, zone } from '../../core/values/spot.ts';
import { boxSize, colour } from '../../core/world/appearance.ts';

const MOST_PEOPLE = 100;
/** Metres a second. */
const SPRINT = 10;

const drawn = (value: z.core.$ZodType<number, number | string>) =>
  z.union(
    [
      value,
      z.strictObject({
        between: z
          .array(value)
          .refine(([low, high, ...more]) => Number(low) <= Number(high) && more.length === 0, 'Write [least, most].')
          .min(2, 'Write [least, most].')
          .describe('It is drawn evenly from the first of these to the second.'),
      }),
    ],
    { error: ({ input, errors }) => errors?.[typeof input === 'object' ? 1 : 0]?.[0]?.message },
  );

const entry = z
  .strictObject({
    count: z.int().min(0).max(MOST_PEOPLE).default(1).describe('How many people walk so.'),
    path: z.array(spot).min(1).max(1000).optional().describe('Places to walk to in turn. The first is the start.'),
    repeat: z.boolean().default(true).describe('Whether the path leads on from its last place to its first.'),
    area: zone.optional().describe('Without a path, seeded places lie here. By default, wherever a robot could go.'),
    speed: drawn(speed.positive().refine((value) => value <= SPRINT, `It must be at most ${SPRINT} m/s.`))
      .default({ between: [0.8, 1.4] })
      .describe('A value or a range, drawn for each walk.'),
    pause: drawn(duration)
      .default({ between: [1, 5] })
      .describe('How long they stand at each place: a value or a range.'),
    delay: drawn(duration).default(0).describe('How long they stand at the start: a value or a range.'),
    size: boxSize.default({ length: 0.3, width: 0.45, height: 1.7 }).describe('The box that each one fills.'),
    colour: colour.prefault('#b08060').describe("A colour's name, or '#rrggbb'."),
  })
  .superRefine(({ count, path, area }, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    if (path && count > 1) refuse('count', 'They would all start on one spot. Give each person a path of their own.');
    if (path && area) refuse('area', 'A person with a path draws no places. Remove one of the two.');
  });

export const peopleSchema = z
  .array(entry)
  .refine(
    (entries) => entries.reduce((sum, { count }) => sum + count, 0) <= MOST_PEOPLE,
    `A world may have at most ${MOST_PEOPLE} people.`,
  )
  .optional()
  .describe('People who walk about, named person-1, person-2 and so on. They see only robots that stand.');
