import { first, map } from 'rxjs';
import { geodesicBetween } from '../../algorithms/outdoors/geodesy.ts';
import { holdBearing } from '../../algorithms/outdoors/steering.ts';
import { coordinates, defineSkill, duration, length } from '../../core/index.ts';
import { pace } from '../motion/shared-inputs.ts';
import { steadyDrive } from '../motion/steady-drive.ts';
import { failWhenSilent } from '../watchdog.ts';
import { failWithoutProgress } from './progress.ts';

/**
 * It needs the service `locate-by-gps`, and plans no way round obstacles.
 *
 * @example { go-to-coordinates: 41°45.695'N 123°26.564'E }
 */
export const goToCoordinates = defineSkill({
  name: 'go-to-coordinates',
  summary: 'Steers by compass to a latitude and longitude, and stops there.',
  inputs: {
    to: coordinates.describe('In decimal degrees, or degrees and minutes with or without seconds.'),
    pace,
    tolerance: length.positive().default('1 m').describe('How near is there, by its own estimate.'),
    farthest: length.positive().default('10 km').describe('It refuses a goal further off, which is likely a slip.'),
    longestGap: duration.positive().default('3 min').describe('It fails if it has had no fix for this long.'),
    patience: duration.positive().default('1 min').describe('It fails if it gets no nearer for this long.'),
    silence: duration.positive().default('2 s').describe('It fails if its location gives no sample for this long.'),
  },
  reads: ['location'],
  drives: ['base'],
  run(context) {
    const { inputs, location, base, clock, report } = context;
    const { to, tolerance, farthest, longestGap, patience, silence } = inputs;
    const drive = steadyDrive(context);
    drive({});
    return location.samples$.pipe(
      failWhenSilent('location', clock.scheduler, silence, longestGap),
      map((here) => {
        const { distance, bearing } = geodesicBetween(here, to);
        report('way', { distance, bearing });
        if (distance > farthest)
          throw new Error(`its goal is ${(distance / 1000).toFixed(1)} km away. Check it, or raise "farthest"`);
        if (here.age > longestGap) throw new Error(`it has had no GPS fix for ${longestGap} s`);
        drive(holdBearing(here.heading, bearing, base.spec, inputs.pace));
        return distance;
      }),
      failWithoutProgress(clock.now, patience),
      first((distance) => distance <= tolerance),
    );
  },
});
