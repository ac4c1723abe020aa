import { filter, first, firstValueFrom, tap } from 'rxjs';
import { type Side, sidle, skewOf, trackBearing } from '../../algorithms/control/docking-laws.ts';
import { courseFrom } from '../../algorithms/estimation/course.ts';
import { limit } from '../../algorithms/numbers.ts';
import {
  angularSpeed,
  defineSkill,
  length,
  type Pose,
  type SkillContext,
  speed,
  type Twist,
} from '../../core/index.ts';
import { centrePan, PanServo } from '../motion/pan-servo.ts';
import { pulsedDrive } from '../motion/pulsed-drive.ts';
import { detectorInputs, standoff } from './shared-inputs.ts';
import { SIGHT_EVENTS, type SightEvent, trackMarker } from './watch-marker.ts';

const inputs = {
  ...detectorInputs,
  standoff,
  pace: speed.positive().default('0.1 m/s').describe('How fast it drives across.'),
  panRate: angularSpeed
    .positive()
    .default('40 deg/s')
    .describe('How fast the camera and the body turn against each other.'),
  tolerance: length.positive().default('3 cm').describe('It does nothing if it is this near to the normal.'),
};

type Context = SkillContext<typeof inputs, 'camera', 'base' | 'servo', SightEvent>;

/** Metres short of the normal at which it stops, to coast the rest. */
const COAST = 0.003;

/**
 * Ours ends with the robot's centre on the normal. The published one ends when `u_h` is centred, which puts the camera there.
 *
 * @example { skill: sidle-to-dock, with: { pace: 5 cm/s } }
 */
export const sidleToDock = defineSkill({
  name: 'sidle-to-dock',
  summary: "Pans its camera sideways, drives across to a fixed dock's entrance normal, and faces the marker again.",
  inputs,
  reads: ['camera'],
  drives: ['base', 'servo'],
  approaches: true,
  emits: SIGHT_EVENTS,
  async run(context) {
    const { inputs, camera, servo, clock, report } = context;
    const drive = pulsedDrive(context);
    const pan = new PanServo(servo, clock);

    /** Drives by each sighting until `law` gives no twist. `offset` is how far the robot is to the left of the normal. */
    const steer = (law: (marker: Pose, offset: number) => Twist | undefined): Promise<unknown> =>
      firstValueFrom(
        trackMarker(context).pipe(
          // A wind-down follows only a halt, and the search that follows a failure needs the camera straight too.
          tap({ error: () => servo.turnTo(0) }),
          filter(({ time }) => pan.angleAt(time) !== undefined),
          first(({ time, seen }) => {
            if (!seen) {
              drive({});
              return false;
            }
            const { marker } = seen;
            const facing = camera.spec.facing + (pan.angleAt(time) ?? 0);
            const offset =
              inputs.controller === 'published'
                ? Math.hypot(marker.x, marker.y) * Math.sin(skewOf(marker))
                : courseFrom(marker, { ...camera.spec, facing }).y;
            report('offset', offset);
            const twist = law(marker, offset);
            drive(twist ?? {});
            return !twist;
          }),
        ),
      );

    let side: Side | undefined;
    await steer((_, offset) => {
      if (Math.abs(offset) > inputs.tolerance) side = offset > 0 ? 1 : -1;
      return undefined;
    });
    if (side) await cross(context, pan, side, steer);
  },
  windDown: centrePan,
});

async function cross(
  { inputs, camera, servo }: Context,
  pan: PanServo,
  side: Side,
  steer: (law: (marker: Pose, offset: number) => Twist | undefined) => Promise<unknown>,
): Promise<void> {
  const sideways = (side * Math.PI) / 2;
  if (sideways < servo.spec.min || sideways > servo.spec.max)
    throw new Error(`its servo cannot pan 90 deg to the ${side > 0 ? 'left' : 'right'}`);
  const { period } = camera.spec;
  const swing = (goal: number) =>
    steer((marker) => {
      const step = limit(goal - pan.goal, inputs.panRate * period);
      if (Math.abs(step) < 1e-9) return undefined;
      pan.turnTo(pan.goal + step);
      return { turn: trackBearing(marker) - step / period };
    });

  await swing(sideways);
  await steer((marker, offset) => (side * offset > COAST ? sidle(marker, side, side * offset, inputs) : undefined));
  await swing(0);
}
