import { z } from 'zod';
import { suggest } from '../core/names.ts';
import { isRecord } from '../core/plain-data.ts';
import { show } from '../core/ports.ts';
import { duration } from '../core/quantities.ts';
import { SHAPE_WORDS, type Shape } from '../core/shape.ts';
import { DEFAULT_TEAM } from '../core/talk.ts';

function checkShape(shape: unknown, path: PropertyKey[], refuse: (path: PropertyKey[], why: string) => void): void {
  const words = Object.keys(SHAPE_WORDS);
  if (Array.isArray(shape) && shape.length !== 1) refuse(path, 'A list has one type, as in [number].');
  else if (Array.isArray(shape)) checkShape(shape[0], [...path, 0], refuse);
  else if (isRecord(shape)) for (const [key, inner] of Object.entries(shape)) checkShape(inner, [...path, key], refuse);
  else if (typeof shape !== 'string' || !words.includes(shape.replace(/\?$/, '')))
    refuse(path, `${show(shape)} is not a type. ${suggest(String(shape), words)}`);
}

const shape = z.custom<Shape>().superRefine((written, context) => {
  checkShape(written, [], (path, message) => context.addIssue({ code: 'custom', path, message }));
});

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
  messages: z
    .record(
      z.string(),
      z.strictObject({
        data: shape
          .optional()
          .describe('What it carries: `number`, `integer`, `text`, `boolean`, `any`, or these nested.'),
        reply: shape.optional().describe('What the reply to it carries.'),
      }),
    )
    .default({})
    .describe('The payload of each event. One that does not fit is logged and dropped.'),
});
