import { z } from 'zod';
import { placeAt, toBearing } from '../algorithms/outdoors/geodesy.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import { period } from '../core/values/fields.ts';
import { angle, duration, length, speed } from '../core/values/quantities.ts';
import { encodeFix, encodeHeading, type NmeaSamples, nmeaDecoder, nmeaSampler } from '../protocols/nmea.ts';
import { NULL_ISLAND } from '../sim/earth.ts';

/** Reads a sentence from its bytes, as the driver `nmea` does. */
function listener(): (text: string) => NmeaSamples | undefined {
  const [decode, sample] = [nmeaDecoder(), nmeaSampler()];
  return (text) => decode(Buffer.from(text, 'latin1')).map(sample)[0];
}

/** Latitudes, longitudes and compass headings are plain numbers of degrees. */
const degrees = z.number();

export const gps = defineDevice({
  kind: 'gps',
  summary: "A satellite receiver that speaks NMEA. The world's `earth` says where it is.",
  spec: {
    error: length
      .nonnegative()
      .default(0)
      .describe('The standard deviation of its error east, and of its error north.'),
    wanderTime: duration.positive().default('1 min').describe('The time constant with which that error changes.'),
    staleAfter: duration.positive().default('5 s').describe('It fails after this long without a fix, until the next.'),
    period: period('1 s'),
  },
  sample: {
    latitude: degrees,
    longitude: degrees,
    altitude: length.optional(),
    speed: speed.optional(),
    course: degrees.optional(),
    satellites: z.number().optional(),
    dilution: z.number().optional(),
    utc: z.string().optional(),
  },
  staleAfter: '5 s',
  // Its error is a first-order Gauss-Markov process, east and north.
  simulate({ spec, clock, random, engine: { world, body } }) {
    const { origin, gpsGaps } = world.earth ?? NULL_ISLAND;
    const hear = listener();
    const kept = Math.exp(-spec.period / spec.wanderTime);
    const wander = (error: number): number => error * kept + random.normal(spec.error * Math.sqrt(1 - kept ** 2));
    let [east, north] = [random.normal(spec.error), random.normal(spec.error)];
    let fixedAt = clock.now();

    return {
      period: spec.period,
      read() {
        const [now, { x, y, z }] = [clock.now(), body.stance];
        [east, north] = [wander(east), wander(north)];
        const isInGap = gpsGaps.some(({ at, lasting }) => now >= at && now < at + lasting);
        const fix = isInGap ? undefined : { ...placeAt({ x: x + east, y: y + north }, origin), altitude: z };
        const sample = hear(encodeFix(now, fix))?.gps;
        if (sample) fixedAt = now;
        return now - fixedAt < spec.staleAfter ? sample : new Error(`It has had no fix for ${spec.staleAfter} s.`);
      },
    };
  },
});

export const compass = defineDevice({
  kind: 'compass',
  summary: 'A tilt-compensated compass that speaks NMEA, and reads from magnetic north.',
  spec: {
    bias: angle.nonnegative().default(0).describe('It is off by up to this much, drawn once a trial.'),
    noise: angle.nonnegative().default(0).describe('The standard deviation of each heading.'),
    period: period('100 ms'),
  },
  sample: { heading: degrees, reference: z.enum(['true', 'magnetic']).optional() },
  staleAfter: '5 s',
  relative: true,
  simulate({ spec, random, engine: { world, body } }) {
    const hear = listener();
    const error = (world.earth ?? NULL_ISLAND).declination + random.uniform(-spec.bias, spec.bias);
    return {
      period: spec.period,
      read: () => hear(encodeHeading(toBearing(body.stance.heading + error + random.normal(spec.noise))))?.compass,
    };
  },
});

export const location = defineDevice({
  kind: 'location',
  summary:
    'The best estimate of where a robot is on the Earth, of its heading from true north, and the age of its last fix.',
  sample: { latitude: degrees, longitude: degrees, heading: degrees, age: duration },
  fromService: true,
});
