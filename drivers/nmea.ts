import { z } from 'zod';
import { toDegrees } from '../algorithms/geometry/angles.ts';
import { angle, duration } from '../core/values/quantities.ts';
import { nmeaDecoder, nmeaSampler } from '../protocols/nmea.ts';
import { defineSerialDriver } from './serial/define-serial-driver.ts';

const READINGS = { gps: 'fix', compass: 'heading' } as const;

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
      gives.map((kind) => [
        kind,
        { kind, stale: { after, reason: `It has had no ${READINGS[kind]} for ${after} s.` } },
      ]),
    ),
  talk({ settings: { gives, declination }, line, publish }) {
    const given = declination === undefined ? undefined : toDegrees(declination);
    const sample = nmeaSampler(given);
    let decode = nmeaDecoder();
    return {
      connected() {
        decode = nmeaDecoder();
      },
      receive(bytes) {
        for (const samples of decode(bytes).map(sample)) {
          line.alive();
          if (samples.gps && gives.includes('gps')) publish('gps', samples.gps);
          if (samples.compass && gives.includes('compass')) publish('compass', samples.compass);
        }
      },
    };
  },
});
