import { z } from 'zod';
import { duration, ratio } from './quantities.ts';

/** A ratio from 0 to 1. */
export const share = ratio.refine((value) => value >= 0 && value <= 1, 'It must be from 0 to 100 %, such as "5 %".');

/** By how much something is more or, if negative, less than it should be. */
export const deviation = ratio.refine((value) => value > -1, 'It must be above -100 %, such as "-5 %".');

/** What such a deviation multiplies by. It stays above zero, however far the deviation has been scaled. */
export const factorOf = (deviation: number): number => Math.max(1 + deviation, 0.01);

export const kind = <Kind extends string>(name: Kind, sentence: string): z.ZodLiteral<Kind> =>
  z.literal(name).describe(sentence);

/** The field of a spec for the time between two samples. @example spec: { period: period('100 ms') } */
export const period = (usual: string) => duration.positive().default(usual).describe('The time between two samples.');

/** A field that is true or false for each key. */
export const flagsFor = (named: object = {}): Record<string, z.ZodBoolean> =>
  Object.fromEntries(Object.keys(named).map((name) => [name, z.boolean()]));
