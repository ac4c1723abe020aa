import type { Coordinates, Heading, Position } from '../core/values/samples.ts';
import { type Decoder, textOf } from './decoder.ts';

// The packages `gps` and `nmea-simple` read a damaged or empty field as a wrong position, and lack THS.

/** The standard allows 82 characters, and precise receivers send more. */
const LONGEST_SENTENCE = 256;
const SENTENCE = new RegExp(`\\$([ -#%-)+-~]{5,${LONGEST_SENTENCE}})\\*([0-9A-Fa-f]{2})`, 'g');
const METRES_A_SECOND_PER_KNOT = 1852 / 3600;
/** GGA's qualities that come from satellites. The others are no fix, dead reckoning, manual entry and simulation. */
const MEASURED_QUALITY = /^[1-59]$/;
/** The same for the mode letters of RMC, GLL and GNS. */
const MEASURED_MODE = /[ADFPR]/;

/** Degrees clockwise from north. `variation` is how far east of true north magnetic north lies. */
interface Bearing {
  readonly heading: number;
  readonly reference: 'true' | 'magnetic';
  readonly variation?: number | undefined;
}

/** A sentence with a right checksum, and what it measures, if anything. */
interface Sentence {
  /** The talker and the type, such as `GPGGA`. */
  readonly address: string;
  readonly position?: Position | undefined;
  readonly bearing?: Bearing | undefined;
}

type Fields = readonly (string | undefined)[];

/** A decoder of NMEA 0183. It needs no line ends, so a lost one costs nothing. */
export function nmeaDecoder(): Decoder<Sentence> {
  let rest = '';
  return (bytes) => {
    const text = rest + textOf(bytes);
    const sentences: Sentence[] = [];
    let end = 0;
    for (const { 0: whole, 1: body = '', 2: sum = '', index } of text.matchAll(SENTENCE)) {
      end = index + whole.length;
      if (checksum(body) === Number.parseInt(sum, 16)) sentences.push(read(body.split(',')));
    }
    rest = text.slice(Math.max(end, text.length - LONGEST_SENTENCE - '$*00'.length));
    return sentences;
  };
}

/** A whole sentence, from its address and fields. */
export function encodeSentence(...fields: readonly (string | number)[]): string {
  const body = fields.join(',');
  return `$${body}*${checksum(body).toString(16).toUpperCase().padStart(2, '0')}\r\n`;
}

function checksum(body: string): number {
  let sum = 0;
  for (let index = 0; index < body.length; index++) sum ^= body.charCodeAt(index);
  return sum;
}

function read([address = '', ...fields]: string[]): Sentence {
  // An address that begins with P is a maker's own, whatever it ends in.
  const type = address.startsWith('P') ? address : address.slice(2);
  return { address, position: positionOf(type, fields), bearing: bearingOf(type, fields) };
}

function positionOf(type: string, fields: Fields): Position | undefined {
  const isValid = (status?: string, mode?: string): boolean => status === 'A' && (!mode || MEASURED_MODE.test(mode));
  if (type === 'GLL' && isValid(fields[5], fields[6])) return locate(fields, fields[4], {});
  if (type === 'RMC' && isValid(fields[1], fields[11])) {
    const knots = decimal(fields[6]);
    const speed = knots && knots * METRES_A_SECOND_PER_KNOT;
    return locate(fields.slice(2), fields[0], { speed, course: decimal(fields[7]) });
  }
  const test = { GGA: MEASURED_QUALITY, GNS: MEASURED_MODE }[type];
  if (!(test instanceof RegExp && test.test(fields[5] ?? ''))) return undefined;
  const [satellites, dilution, altitude] = fields.slice(6, 9).map(decimal);
  return locate(fields.slice(1), fields[0], { altitude, satellites, dilution });
}

