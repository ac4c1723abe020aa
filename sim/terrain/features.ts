import { z } from 'zod';
import { rampRelief, rampSchema, roughRelief, roughSchema, stepRelief, stepSchema } from './earthworks.ts';
import { moundRelief, moundSchema } from './mound.ts';
import type { Relief } from './relief.ts';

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
