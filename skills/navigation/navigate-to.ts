import { switchMap } from 'rxjs';
import { z } from 'zod';
import { defineSkill } from '../../core/index.ts';
import { requireSwitch } from '../peripherals/await-switch.ts';
import { firstPose } from '../watchdog.ts';
import { INPUTS } from './inputs.ts';
import { Navigation } from './navigation.ts';
import { START_UP } from './senses.ts';
import { SharedWay } from './shared-way.ts';

/**
 * It plans on the mission's `map`, or else on open floor. It finds what the map lacks by a stall, and by a bumper, a
 * lidar and a service that publishes `obstacles`, if the robot has those. It takes the mission's `shared` things that lie
 * on its way.
 *
 * @example { navigate-to: { to: shed, pace: 0.5 m/s } }
 */
export const navigateTo = defineSkill({
  name: 'navigate-to',
  summary:
    'Plans a way to a place and follows it. When it is blocked, it marks the obstacle, backs off and plans again.',
  inputs: INPUTS,
  outputs: { detours: z.int().describe('How often it was blocked.') },
  reads: ['pose'],
  mayRead: ['switches', 'laser', 'obstacles', 'movers'],
  drives: ['base'],
  check({ inputs, switches }) {
    for (const name of inputs.bumpers ?? []) requireSwitch(name, switches?.fields);
  },
  run: (context) =>
    firstPose(context, Math.max(START_UP, context.inputs.silence)).pipe(
      switchMap((start) => {
        const navigation = new Navigation(context, start);
        const way = context.shared && new SharedWay(context, context.shared, navigation);
        return navigation.run(way?.travel() ?? navigation.driveTo(navigation.goal));
      }),
    ),
});
