import { z } from 'zod';
import { parseCoordinate, parseCoordinates } from './coordinate-text.ts';
import type { Coordinates } from './samples.ts';

const EXAMPLE = `Write a place such as "41.7616, 123.4427" or "41°45.695'N 123°26.564'E", or { latitude, longitude }.`;
/** Degrees, to well under a millimetre. It keeps a tiny number from being written with an exponent. */
const DECIMALS = 12;

const degrees = z.union([z.number(), z.string()]);
// Other keys may stand beside the two, so that a sample of `gps` or `location` is a place too.
const written = z.union(
  [
    z.string(),
    z.object({ latitude: degrees.describe('Degrees north.'), longitude: degrees.describe('Degrees east.') }),
  ],
  { error: EXAMPLE },
);

function read(given: z.output<typeof written>): Coordinates | string {
  if (typeof given === 'string') return parseCoordinates(given);
  const one = (axis: keyof Coordinates, value = given[axis]): number | string =>
    parseCoordinate(typeof value === 'number' ? value.toFixed(DECIMALS) : value, axis);
  const [latitude, longitude] = [one('latitude'), one('longitude')];
  if (typeof latitude === 'string') return latitude;
  return typeof longitude === 'string' ? longitude : { latitude, longitude };
}

/**
 * A port that takes a place on the Earth, as text or as `{ latitude, longitude }`, and gives degrees north and east.
 *
 * @example
 * inputs: { to: coordinates } // takes "41.7616, 123.4427" and "41°45′41.7″N 123°26′33.9″E"
 */
export const coordinates = written.transform((given, context): Coordinates => {
  const place = read(given);
  if (typeof place !== 'string') return place;
  context.issues.push({ code: 'custom', input: given, message: `${place} ${EXAMPLE}` });
  return z.NEVER;
});
