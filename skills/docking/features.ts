import { z } from 'zod';

/** The stream of messages in which the child tells the mother what it sees. No state depends on it. */
export const FEATURES = 'features';

export const featuresSchema = z.object({
  u: z.number(),
  slope: z.number(),
  width: z.number(),
  /** Whether the child is matching, and no longer approaching. */
  matching: z.boolean(),
  /** The angle that the mother has yet to turn, clockwise. The published controller gives it only on C3, as zero. */
  skew: z.number().optional(),
});

export type Features = z.output<typeof featuresSchema>;
