import { filter, first, firstValueFrom, map, max, switchMap, take, tap, timer } from 'rxjs';
import { z } from 'zod';
import { followCentreLine } from '../../algorithms/control/docking-laws.ts';
import {
  type Course,
  type CourseEstimate,
  CourseTracker,
  courseFrom,
  expectedMarker,
} from '../../algorithms/estimation/course-filter.ts';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import { shiftBetween } from '../../algorithms/vision/marker-geometry.ts';
import { angle, defineSkill, length, type Pose, type SkillContext, speed } from '../../core/index.ts';
import { course, detectorInputs, marker, mostShift, settle } from './shared-inputs.ts';
import { type MarkerFrame, SIGHT_EVENTS, type SightEvent, trackMarker } from './watch-marker.ts';

const inputs = {
  ...detectorInputs,
  settle,
  mostShift,
  pace: speed.positive().default('0.8 cm/s').describe("The longer it creeps, the better it learns the tracks' bias."),
  backingPace: speed.positive().default('8 cm/s').describe('How fast it backs off, if it starts too near.'),
  runUp: length.positive().default('59 cm').describe('The least range from the camera at which the creep begins.'),
  nearest: length.positive().default('35.5 cm').describe('The least range at which the marker is in the picture.'),
  offsetTolerance: length.positive().default('2 mm').describe('How far off the centre line it may end.'),
  headingTolerance: angle.positive().default('0.5 deg').describe('How far askew it may end.'),
  edgeError: z.number().positive().default(0.2).describe('The standard deviation of an edge, in pixels.'),
};

type Context = SkillContext<typeof inputs, 'camera', 'base', SightEvent | 'out-of-line'>;
type CourseState = CourseEstimate['mean'];

interface Ending {
  readonly course: Course;
  readonly marker: Pose;
}

/** The published controller does not steer here, so it only refuses what is plainly off. Metres and radians. */
const PLAINLY_OFF = { offsetTolerance: 0.03, headingTolerance: 0.06 };
/** It takes the longest of this many ranges, since chance pixels can widen the marker but not narrow it. */
const RANGINGS = 5;
/** A marker whose centre is above this row is about to leave the image. A high one does before `nearest`. */
const TOP_ROW = 14;

/**
 * The last stretch on which the marker can be seen. It ends at rest, with the course that `drive-blind` starts from.
 * If the marker jumps, or it ends askew, it emits `out-of-line`, and fails if no machine halts it.
 * The published controller does not move: it reads off the distance, and takes itself to be on the centre line.
 *
 * @example { skill: close-on-dock, retry: 3 }
 */
export const closeOnDock = defineSkill({
  name: 'close-on-dock',
  summary: "Creeps onto a still dock's centre line by sight, learning its camera's yaw and its tracks' bias.",
  inputs,
  outputs: { course, marker },
  reads: ['camera'],
  drives: ['base'],
  emits: [...SIGHT_EVENTS, 'out-of-line'],
  async run(context) {
    await watchFor(context, context.inputs.settle);
    return context.inputs.controller === 'published' ? readDistance(context) : creep(context);
  },
});

function watchFor(context: Context, seconds: number): Promise<unknown> {
  const until = context.clock.now() + seconds;
  return firstValueFrom(trackMarker(context).pipe(first(({ time }) => time >= until)));
}

async function readDistance(context: Context): Promise<Ending> {
  const markers$ = trackMarker(context).pipe(
    map(({ seen }) => seen?.marker),
    filter(Boolean),
  );
  const marker = await firstValueFrom(
    markers$.pipe(
      take(RANGINGS),
      max((a, b) => a.x - b.x),
    ),
  );
  const seen = courseFrom(marker, context.camera.spec);
  requireLinedUp(context, seen, PLAINLY_OFF);
  return { course: { ...seen, y: 0, heading: 0 }, marker };
}

async function creep(context: Context): Promise<Ending> {
  const { inputs, camera, base, clock, report } = context;
  const tracker = new CourseTracker(clock.now(), { ...inputs, camera: camera.spec, base: base.spec });
  const rangeOf = ({ x }: Course): number => -x - camera.spec.at.x;

  const drive = (pace: number, until: (estimate: CourseState, frame: MarkerFrame) => boolean): Promise<CourseState> =>
    firstValueFrom(
      trackMarker(context).pipe(
        map((frame) => {
          const { time, seen } = frame;
          // A cut marker looks too far away.
          if (seen?.detection.cut) outOfLine(context, 'the marker runs off the side of the picture');
          if (tracker.see(time, seen?.marker) > inputs.mostShift) outOfLine(context, 'the marker has jumped');
          const { estimate } = tracker;
          if (!estimate) return undefined;
          report('course', estimate);
          if (until(estimate, frame)) return estimate;
          const twist = pace === 0 ? {} : followCentreLine(estimate, pace);
          base.drive(twist);
          tracker.command(clock.now(), twist);
          return undefined;
        }),
        first(Boolean),
      ),
    );

  await drive(-inputs.backingPace, (estimate) => rangeOf(estimate) >= inputs.runUp);
  await drive(
    inputs.pace,
    (estimate, { seen }) => rangeOf(estimate) <= inputs.nearest || (seen?.detection.v ?? TOP_ROW) < TOP_ROW,
  );
  const atRest = clock.now() + camera.spec.period + inputs.settle;
  const ended = await drive(0, (_, { time }) => time >= atRest);
  requireLinedUp(context, ended, inputs);
  return { course: ended, marker: expectedMarker(ended, camera.spec) };
}

function requireLinedUp(context: Context, { y, heading }: Course, tolerances: typeof PLAINLY_OFF): void {
  if (Math.abs(y) < tolerances.offsetTolerance && Math.abs(heading) < tolerances.headingTolerance) return;
  const [millimetres, degrees] = [y * 1000, toDegrees(heading)].map((value) => Math.abs(value).toFixed(1));
  outOfLine(context, `it is ${millimetres} mm off the centre line and ${degrees} deg askew`);
}

function outOfLine({ log, emit }: Context, reason: string): never {
  log(reason);
  emit('out-of-line');
  throw new Error(reason);
}

/** Metres. Whole pixels place the marker this roughly. */
const PUBLISHED_MOST_SHIFT = 0.02;

/**
 * If the marker has moved, it emits `out-of-line`, and fails if no machine halts it.
 *
 * @example { skill: check-dock, with: { marker: $marker } }
 */
export const checkDock = defineSkill({
  name: 'check-dock',
  summary: 'Waits for both robots to be at rest, and checks that the dock marker is where it was.',
  inputs: { ...detectorInputs, marker, mostShift, settle },
  reads: ['camera'],
  emits: [...SIGHT_EVENTS, 'out-of-line'],
  ends: 'later',
  run(context) {
    const { inputs, clock, emit } = context;
    return timer(inputs.settle * 1000, clock.scheduler).pipe(
      switchMap(() => trackMarker(context)),
      map(({ seen }) => seen?.marker),
      first(Boolean),
      tap((now) => {
        const shift = shiftBetween(now, inputs.marker);
        if (shift <= (inputs.controller === 'published' ? PUBLISHED_MOST_SHIFT : inputs.mostShift)) return;
        emit('out-of-line');
        throw new Error(`the marker has moved by ${(shift * 1000).toFixed(1)} mm`);
      }),
    );
  },
});
