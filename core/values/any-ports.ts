import { z } from 'zod';

/** Ports of these names that take any value, or none. */
export const anyPorts = (names: Iterable<string>): Record<string, z.ZodType> =>
  Object.fromEntries([...names].map((name) => [name, z.unknown()]));

/** A port that takes any value, but needs one. */
export const requiredPort: z.ZodType = z.unknown().refine((value) => value !== undefined);
