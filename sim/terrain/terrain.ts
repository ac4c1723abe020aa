import { z } from 'zod';
import { featureRelief, featureSchema } from './features.ts';
import { hillsRelief, hillsSchema } from './hills.ts';
import type { Relief } from './relief.ts';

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
