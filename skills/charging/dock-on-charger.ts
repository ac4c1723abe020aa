import { firstValueFrom } from 'rxjs';
import { z } from 'zod';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import { compose, isApart } from '../../algorithms/geometry/pose.ts';
import { defineSkill, type Pose, resolveSpot, TaskFailure } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { navigateTo } from '../navigation/navigate-to.ts';
import { failWhenSilent, firstPose } from '../watchdog.ts';
import { ChargerApproach, type Context, INPUTS, seeingEnd } from './charger-approach.ts';
import { undockFromCharger } from './undock-from-charger.ts';

/** Seconds that a sensor may take to give its first sample. */
const START_UP = 10;
/** Metres and radians from the docked pose, within which a robot leaves straight before it does anything else. */
const [CLOSE, ALIGNED] = [0.2, toRadians(20)];

/**
 * It reads the tag from `find-tags`. A robot whose camera is not at the end that docks lines up by the tag, turns round,
 * and covers the last stretch by odometry. A robot that is charging already stays where it is.
 *
 * @example { dock-on-charger: { tag: 7, distance: 40 cm, at: charger } }
 */
export const dockOnCharger = defineSkill({
  name: 'dock-on-charger',
  summary:
    'Drives onto a charger by its tag, checks that the battery charges, and otherwise backs out and tries again.',
  inputs: INPUTS,
  outputs: { tries: z.int().describe('How often it ran in.') },
  reads: ['tags', 'camera', 'odometry', 'battery'],
  mayRead: ['pose'],
  drives: ['base'],
  repeatable: true,
  ends: 'later',
  check({ inputs, camera, pose }) {
    requireCalibratedCamera({ camera });
    if (camera.spec.arm !== undefined || Math.abs(Math.sin(camera.spec.facing ?? 0)) > Math.sin(ALIGNED))
      throw new Error('its camera must be on the body, and look ahead or astern');
    if (inputs.at !== undefined && !pose)
      throw new Error('it has no pose to find "at" by. Add a localiser, or remove "at"');
  },
  async run(context) {
    const { inputs, battery, clock, checkpoint, signal, log } = context;
    let approach: ChargerApproach | undefined;
    let isClose = checkpoint.recall<boolean>() ?? false;
    checkpoint.keep(() => approach?.isClose ?? isClose);
    const sample$ = battery.samples$.pipe(failWhenSilent('battery', clock.scheduler, START_UP));
    if ((await firstValueFrom(sample$)).charging) return { tries: 0 };

    const docked = dockedPose(context);
    if (docked && context.pose) {
      const here = await firstValueFrom(firstPose({ pose: context.pose, clock }, START_UP));
      isClose = !isApart(here, docked, CLOSE, ALIGNED);
    }
    if (isClose) await context.run(undockFromCharger, { backward: inputs.backward, pace: inputs.pace });
    isClose = false;
    if (docked) await context.run(navigateTo, { to: stagingPose(context, docked) });

    approach = new ChargerApproach(context);
    for (let tries = 1; ; tries++) {
      try {
        await approach.dock();
        return { tries };
      } catch (error) {
        if (signal.aborted) throw error;
        const reason = error instanceof TaskFailure ? error.reason : (error as Error).message;
        if (approach.isClose) await approach.backOut();
        if (tries > inputs.retries) throw new Error(tries > 1 ? `${reason}, in the last of ${tries} tries` : reason);
        log(`It tries again, as ${reason}`);
      }
    }
  },
});

function dockedPose({ inputs, place }: Context): Pose | undefined {
  if (inputs.at === undefined) return undefined;
  const { x, y, heading } = resolveSpot(inputs.at, place);
  if (heading === undefined) throw new Error('"at" has no heading. Give it that of the docked robot');
  return { x, y, heading };
}

/** Straight out from the charger, with the camera toward it. */
function stagingPose(context: Context, docked: Pose): Pose {
  const { backward, staging } = context.inputs;
  const end = backward ? -1 : 1;
  return compose(docked, { x: -end * staging, y: 0, heading: end === seeingEnd(context) ? 0 : Math.PI });
}
