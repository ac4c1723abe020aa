import { bufferCount, map, type Observable, takeWhile } from 'rxjs';
import {
  type Approach,
  backOff,
  closeOn,
  meanPose,
  poseByBox,
  stageAt,
  virtualTarget,
} from '../../algorithms/transport/reforming.ts';
import { defineSkill, duration, length, type SkillContext } from '../../core/index.ts';
import { liveSamples } from '../watchdog.ts';
import { formation } from './shared-inputs.ts';

/** It steers by the mean of the last so many readings. */
const READINGS = 4;

const patience = duration.positive().default('1 min').describe('It fails if it is not there in this time.');

function track(
  approach: Approach,
  context: SkillContext<{ patience: typeof patience }, 'tracker', 'base'>,
): Observable<unknown> {
  const { inputs, tracker, base, clock } = context;
  const began = clock.now();
  return liveSamples('tracker', tracker, clock).pipe(
    map(poseByBox),
    bufferCount(READINGS, 1),
    map((poses) => {
      if (clock.now() - began > inputs.patience)
        throw new Error(`it has not reached its target by the box in ${inputs.patience} s`);
      const twist = approach(meanPose(poses));
      base.drive(twist ?? {});
      return twist;
    }),
    takeWhile(Boolean),
  );
}

/** The first virtual target. @example { back-from-box: 70 cm } */
export const backFromBox = defineSkill({
  name: 'back-from-box',
  summary: 'Backs straight away from the box, so that it can turn without striking it.',
  inputs: { distance: length.positive().default('70 cm').describe('How far.'), patience },
  reads: ['tracker'],
  drives: ['base'],
  run: (context) => track(backOff(context.inputs.distance, context.base.spec.topSpeed), context),
});

/** The second virtual target. @example { stage-behind-box: left } */
export const stageBehindBox = defineSkill({
  name: 'stage-behind-box',
  summary: 'Drives to the point straight behind its pushing place, and faces the box.',
  inputs: { ...formation, behind: length.positive().default('35 cm').describe('How far behind that place.'), patience },
  reads: ['tracker'],
  drives: ['base'],
  run(context) {
    const { inputs, base } = context;
    return track(stageAt(virtualTarget(inputs, inputs.behind), base.spec.topSpeed), context);
  },
});

/** The third virtual target. @example { close-on-box: left } */
export const closeOnBox = defineSkill({
  name: 'close-on-box',
  summary: 'Drives up to its pushing place, until it touches the box.',
  inputs: { ...formation, patience },
  reads: ['tracker'],
  drives: ['base'],
  run(context) {
    const { inputs, base } = context;
    return track(closeOn(virtualTarget(inputs), base.spec.topSpeed), context);
  },
});
