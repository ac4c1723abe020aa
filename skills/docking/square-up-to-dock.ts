import { first, firstValueFrom, map } from 'rxjs';
import { approach, matchFeatures, matchPose, reverseToNormal } from '../../algorithms/control/docking-laws.ts';
import { intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import { angle, angularSpeed, defineSkill, type Twist } from '../../core/index.ts';
import { pulsedDrive } from '../motion/pulsed-drive.ts';
import { detectorInputs, matching, settle } from './shared-inputs.ts';
import { SIGHT_EVENTS, trackMarker } from './watch-marker.ts';

/** It has done all that it can from one place when it drives slower than this, in metres a second. */
const STANDING = 0.02;

/** It succeeds on C3. @example { skill: square-up-to-dock, with: { controller: published } } */
export const squareUpToDock = defineSkill({
  name: 'square-up-to-dock',
  summary: 'Faces a fixed dock from close by and, while it is off the normal, reverses toward that and looks again.',
  inputs: {
    ...detectorInputs,
    ...matching,
    angleTolerance: angle.positive().default('1.5 deg').describe('Filtered: how far askew still counts as lined up.'),
    rate: angularSpeed.positive().default('40 deg/s').describe('How fast it turns its tail toward the normal.'),
    settle,
  },
  reads: ['camera'],
  drives: ['base'],
  approaches: true,
  emits: SIGHT_EVENTS,
  async run(context) {
    const { inputs, camera, clock } = context;
    const drive = pulsedDrive(context);
    const { u0 } = intrinsicsOf(camera.spec);

    /** Faces the marker, and gives it if the child is then off the normal. */
    const face$ = trackMarker(context).pipe(
      map(({ seen }) => {
        if (!seen) {
          drive({});
          return undefined;
        }
        const { detection, marker } = seen;
        const offCentre = detection.u - u0;
        // From farther off, whole pixels give so rough a slope that each correction would call for another.
        const closing = approach(marker, { pace: inputs.creep, neighbourhood: inputs.standoff });
        const { twist, done } =
          inputs.controller === 'filtered'
            ? matchPose(marker, inputs)
            : closing.done
              ? matchFeatures(detection, { ...marker, offCentre }, inputs)
              : closing;
        drive(twist);
        const isStanding = Math.abs(offCentre) < inputs.centreTolerance && Math.abs(twist.forward ?? 0) < STANDING;
        return done || isStanding ? { marker, done } : undefined;
      }),
      first(Boolean),
    );
    const hold = (twist: Twist, seconds: number) => {
      drive(twist);
      return clock.sleep(seconds);
    };
    const turnBy = (turn: number) => hold({ turn: Math.sign(turn) * inputs.rate }, Math.abs(turn) / inputs.rate);

    for (let faced = await firstValueFrom(face$); !faced.done; faced = await firstValueFrom(face$)) {
      const { turn, distance } = reverseToNormal(faced.marker);
      await turnBy(turn);
      await hold({ forward: -inputs.creep }, distance / inputs.creep);
      await turnBy(faced.marker.heading - turn);
      await hold({}, inputs.settle);
    }
  },
});
