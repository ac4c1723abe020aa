import type { Coordinates, Heading, Position } from '../core/values/samples.ts';
import { type Bearing, encodeSentence, type Sentence } from './nmea.ts';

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
