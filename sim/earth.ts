import { z } from 'zod';
import { coordinates } from '../core/values/coordinates.ts';
import { angle, duration } from '../core/values/quantities.ts';

const MOST_GAPS = 1000;

const gap = z.strictObject({
  at: duration.describe('When it begins.'),
  lasting: duration.positive().describe('How long it lasts.'),
});

/** Where a world lies. Its x axis points east, and its y axis north. */
export const earthSchema = z.strictObject({
  origin: coordinates.describe('The latitude and longitude of x = 0, y = 0.'),
  declination: angle.default(0).describe('How far east of true north magnetic north lies.'),
  gpsGaps: z.array(gap).max(MOST_GAPS).default([]).describe('Times in which no receiver has a fix.'),
});

export type Earth = z.output<typeof earthSchema>;

/** For a world that does not say where it is. */
export const NULL_ISLAND: Earth = { origin: { latitude: 0, longitude: 0 }, declination: 0, gpsGaps: [] };
