import { z } from 'zod';
import type { Heading } from '../core/device-kinds.ts';
import { angle, duration } from '../core/quantities.ts';
import { type Bearing, nmeaDecoder } from '../protocols/nmea.ts';
import { defineSerialDriver } from './serial/define-serial-driver.ts';

const LACKS = { gps: 'fix', compass: 'heading' } as const;

export const nmea = defineSerialDriver({
  name: 'nmea',
  summary: 'A GPS receiver or a compass that speaks NMEA 0183.',
  baud: 9600,
  silence: '3 s',
  settings: {
    gives: z
      .array(z.enum(['gps', 'compass']))
      .min(1)
      .default(['gps', 'compass'])
      .describe('Which of the two devices it is.'),
    declination: angle.optional().describe('How far east of true north magnetic north lies. It makes headings true.'),
    staleAfter: duration.positive().default('5 s').describe('A device fails after this long without a fix or heading.'),
  },
  devices: ({ gives, staleAfter: after }) =>
    Object.fromEntries(
      gives.map((kind) => [kind, { kind, stale: { after, reason: `It has had no ${LACKS[kind]} for ${after} s.` } }]),
    ),
  talk({ settings: { gives, declination }, line, publish }) {
    const given = declination === undefined ? undefined : (declination * 180) / Math.PI;
    let reported: number | undefined;
    let decode = nmeaDecoder();
    return {
      connected() {
        decode = nmeaDecoder();
      },
      receive(bytes) {
        for (const { position, bearing } of decode(bytes)) {
          line.alive();
          reported = bearing?.variation ?? reported;
          if (position && gives.includes('gps')) publish('gps', position);
          if (bearing && gives.includes('compass')) publish('compass', headingOf(bearing, given ?? reported));
        }
      },
    };
  },
});

function headingOf({ heading, reference }: Bearing, variation: number | undefined): Heading {
  const isCorrected = reference === 'magnetic' && variation !== undefined;
  const degrees = isCorrected ? heading + variation : heading;
  return { heading: degrees - 360 * Math.floor(degrees / 360), reference: isCorrected ? 'true' : reference };
}
