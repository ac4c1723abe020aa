import { z } from 'zod';
import { duration, ratio } from '../values/quantities.ts';

/** A ratio from 0 to 1. */
export const share = ratio.refine((value) => value >= 0 && value <= 1, 'It must be from 0 to 100 %, such as "5 %".');

export const kind = <Kind extends string>(name: Kind, sentence: string): z.ZodLiteral<Kind> =>
  z.literal(name).describe(sentence);

export const period = (usual: string) => duration.positive().default(usual).describe('The time between two samples.');
