import { z } from 'zod';
import type { Coordinates } from './samples.ts';

type Axis = keyof Coordinates;

/** One latitude or longitude as it was written. Only a hemisphere's letter tells which it is. */
interface Written {
  readonly letter: string | undefined;
  readonly sign: string | undefined;
  /** Degrees, and perhaps minutes and seconds. */
  readonly parts: readonly number[];
}

const LONGEST_TEXT = 200;
const LIMITS = { latitude: 90, longitude: 180 } as const;
const AXES: Readonly<Record<string, Axis>> = { N: 'latitude', S: 'latitude', E: 'longitude', W: 'longitude' };
const TOKEN = /\d+(?:\.\d*)?|\.\d+|[A-Z]+|\S/gu;
const NUMBER = String.raw`(\d+(?:\.\d*)?|\.\d+) `;
/** It matches tokens that are each followed by a space. */
const ANGLE = new RegExp(
  `^(?:([NSEW]) )?(?:([+-]) )?${NUMBER}(?:[°:] )?(?:${NUMBER}(?:[':] )?(?:${NUMBER}(?:" )?)?)?(?:([NSEW]) )?$`,
);
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/[º˚⁰]|DEG(?:REES?)?/g, '°'],
  [/[′’‘ʹʼ´`＇]|MIN(?:UTES?)?/g, "'"],
  [/[″”“ʺ＂]|''|SEC(?:ONDS?)?/g, '"'],
  [/[−–]/g, '-'],
  [/[;/，]/g, ' , '],
  [/[()]/g, ' '],
  [/(N)ORTH|(S)OUTH|(E)AST|(W)EST/g, '$1$2$3$4'],
];

/**
 * Reads a latitude and a longitude, each in degrees, or degrees and minutes with or without seconds. Returns a
 * sentence about the cause where it cannot, or where the text could mean two places.
 */
function parseCoordinates(text: string): Coordinates | string {
  if (text.length > LONGEST_TEXT) return `It is longer than ${LONGEST_TEXT} characters.`;
  const tokens = tokensOf(text);
  const readings = pairsIn(tokens).map(([first, second]) => locate(first, second));
  const [place, rival] = readings.filter((reading) => typeof reading !== 'string');
  const alone = angleIn(tokens);
  const isOneAngle = alone?.parts.slice(1).every((part) => part < 60);
  if (rival || (place && isOneAngle))
    return `"${text}" can be read in two ways. Put a comma and a space between the latitude and the longitude.`;
  if (place) return place;
  if (!isOneAngle) return readings[0] ?? `"${text}" is not a latitude and a longitude.`;
  const hint = /\d,\d/.test(text)
    ? ' A comma between digits marks decimals, so put a space after one that parts the two.'
    : '';
  return `"${text}" is only a latitude or a longitude.${hint}`;
}

/** Reads a latitude or a longitude that stands alone. */
function parseCoordinate(text: string, axis: Axis): number | string {
  const written = text.length > LONGEST_TEXT ? undefined : angleIn(tokensOf(text));
  if (!written) return `"${text.slice(0, LONGEST_TEXT)}" is not a ${axis}.`;
  return (axisOf(written) ?? axis) === axis ? degreesOf(written, axis) : `"${text}" is not a ${axis}, by its letter.`;
}

function tokensOf(text: string): string[] {
  const plain = SPELLINGS.reduce((so, [spelling, sign]) => so.replace(spelling, sign), text.toUpperCase());
  return (plain.includes('.') ? plain : plain.replace(/(?<=\d),(?=\d)/g, '.')).match(TOKEN) ?? [];
}

function angleIn(tokens: readonly string[]): Written | undefined {
  const [whole, before, sign, degrees, minutes, seconds, after] = ANGLE.exec(`${tokens.join(' ')} `) ?? [];
  const parts = [degrees, minutes, seconds].filter((part) => part !== undefined);
  // Only the last part may have decimals.
  if (!whole || (before && after) || parts.slice(0, -1).some((part) => part.includes('.'))) return undefined;
  return { letter: before ?? after, sign, parts: parts.map(Number) };
}

/** Every way to cut the tokens into two angles. */
function pairsIn(tokens: readonly string[]): [Written, Written][] {
  return tokens.flatMap((token, cut): [Written, Written][] => {
    const [first, second] = [angleIn(tokens.slice(0, cut)), angleIn(tokens.slice(token === ',' ? cut + 1 : cut))];
    if (!first || !second) return [];
    const isMarked = !/^[\d.]/.test(token) || /[NSEW]/.test(tokens[cut - 1] ?? '') || tokens[cut + 1] === '°';
    return isMarked || first.parts.length === second.parts.length ? [[first, second]] : [];
  });
}

const axisOf = ({ letter = '' }: Written): Axis | undefined => AXES[letter];

function locate(first: Written, second: Written): Coordinates | string {
  if (first.letter && axisOf(first) === axisOf(second)) return `By their letters, both are ${axisOf(first)}s.`;
  const isSwapped = axisOf(first) === 'longitude' || axisOf(second) === 'latitude';
  const latitude = degreesOf(isSwapped ? second : first, 'latitude');
  const longitude = degreesOf(isSwapped ? first : second, 'longitude');
  if (typeof latitude === 'string') return latitude;
  return typeof longitude === 'string' ? longitude : { latitude, longitude };
}

function degreesOf({ letter, sign, parts }: Written, axis: Axis): number | string {
  const [degrees = 0, minutes = 0, seconds = 0] = parts;
  if (sign === '-' && letter) return `The ${axis} has both a minus and the letter ${letter}. Leave one out.`;
  if (Math.max(minutes, seconds) >= 60) return `The ${axis}'s minutes and seconds must be below 60.`;
  const size = degrees + minutes / 60 + seconds / 3600;
  const order = axis === 'latitude' && !letter && size <= LIMITS.longitude ? ' The latitude comes first.' : '';
  if (size > LIMITS[axis]) return `A ${axis} is at most ${LIMITS[axis]} degrees, not ${degrees}.${order}`;
  return sign === '-' || letter === 'S' || letter === 'W' ? 0 - size : size;
}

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
