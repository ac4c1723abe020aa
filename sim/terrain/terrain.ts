import { z } from 'zod';
import type { Point } from '../../algorithms/geometry/pose.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { kind } from '../../core/values/fields.ts';
import { angle, length } from '../../core/values/quantities.ts';
import { point } from '../../core/world/layout.ts';
import type { Relief } from './relief.ts';

const MOST_WAVES = 16;

const hillsSchema = z
  .strictObject({
    seed: z
      .number()
      .default(1)
      .describe("Picks the hills. For new ones in each trial, give it a mission's drawn param."),
    height: length.nonnegative().default('1 m').describe('The ground rolls between this far below zero and above.'),
    shortest: length.positive().default('8 m').describe('The least wavelength.'),
    longest: length.positive().default('20 m').describe('The greatest wavelength.'),
    waves: z
      .int()
      .min(1)
      .max(MOST_WAVES)
      .default(3)
      .describe('With more waves, the full height is reached less often.'),
  })
  .refine(({ shortest, longest }) => shortest <= longest, {
    path: ['shortest'],
    message: 'It must be no more than longest, which is 20 m unless given.',
  });

/** A sum of straight waves that are equally steep. Each runs in its own share of the compass, so they make hills, not ridges. */
function hillsRelief({ seed, height, shortest, longest, waves }: z.output<typeof hillsSchema>): Relief {
  const random = createRandom(seed).fork('hills');
  const first = random.uniform(0, Math.PI);
  const drawn = Array.from({ length: waves }, (_, index) => ({
    wavelength: random.uniform(shortest, longest),
    direction: first + (Math.PI * (index + random.uniform())) / waves,
    phase: random.uniform(0, 2 * Math.PI),
  }));
  const total = drawn.reduce((sum, { wavelength }) => sum + wavelength, 0);
  const terms = drawn.map(({ wavelength, direction, phase }) => ({
    amplitude: (height * wavelength) / total,
    perX: (2 * Math.PI * Math.cos(direction)) / wavelength,
    perY: (2 * Math.PI * Math.sin(direction)) / wavelength,
    phase,
  }));
  return (x, y) => {
    let sum = 0;
    for (const { amplitude, perX, perY, phase } of terms) sum += amplitude * Math.sin(perX * x + perY * y + phase);
    return sum;
  };
}

/** The bumps of a rough patch repeat after this many, each way. */
const BUMPS = 64;

const area = z.strictObject({
  at: point.describe('Its centre.'),
  heading: angle.default(0).describe('The direction of its length.'),
  length: length.nonnegative().describe('Along its heading.'),
  width: length.nonnegative().describe('Across its heading.'),
});

const stepSchema = area.extend({
  kind: kind('step', 'A rectangle with upright sides, such as a kerb.'),
  height: length.describe('Of its top. A negative one makes a pit.'),
});

const rampSchema = area.extend({
  kind: kind('ramp', 'A bank with a level top of this length and width, and an even slope down from each side.'),
  height: length.positive().describe('Of its top.'),
  slope: angle
    .positive()
    .refine((value) => value < Math.PI / 2, 'It must be under 90 deg. For upright sides, use the kind step.')
    .describe('How steep its sides are.'),
});

const roughSchema = area.extend({
  kind: kind('rough', 'A rectangle of random bumps.'),
  height: length.positive().describe('The bumps reach this far above the ground, and as far below.'),
  spacing: length.positive().default('20 cm').describe('From one bump to the next.'),
  seed: z.number().default(1).describe("Picks the bumps. For new ones in each trial, give it a mission's drawn param."),
});

/** A relief from a function of the place within the area, and of how far outside its edge that is. */
function over(
  { at, heading, length, width }: z.output<typeof area>,
  height: (outside: number, place: Point) => number,
): Relief {
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  return (east, north) => {
    const x = cos * (east - at.x) + sin * (north - at.y);
    const y = cos * (north - at.y) - sin * (east - at.x);
    return height(Math.max(Math.abs(x) - length / 2, Math.abs(y) - width / 2), { x, y });
  };
}

const stepRelief = (step: z.output<typeof stepSchema>): Relief =>
  over(step, (outside) => (outside > 0 ? 0 : step.height));

function rampRelief(ramp: z.output<typeof rampSchema>): Relief {
  const gradient = Math.tan(ramp.slope);
  return over(ramp, (outside) => Math.max(0, ramp.height - gradient * Math.max(0, outside)));
}

/** Random heights on a grid, joined bilinearly. They fade out toward the edge, so that it is no step. */
function roughRelief(rough: z.output<typeof roughSchema>): Relief {
  const { height, spacing, length, width } = rough;
  const random = createRandom(rough.seed).fork('rough');
  const bumps = Array.from({ length: BUMPS ** 2 }, () => random.uniform(-height, height));
  const bump = (column: number, row: number): number => bumps[(row % BUMPS) * BUMPS + (column % BUMPS)] ?? 0;
  return over(rough, (outside, { x, y }) => {
    if (outside >= 0) return 0;
    const [along, across] = [(x + length / 2) / spacing, (y + width / 2) / spacing];
    const [column, row] = [Math.floor(along), Math.floor(across)];
    const inRow = (of: number): number =>
      bump(column, of) + (bump(column + 1, of) - bump(column, of)) * (along - column);
    return Math.min(1, -outside / spacing) * (inRow(row) + (inRow(row + 1) - inRow(row)) * (across - row));
  });
}

const moundSchema = z.strictObject({
  kind: kind('mound', 'One round hill, or a hollow.'),
  at: point.describe('Its top.'),
  radius: length.positive().describe('From its top to its foot.'),
  height: length.describe('Of its top above its foot. A negative one makes a hollow.'),
});

/** One period of a cosine, so its steepest slope is `height * π / (2 * radius)`. */
function moundRelief({ at, radius, height }: z.output<typeof moundSchema>): Relief {
  return (x, y) => {
    const squared = (x - at.x) ** 2 + (y - at.y) ** 2;
    return squared < radius ** 2 ? (height * (1 + Math.cos((Math.PI * Math.sqrt(squared)) / radius))) / 2 : 0;
  };
}

const featureSchema = z.discriminatedUnion('kind', [moundSchema, stepSchema, rampSchema, roughSchema]);

type Feature = z.output<typeof featureSchema>;

const KINDS: { readonly [Kind in Feature['kind']]: (feature: Extract<Feature, { kind: Kind }>) => Relief } = {
  mound: moundRelief,
  step: stepRelief,
  ramp: rampRelief,
  rough: roughRelief,
};

/** What one feature adds to the height of the ground. */
const featureRelief = (feature: Feature): Relief => (KINDS[feature.kind] as (feature: Feature) => Relief)(feature);

const MOST_FEATURES = 100;

export const terrainSchema = z.strictObject({
  hills: hillsSchema.optional().describe('Rolling ground, everywhere.'),
  features: z.array(featureSchema).max(MOST_FEATURES).default([]).describe('Each adds its height to the ground.'),
});

export type Terrain = z.output<typeof terrainSchema>;

/** The ground of a world, or nothing if it is a flat floor. */
export function groundOf({ terrain }: { readonly terrain?: Terrain | undefined }): Relief | undefined {
  if (!terrain) return undefined;
  const parts = [...(terrain.hills ? [hillsRelief(terrain.hills)] : []), ...terrain.features.map(featureRelief)];
  return (x, y) => {
    let height = 0;
    for (const part of parts) height += part(x, y);
    return height;
  };
}
