import { placeAt, toBearing } from '../../algorithms/outdoors/geodesy.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import { nmeaDecoder } from '../../protocols/nmea.ts';
import { encodeFix, encodeHeading, type NmeaSamples, nmeaSampler } from '../../protocols/nmea-samples.ts';
import { NULL_ISLAND } from '../earth.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

/** Reads a sentence from its bytes, as the driver `nmea` does. */
function listener(): (text: string) => NmeaSamples | undefined {
  const [decode, sample] = [nmeaDecoder(), nmeaSampler()];
  return (text) => decode(Buffer.from(text, 'latin1')).map(sample)[0];
}

/** Its error is a first-order Gauss-Markov process, east and north. */
export function simulateGps(spec: SpecOf<'gps'>, { world, body, clock, random }: Mount): SimulatedDevice {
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
}

export function simulateCompass(spec: SpecOf<'compass'>, { world, body, random }: Mount): SimulatedDevice {
  const hear = listener();
  const error = (world.earth ?? NULL_ISLAND).declination + random.uniform(-spec.bias, spec.bias);
  return {
    period: spec.period,
    read: () => hear(encodeHeading(toBearing(body.stance.heading + error + random.normal(spec.noise))))?.compass,
  };
}
