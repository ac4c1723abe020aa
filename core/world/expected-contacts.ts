import { z } from 'zod';
import { speed } from '../values/quantities.ts';
import { box, layoutFields, list } from './layout.ts';
import { ownTags } from './tag.ts';

const names = z
  .union([z.string(), z.array(z.string()).min(1)], { error: 'Write a name, or a list of names.' })
  .transform((given) => [given].flat());

const expectedContact = z.strictObject({
  mover: names.describe(
    'What may run into it: robots or items by name, `robots` or `items`. A load counts as its robot.',
  ),
  mayTouch: names.describe(
    'Robots, items, people or obstacles by name, or `robots`, `items`, `people`, `walls`, `obstacles`, `map`, `floor` or `anything`.',
  ),
  upTo: speed
    .positive()
    .refine((limit) => limit <= 5, 'That is over 5 m/s. Write its unit, as in 15 cm/s, or leave it out.')
    .optional()
    .describe('The highest closing speed that is expected. By default, any.'),
});

/** The key `contacts` of a mission and of a world. */
export const expectedContacts = list(expectedContact).describe(
  "The contacts that are expected in simulation. Any other fails the run, but for a bumper's gentle touch.",
);

/** A layout's obstacles, which `contacts` can tell apart. */
export const namedObstacles = list(
  box.extend({ name: z.string().optional().describe('What `contacts` and messages call it.'), tags: ownTags }),
).describe(layoutFields.obstacles.description as string);

export type ExpectedContact = z.output<typeof expectedContact>;

/** All the times that one thing ran into another in simulation, with the time, place and speed of the hardest. */
export interface ContactReport {
  readonly mover: string;
  readonly other: string;
  readonly expected: boolean;
  readonly count: number;
  readonly t: number;
  readonly x: number;
  readonly y: number;
  /** The closing speed. */
  readonly speed: number;
}

/** A graze closes at a millimetre a second or less, which metres a second would show as none. */
export const speedInWords = (speed: number): string =>
  speed < 0.01 ? `${Number((speed * 1000).toPrecision(2))} mm/s` : `${fixed(speed)} m/s`;

/** Where, when and how fast. */
export const circumstancesOf = ({ t, x, y, speed }: Pick<ContactReport, 't' | 'x' | 'y' | 'speed'>): string =>
  `at ${speedInWords(speed)}, at (${fixed(x)}, ${fixed(y)}) after ${fixed(t)} s`;

export function contactInWords(report: ContactReport): string {
  const { mover, other, expected, count } = report;
  const often = count > 1 ? ` ${count} times, the hardest` : '';
  return `${expected ? 'expected contact' : 'collision'}: ${mover} ran into ${other}${often} ${circumstancesOf(report)}`;
}

/** With no minus before a zero. */
const fixed = (value: number): string => Number(value.toFixed(2)).toFixed(2);
