import { z } from 'zod';
import type { Point } from '../../algorithms/geometry/pose.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { kind } from '../../core/values/fields.ts';
import { angle, length } from '../../core/values/quantities.ts';
import { point } from '../../core/world/layout.ts';
import type { Relief } from './relief.ts';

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

export const featureSchema = z.discriminatedUnion('kind', [moundSchema, stepSchema, rampSchema, roughSchema]);

export type Feature = z.output<typeof featureSchema>;

const KINDS: { readonly [Kind in Feature['kind']]: (feature: Extract<Feature, { kind: Kind }>) => Relief } = {
  mound: moundRelief,
  step: stepRelief,
  ramp: rampRelief,
  rough: roughRelief,
};

/** What one feature adds to the height of the ground. */
export const featureRelief = (feature: Feature): Relief =>
  (KINDS[feature.kind] as (feature: Feature) => Relief)(feature);
