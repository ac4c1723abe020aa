import { EMPTY, exhaustMap, filter, map, merge, type Observable, of } from 'rxjs';
import { z } from 'zod';
import { compose, isApart, relativeTo } from '../../algorithms/geometry/pose.ts';
import { createScanMatcher, MATCHERS } from '../../algorithms/scan-matching/matchers.ts';
import { defineService, duration, length, type Pose, type Scan, type SkillContext } from '../../core/index.ts';
import { failWhenSilent } from '../watchdog.ts';
import { findPose, searchInputs } from './find-pose.ts';
import { type Locate, type Located, locateOnMap } from './on-map.ts';
import { resumablePose, startInput } from './resumable-pose.ts';

/** Seconds that a lidar may take to spin up and give its first scan. */
const START_UP = 15;
/** As in AMCL: on a map, it matches a scan after so many metres or radians, or else when it has passed over so many. */
const UPDATE = { distance: 0.08, turn: 0.035, skips: 2 };
/** A robot that stands passes over up to so many scans, while this share of their ranges stays within so many metres. */
const AT_REST = { skips: 29, share: 0.75, metres: 0.05 };

const INPUTS = {
  start: startInput.describe(
    'Where the robot stands at first: roughly, on a map. If left out, it finds itself on a map, and is at the origin without one.',
  ),
  useMap: z.boolean().default(true).describe("Whether it localises on the mission's map, if there is one."),
  ...searchInputs,
  matcher: z
    .enum(MATCHERS)
    .default('surfaces')
    .describe("Ours, or the thesis's segments and key scan, which uses no map."),
  using: z.enum(['both', 'laser', 'encoders']).default('both').describe('Leaves one sensor out, for comparison.'),
  ignoreWithin: length
    .nonnegative()
    .default('30 cm')
    .describe('A nearer return is mostly its own load or a teammate, and is left out.'),
  latency: duration.default(0).describe('How much later than the odometry of the same moment a scan arrives.'),
  silence: duration.positive().default('2 s').describe('It fails if the laser gives no scan for this long.'),
};

type Context = SkillContext<typeof INPUTS, 'laser' | 'odometry', never>;

/**
 * On the mission's `map` it finds itself, and says when it is `lost`. Without a map it makes a local one as it goes, in
 * the frame in which the robot stands at `start`.
 *
 * @example services: [{ laser-localisation: home }]
 */
export const laserLocalisation = defineService({
  name: 'laser-localisation',
  summary:
    "Publishes the pose by matching laser scans to the mission's map, or else to each other, fused with odometry.",
  inputs: INPUTS,
  reads: ['laser', 'odometry'],
  publishes: 'pose',
  whileLost: findPose,
  run(context) {
    const { inputs, floorMap, report } = context;
    const mayUseMap = inputs.useMap && inputs.matcher === 'surfaces' && inputs.using !== 'encoders';
    if (mayUseMap && floorMap.grid) return fuse(context, locateOnMap(context));
    return resumablePose(context, (start) => {
      const matcher = createScanMatcher(inputs.matcher, start);
      const locate: Locate = (scan, odometry) => {
        const pose = matcher.track(scan, odometry);
        report('scan fit', matcher.fit);
        return of(pose);
      };
      return fuse(context, locate, inputs.using === 'encoders' ? start : undefined);
    });
  },
});

/** The pose at the last scan that was matched, and the odometry then. */
interface Fix {
  readonly pose: Located;
  odometryPose: Pose | undefined;
  readonly scan?: Scan;
}

/** Only a pose on a map says whether it is lost. One that is not learns little from a scan at much the same place. */
function isRedundant(fix: Fix | undefined, scan: Scan, odometry: Pose | undefined, skipped: number): boolean {
  if (fix?.pose.lost !== false || !fix.odometryPose || !odometry) return false;
  if (isApart(fix.odometryPose, odometry, UPDATE.distance, UPDATE.turn)) return false;
  if (skipped % (UPDATE.skips + 1) < UPDATE.skips) return true;
  // The wheels do not count a push or a kidnap, but the scan shows it.
  return skipped < AT_REST.skips && !isApart(fix.odometryPose, odometry, 0, 0) && isAlike(scan, fix.scan);
}

function isAlike({ ranges }: Scan, earlier: Scan | undefined): boolean {
  const before = earlier?.ranges ?? [];
  let [compared, same] = [0, 0];
  for (let beam = 0; beam < ranges.length; beam++) {
    const range = ranges[beam] as number;
    if (Number.isFinite(range) || Number.isFinite(before[beam])) compared += 1;
    if (Math.abs(range - (before[beam] as number)) < AT_REST.metres) same += 1;
  }
  return same > AT_REST.share * compared;
}

/** The pose at each scan, carried on by the odometry between them. Without a `start`, there is none until the first. */
function fuse({ inputs, laser, odometry, clock }: Context, locate: Locate, start?: Pose): Observable<Located> {
  const { using, latency, silence } = inputs;
  /** The odometry since the newest sample that a scan could still belong to. */
  const history: { readonly time: number; readonly pose: Pose }[] = [];
  let fix: Fix | undefined = start && { pose: start, odometryPose: undefined };
  let skipped = 0;

  const trimHistory = (): void => {
    while ((history[1]?.time ?? Infinity) <= clock.now() - latency) history.shift();
  };
  const odometry$ = odometry.samples$.pipe(
    map((pose) => {
      history.push({ time: clock.now(), pose });
      trimHistory();
      if (fix) fix.odometryPose ??= pose;
    }),
  );
  const scanned$ = laser.samples$.pipe(
    failWhenSilent('laser', clock.scheduler, silence, Math.max(START_UP, silence)),
    // The scans that come during a search are passed over.
    exhaustMap((scan) => {
      trimHistory();
      const odometryPose = history[0]?.pose;
      skipped = isRedundant(fix, scan, odometryPose, skipped) ? skipped + 1 : 0;
      if (skipped > 0) return of(undefined);
      const minRange = Math.max(scan.minRange, inputs.ignoreWithin);
      return locate({ ...scan, minRange }, odometryPose).pipe(map((pose) => (fix = { pose, odometryPose, scan })));
    }),
  );
  return merge(using === 'laser' ? EMPTY : odometry$, using === 'encoders' ? EMPTY : scanned$).pipe(
    map(() => {
      const now = history.at(-1)?.pose;
      if (!fix?.odometryPose || !now) return fix?.pose;
      return { ...fix.pose, ...compose(fix.pose, relativeTo(fix.odometryPose, now)) };
    }),
    filter((pose) => pose !== undefined),
  );
}
