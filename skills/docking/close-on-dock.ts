import { z } from 'zod';
import { type Course, courseFrom } from '../../algorithms/estimation/course.ts';
import { toDegrees } from '../../algorithms/geometry/angles.ts';
import { ORIGIN } from '../../algorithms/geometry/pose.ts';
import { angle, defineSkill, length, type Pose, type SkillContext, speed } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { backOff, CLEAR_VIEW } from './back-off-dock.ts';
import { Creep, UnreliableEstimate } from './creep.ts';
import { course, creepPace, detectorInputs, edges, marker, mostShift, settle } from './shared-inputs.ts';
import { outOfLine, SIGHT_EVENTS, type SightEvent, sightingAtRest } from './watch-marker.ts';

const inputs = {
  ...detectorInputs,
  settle,
  mostShift,
  pace: creepPace.describe('It must be above the dead band, and should be the pace of the blind drive.'),
  backingPace: speed.positive().default('8 cm/s').describe('How fast it backs off, to start or to try again.'),
  runUp: length.positive().default('75 cm').describe('The least range from the camera at which the creep begins.'),
  passes: z
    .int()
    .min(1)
    .default(1)
    .describe('Filtered: how often it creeps up. More passes make up for a short run-up.'),
  nearest: length
    .positive()
    .default('29 cm')
    .describe('The range at which it ends. The nose must stay clear of a raised platform.'),
  offsetTolerance: length
    .positive()
    .default('2 mm')
    .describe('How far off the centre line it may end, and how uncertain that may be at the entrance.'),
  headingTolerance: angle.positive().default('1 deg').describe('How far askew it may end.'),
  edgeError: z.number().positive().default(0.2).describe('The standard deviation of an edge, in pixels.'),
};

type Context = SkillContext<typeof inputs, 'camera', 'base', SightEvent | 'out-of-line'>;

/** The published controller does not steer here, so it only refuses what is plainly off. Metres and radians. */
const PLAINLY_OFF = { offsetTolerance: 0.03, headingTolerance: 0.06 };
/** Metres. After C3, the whole marker stays in view for so long. */
const TIMED_STRETCH = 0.06;

/**
 * The last stretch on which the marker can be seen. It ends at rest, with the course that `drive-blind` starts from.
 * If it is unsure, it backs off until the whole marker is in view, emits `out-of-line` or `marker-lost`, and fails if
 * no machine halts it. The published controller only measures its distance and speed, and takes itself to be on the centre line.
 *
 * @example { skill: close-on-dock, retry: 3 }
 */
export const closeOnDock = defineSkill({
  name: 'close-on-dock',
  summary: "Creeps onto a still dock's centre line by sight, and calibrates its camera and its tracks on the way.",
  inputs,
  outputs: { course, marker, edges },
  reads: ['camera'],
  drives: ['base'],
  approaches: true,
  emits: [...SIGHT_EVENTS, 'out-of-line'],
  check: requireCalibratedCamera,
  async run(context) {
    return context.inputs.controller === 'published' ? driveStraight(context) : creepIn(context);
  },
});

async function creepIn(context: Context) {
  const { inputs } = context;
  await backOff(context, { pace: inputs.backingPace, range: inputs.runUp, blindFor: 0 });
  const creep = await Creep.begin(context);
  try {
    await creep.lookAround();
    for (let pass = 1; pass < inputs.passes; pass++) {
      await creep.driveIn();
      await creep.backUp(inputs.runUp, inputs.backingPace);
    }
    const ending = await creep.driveIn();
    const fault = misalignment(ending.course, inputs);
    if (fault) throw new UnreliableEstimate(fault);
    return ending;
  } catch (error) {
    if (!(error instanceof UnreliableEstimate)) throw error;
    await backOff(context, { pace: inputs.backingPace, range: CLEAR_VIEW, blindFor: CLEAR_VIEW - creep.range });
    return outOfLine(context, error.message);
  }
}

/** The thesis's child drives straight until it is told to stop. This one stops by itself, so it first times its speed. */
async function driveStraight(context: Context): Promise<{ course: Course; marker: Pose }> {
  const { inputs, camera, base, clock } = context;
  const look = async (controller: typeof inputs.controller, settle: number): Promise<Pose> =>
    (await sightingAtRest({ ...context, inputs: { ...inputs, controller, settle } })).marker;

  const fault = misalignment(courseFrom(await look('published', inputs.settle), camera.spec), PLAINLY_OFF);
  if (fault) outOfLine(context, fault);
  const before = await look('filtered', 0);
  base.drive({ forward: inputs.pace });
  await clock.sleep(TIMED_STRETCH / inputs.pace);
  base.drive({});
  const after = await look('filtered', inputs.settle);
  const course = {
    ...ORIGIN,
    x: -after.x - camera.spec.at.x,
    veer: 0,
    overrun: (before.x - after.x) / TIMED_STRETCH - 1,
  };
  return { course, marker: await look('published', 0) };
}

function misalignment({ y, heading }: Course, tolerances: typeof PLAINLY_OFF): string | undefined {
  if (Math.abs(y) < tolerances.offsetTolerance && Math.abs(heading) < tolerances.headingTolerance) return undefined;
  const [millimetres, degrees] = [y * 1000, toDegrees(heading)].map((value) => Math.abs(value).toFixed(1));
  return `it is ${millimetres} mm off the centre line and ${degrees} deg askew`;
}
