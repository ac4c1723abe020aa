import { concat, filter, map, type Observable, of, takeUntil, tap } from 'rxjs';
import { z } from 'zod';
import { Guide, type Observation } from '../../algorithms/control/guide.ts';
import {
  findStrips,
  locateChild,
  type Strip,
  type Strips,
  stripFeatures,
} from '../../algorithms/vision/colour-strips.ts';
import {
  defineSkill,
  exchange,
  type Frame,
  length,
  type Mark,
  type SkillContext,
  speed,
  type Twist,
} from '../../core/index.ts';
import { requireSwitch, switchIs } from '../peripherals/await-switch.ts';
import { STEERING } from '../team/obey-steering.ts';
import { liveFrames } from '../watchdog.ts';

const inputs = {
  child: z.string().describe('The robot that runs obey-steering.'),
  controller: z.enum(['calibrated', 'published']).default('calibrated').describe('Ours, or the one in the thesis.'),
  platformSwitch: z.string().default('platform').describe('The switch that the child closes as it arrives.'),
  pace: speed.positive().default('5 cm/s').describe('How fast the child drives.'),
  blindPace: speed.positive().default('2 cm/s').describe('How fast it drives once it passes under the picture.'),
  stripLength: length.positive().default('6 cm').describe("Calibrated: the length of the child's front strip."),
  stripHeight: length.default('8 cm').describe('Calibrated: how high the boundary of its colours is.'),
  stripAhead: length.default('11.5 cm').describe("Calibrated: how far it is ahead of the child's centre."),
};

type Context = SkillContext<typeof inputs, 'camera' | 'switches', never>;

/** A strip below this share of the image's height is about to leave it. */
const BOTTOM = 0.88;

/** The camera must look out along the platform's centre line. @example { guide-child: manipulator } */
export const guideChild = defineSkill({
  name: 'guide-child',
  summary: "Steers a child over the link, by its colour strips, until it closes the platform's switch.",
  inputs,
  reads: ['camera', 'switches'],
  talks: ({ child }) => [exchange('send', STEERING, child)],
  check: ({ inputs, switches }) => requireSwitch(inputs.platformSwitch, switches.fields),
  run(context): Observable<unknown> {
    const { inputs, switches, link, report } = context;
    const bySight$ = steering(context).pipe(takeUntil(switchIs(switches, inputs.platformSwitch, true)));
    return concat(bySight$, of<Twist>({})).pipe(
      tap((twist: Twist) => {
        link.send(inputs.child, STEERING, twist);
        report('steering', twist);
      }),
    );
  },
});

function steering(context: Context): Observable<Twist> {
  const { inputs, camera, clock, report } = context;
  const began = clock.now();
  const guide = new Guide(began, inputs);
  const locate = (front: Strip) => locateChild(front, camera.spec, inputs);
  const isCalibrated = inputs.controller === 'calibrated';
  let strips: Strips | undefined;

  const observe = (frame: Frame): Observation | undefined => {
    strips = findStrips(frame, { near: strips?.front, accept: (front) => !isCalibrated || Boolean(locate(front)) });
    if (!strips) return undefined;
    const { front, side } = strips;
    const features = stripFeatures(strips, frame.width);
    const pose = isCalibrated ? locate(front) : undefined;
    const marks = [markOf(front, 'front'), ...(side ? [markOf(side, 'side')] : [])];
    report('strips', { ...features, time: frame.time, marks });
    if (pose) report('child', pose);
    return { ...features, pose, near: Math.max(front.left.v, front.right.v) > BOTTOM * frame.height };
  };
  return liveFrames(context).pipe(
    filter(({ time }) => time >= began),
    map((frame) => guide.steer(frame.time, observe(frame))),
  );
}

const markOf = ({ left, right }: Strip, label: string): Mark => ({ shape: 'line', through: [left, right], label });
