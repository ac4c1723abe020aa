import { filter, first, map, type Observable, startWith, switchMap, tap, timer } from 'rxjs';
import { z } from 'zod';
import { approach, type Decision, matchFeatures, matchPose, skewOf } from '../../algorithms/control/docking-laws.ts';
import { limit } from '../../algorithms/numbers.ts';
import { intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import {
  angularSpeed,
  defineSkill,
  duration,
  type Exchange,
  exchange,
  frequency,
  length,
  type SkillContext,
  speed,
} from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { pulsedDrive } from '../motion/pulsed-drive.ts';
import { detectorInputs, matching } from './shared-inputs.ts';
import { type MarkerFrame, SIGHT_EVENTS, type SightEvent, trackMarker } from './watch-marker.ts';

/** The stream of messages in which the child tells the mother what it sees. No state depends on it. */
const FEATURES = 'features';

const featuresSchema = z.object({
  u: z.number(),
  slope: z.number(),
  width: z.number(),
  /** Whether the child is matching, and no longer approaching. */
  matching: z.boolean(),
  /** The angle that the mother has yet to turn, clockwise. The published controller gives it only on C3, as zero. */
  skew: z.number().optional(),
});

type Features = z.output<typeof featuresSchema>;

/** The inputs of a skill that calls `steerByMarker`. */
const steering = {
  ...detectorInputs,
  mother: z.string().optional().describe('The robot to tell what it sees, if the dock can turn.'),
};

/** What such a skill says. */
const tellsFeatures = (inputs: Readonly<Record<string, unknown>>): Exchange[] =>
  'mother' in inputs ? [exchange('send', FEATURES, inputs.mother)] : [];

/** Drives by `law` until it is done, and streams the features to the mother. It stands still while it sees nothing. */
function steerByMarker(
  context: SkillContext<typeof steering, 'camera', 'base', SightEvent>,
  { matching }: Pick<Features, 'matching'>,
  law: (seen: NonNullable<MarkerFrame['seen']>) => Decision,
): Observable<unknown> {
  const { inputs, link } = context;
  const drive = pulsedDrive(context);
  return trackMarker(context).pipe(
    first(({ seen }) => {
      if (!seen) {
        drive({});
        return false;
      }
      const { twist, done } = law(seen);
      const { u, slope, width } = seen.detection;
      const measured = inputs.controller === 'filtered' && { skew: skewOf(seen.marker) };
      const features: Features = { u, slope, width, matching, ...measured, ...(matching && done && { skew: 0 }) };
      if (inputs.mother !== undefined) link.send(inputs.mother, FEATURES, features);
      drive(twist);
      return done;
    }),
  );
}

/** The child's `approaching`. It succeeds on C2. @example { skill: approach-dock, with: { pace: 0.1 m/s } } */
export const approachDock = defineSkill({
  name: 'approach-dock',
  summary: "Drives at the dock marker, keeping it in the middle of the picture, as far as the bay's neighbourhood.",
  inputs: {
    ...steering,
    pace: speed.positive().default('0.2 m/s').describe('How fast it drives.'),
    neighbourhood: length.positive().default('75 cm').describe('It ends with the camera this near to the marker.'),
  },
  reads: ['camera'],
  drives: ['base'],
  approaches: true,
  emits: SIGHT_EVENTS,
  check: requireCalibratedCamera,
  talks: tellsFeatures,
  run: (context) => steerByMarker(context, { matching: false }, ({ marker }) => approach(marker, context.inputs)),
});

/** The child's `matching`. It succeeds on C3. @example { skill: match-dock, with: { mother: mother } } */
export const matchDock = defineSkill({
  name: 'match-dock',
  summary: 'Faces the dock marker from close by until the mother has turned her entrance toward it.',
  inputs: { ...steering, ...matching },
  reads: ['camera'],
  drives: ['base'],
  approaches: true,
  emits: SIGHT_EVENTS,
  check: requireCalibratedCamera,
  talks: tellsFeatures,
  run(context) {
    const { inputs, camera } = context;
    return steerByMarker(context, { matching: true }, ({ detection, marker }) =>
      inputs.controller === 'published'
        ? matchFeatures(detection, { ...marker, offCentre: detection.u - intrinsicsOf(camera.spec).u0 }, inputs)
        : matchPose(marker, inputs),
    );
  },
});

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
  approaches: true,
  repeatable: true,
  ends: 'never',
  talks: ({ child }) => [exchange('await', FEATURES, child)],
  run(context) {
    const { inputs, link, clock } = context;
    const drive = pulsedDrive(context);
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
      tap((turn) => drive({ turn })),
    );
  },
});
