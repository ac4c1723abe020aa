import { z } from 'zod';
import { DEFAULT_TEAM } from '../core/contracts/talk.ts';
import { duration } from '../core/values/quantities.ts';
import { shapeSchema } from '../core/values/shape.ts';

const LONGEST_NAME = 200;

/** The key `team` of a mission. */
export const teamSchema = z.strictObject({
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
