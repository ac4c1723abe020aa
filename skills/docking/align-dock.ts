import { filter, map, startWith, switchMap, tap, timer } from 'rxjs';
import { z } from 'zod';
import { limit } from '../../algorithms/numbers.ts';
import { angularSpeed, defineSkill, duration, exchange, frequency } from '../../core/index.ts';
import { FEATURES, type Features, featuresSchema } from './steer-by-marker.ts';

/** The mother's `aligning`. @example invoke: { src: 'align-dock', input: { child: 'scout' } } */
export const alignDock = defineSkill({
  name: 'align-dock',
  summary: 'Turns the entrance toward a child by what the child says it sees, until it is halted.',
  inputs: {
    child: z.string().describe('The robot whose features it follows.'),
    gain: frequency.default('0.9 Hz').describe('Filtered: the turn rate for each unit of skew.'),
    topRate: angularSpeed.positive().default('20 deg/s').describe('Filtered: the fastest that it turns.'),
    approachRate: angularSpeed.positive().default('8 deg/s').describe('Published: while the child approaches.'),
    matchRate: angularSpeed.positive().default('1.5 deg/s').describe('Published: while the child matches.'),
    freshFor: duration.positive().default('0.4 s').describe('It stands still when the features are older.'),
  },
  drives: ['base'],
  repeatable: true,
  talks: ({ child }) => [exchange('await', FEATURES, child)],
  run({ inputs, base, link, clock }) {
    const turnFor = ({ skew, slope, matching }: Features): number =>
      skew === undefined
        ? -Math.sign(slope) * (matching ? inputs.matchRate : inputs.approachRate)
        : -limit(inputs.gain * skew, inputs.topRate);
    const stale$ = timer(inputs.freshFor * 1000, clock.scheduler).pipe(map(() => 0));
    return link.messages(FEATURES).pipe(
      filter(({ from }) => from === inputs.child),
      map(({ data }) => featuresSchema.safeParse(data).data),
      filter((features) => features !== undefined),
      switchMap((features) => stale$.pipe(startWith(turnFor(features)))),
      tap((turn) => base.drive({ turn })),
    );
  },
});