function locate([lat, north, lon, east]: Fields, utc: string | undefined, more: object): Position | undefined {
  const latitude = signed(degrees(lat), north, 'N', 'S');
  const longitude = signed(degrees(lon), east, 'E', 'W');
  if (latitude === undefined || longitude === undefined) return undefined;
  if (Math.abs(latitude) > 90 || Math.abs(longitude) > 180) return undefined;
  const time = /^(\d\d)(\d\d)(\d\d(?:\.\d+)?)$/.exec(utc ?? '');
  const known = Object.entries({ ...more, utc: time?.slice(1).join(':') }).filter(([, value]) => value !== undefined);
  return { latitude, longitude, ...Object.fromEntries(known) };
}

function bearingOf(type: string, fields: Fields): Bearing | undefined {
  const heading = decimal(fields[0]);
  if (heading === undefined || heading < 0 || heading > 360) return undefined;
  if (type === 'HDT' || (type === 'THS' && fields[1] === 'A')) return { heading, reference: 'true' };
  if (type === 'HDM') return { heading, reference: 'magnetic' };
  if (type !== 'HDG') return undefined;
  const deviation = signed(decimal(fields[1]), fields[2], 'E', 'W') ?? 0;
  const variation = signed(decimal(fields[3]), fields[4], 'E', 'W');
  return { heading: heading + deviation, reference: 'magnetic', variation };
}

const decimal = (field = ''): number | undefined =>
  /^[+-]?(\d+\.?\d*|\.\d+)$/.test(field) ? Number(field) : undefined;

/** From `dddmm.mmmm`. */
function degrees(field = ''): number | undefined {
  const [, whole, minutes] = /^(\d{0,3})([0-5]\d(?:\.\d*)?)$/.exec(field) ?? [];
  return minutes === undefined ? undefined : Number(whole) + Number(minutes) / 60;
}

function signed(size: number | undefined, side: string | undefined, plus: string, minus: string): number | undefined {
  if (size === undefined || (side !== plus && side !== minus)) return undefined;
  return side === plus ? size : 0 - size;
}

/** What a GPS receiver and a compass report for one sentence. */
export interface NmeaSamples {
  readonly gps: Position | undefined;
  readonly compass: Heading | undefined;
}

/** Turns sentences into samples. A magnetic heading is made true by `declination`, in degrees, or else by the last one reported. */
export function nmeaSampler(declination?: number): (sentence: Sentence) => NmeaSamples {
  let reported: number | undefined;
  return ({ position, bearing }) => {
    reported = bearing?.variation ?? reported;
    return { gps: position, compass: bearing && headingOf(bearing, declination ?? reported) };
  };
}

function headingOf({ heading, reference }: Bearing, variation: number | undefined): Heading {
  const isCorrected = reference === 'magnetic' && variation !== undefined;
  const degrees = isCorrected ? heading + variation : heading;
  return { heading: degrees - 360 * Math.floor(degrees / 360), reference: isCorrected ? 'true' : reference };
}

/** A receiver's GGA sentence at so many seconds after midnight, with a fix or without. */
export function encodeFix(seconds: number, fix: (Coordinates & { readonly altitude: number }) | undefined): string {
  const utc = new Date(Math.round(seconds * 1000)).toISOString().slice(11, 22).replaceAll(':', '');
  if (!fix) return encodeSentence('GPGGA', utc, '', '', '', '', 0, '00', '', '', 'M', '', 'M', '', '');
  const place = [...angleFields(fix.latitude, 2, 'NS'), ...angleFields(fix.longitude, 3, 'EW')];
  return encodeSentence('GPGGA', utc, ...place, 1, '08', '1.0', fix.altitude.toFixed(1), 'M', '', 'M', '', '');
}

/** A compass's HDM sentence, for a magnetic heading in degrees. */
export const encodeHeading = (heading: number): string => encodeSentence('HCHDM', heading.toFixed(1), 'M');

/** As `dddmm.mmmm` and a letter. Rounding comes first, so that the minutes never read 60. */
function angleFields(degrees: number, digits: number, letters: string): [string, string] {
  const minutes = Math.round(Math.abs(degrees) * 600_000) / 10_000;
  const whole = String(Math.floor(minutes / 60)).padStart(digits, '0');
  return [whole + (minutes % 60).toFixed(4).padStart(7, '0'), letters.charAt(degrees < 0 ? 1 : 0)];
}
