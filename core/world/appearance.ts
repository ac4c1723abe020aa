import { z } from 'zod';
import { suggest } from '../values/names.ts';
import { angle, length } from '../values/quantities.ts';

/** As paint looks to a camera, never a pure primary. */
const NAMED_COLOURS = new Map([
  ['red', 0xc82d2d],
  ['green', 0x2da03c],
  ['blue', 0x2d46be],
  ['yellow', 0xd2c332],
  ['orange', 0xd77828],
  ['white', 0xd2d2d2],
  ['grey', 0x8c8c8c],
  ['gray', 0x8c8c8c],
  ['black', 0x1e1e1e],
]);
const MOST_CELLS_ACROSS = 16;

/**
 * A colour's name or `'#rrggbb'`, read as 0xRRGGBB.
 *
 * @example
 * inputs: { paint: colour.prefault('red') }
 */
export const colour = z
  .string({ error: `Write a colour's name, or '#rrggbb' in quotes: a bare # starts a comment.` })
  .transform((written, context) => {
    if (/^#[\da-f]{6}$/i.test(written)) return Number.parseInt(written.slice(1), 16);
    const named = NAMED_COLOURS.get(written.toLowerCase());
    if (named !== undefined) return named;
    const message = `"${written}" is neither a colour's name nor '#rrggbb'. ${suggest(written, NAMED_COLOURS.keys())}`;
    context.issues.push({ code: 'custom', input: written, message });
    return z.NEVER;
  });

/** A position in the frame of whatever holds it: a robot, or the world. */
export const position = z.strictObject({
  x: length.default(0).describe('How far along the x axis, which on a robot is ahead of its centre.'),
  y: length.default(0).describe('How far along the y axis, which on a robot is to the left.'),
  z: length.default(0).describe('How high above the floor.'),
});

export const boxSize = z.strictObject({
  length: length.positive().describe('From back to front.'),
  width: length.positive().describe('From side to side.'),
  height: length.positive().describe('From bottom to top.'),
});

/** An upright, one-sided rectangle of colours: a marker on a robot, or a poster on a wall. */
export const patch = z
  .strictObject({
    at: position.describe('Its centre. It may lie right on a surface.'),
    facing: angle.default(0).describe('The direction that its coloured side faces.'),
    width: length.positive().describe('Its whole width.'),
    height: length.positive().describe('Its whole height.'),
    colours: z
      .array(z.array(colour).min(1).max(MOST_CELLS_ACROSS))
      .min(1)
      .max(MOST_CELLS_ACROSS)
      .describe('Equal cells as a viewer sees them, in rows from the top: [[red]] is plain red.'),
  })
  .superRefine(({ colours }, context) => {
    const row = colours.findIndex((cells) => cells.length !== colours[0]?.length);
    if (row < 0) return;
    const message = `Every row needs as many colours as the first, which has ${colours[0]?.length}.`;
    context.addIssue({ code: 'custom', path: ['colours', row], message });
  });

/** How a marker may sit askew on its robot. */
export const MARKER_ERRORS = {
  roll: angle.describe('It is turned counter-clockwise, as a viewer sees it.'),
  lean: angle.describe('Its top leans toward the viewer.'),
  facing: angle.describe('It faces further to the left: its yaw.'),
  sideways: length.describe('It sits further to its own left.'),
  up: length.describe('It sits higher.'),
};

export type Patch = z.output<typeof patch>;
export type BoxSize = z.output<typeof boxSize>;
