import {
  defer,
  filter,
  first,
  ignoreElements,
  map,
  merge,
  type Observable,
  repeat,
  switchMap,
  take,
  tap,
  timer,
} from 'rxjs';
import { z } from 'zod';
import { canPark, Guide, type Observation } from '../../algorithms/control/guide.ts';
import { ChildTracker, couldBeChild } from '../../algorithms/estimation/child-tracker.ts';
import type { Course } from '../../algorithms/estimation/course.ts';
import { ORIGIN } from '../../algorithms/geometry/pose.ts';
import { findStrips, isFramed, type Strip, type Strips, stripFeatures } from '../../algorithms/vision/colour-strips.ts';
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
import { failAfter } from '../watchdog.ts';
import { course } from './shared-inputs.ts';
import { framesOrSilence } from './watch-marker.ts';

const inputs = {
  child: z.string().describe('The robot that runs obey-steering.'),
  controller: z.enum(['calibrated', 'published']).default('calibrated').describe('Ours, or the one in the thesis.'),
  platformSwitch: z.string().default('platform').describe('The switch that the child closes as it arrives.'),
  pace: speed.positive().default('5 cm/s').describe('How fast the child drives.'),
  blindPace: speed.positive().default('2 cm/s').describe('How fast it drives once it passes under the picture.'),
  stripLength: length.positive().default('6 cm').describe("Calibrated: the length of each of the child's strips."),
  stripHeight: length.default('8 cm').describe('Calibrated: how high the boundary of their colours is.'),
  stripAhead: length.default('11.5 cm').describe("Calibrated: how far the front strip is ahead of the child's centre."),
};

type Context = SkillContext<typeof inputs, 'camera' | 'switches', never>;

/** Below these shares of the image's height, a strip is about to leave it, and too near its edge to be measured. */
const [NEAR, BOTTOM] = [0.85, 0.94];
/** Seconds in which a child backs off the platform's switch. */
const CLEARING = 5;

/**
 * The camera must look out along the platform's centre line. A child that is on the switch already or closes it out of line,
 * is backed off and brought in again. Its `course` starts where the child closed the switch.
 *
 * @example { guide-child: manipulator }
 */
export const guideChild = defineSkill({
  name: 'guide-child',
  summary: "Steers a child over the link, by its colour strips, until it closes the platform's switch.",
  inputs,
  outputs: { course },
  reads: ['camera', 'switches'],
  talks: ({ child }) => [exchange('send', STEERING, child)],
  check: ({ inputs, switches }) => requireSwitch(inputs.platformSwitch, switches.fields),
  run: (context) => attempt(context).pipe(repeat(), first(Boolean)),
});

/** Brings the child onto the switch once. Gives nothing if it may not park as it stands. */
function attempt(context: Context): Observable<{ course: Course } | undefined> {
  const { inputs, camera, switches, link, clock, report, log } = context;
  const send = (twist: Twist): void => {
    link.send(inputs.child, STEERING, twist);
    report('steering', twist);
  };
  const steerUntil = (closed: boolean, twists$: Observable<Twist>) =>
    merge(switchIs(switches, inputs.platformSwitch, closed), twists$.pipe(tap(send), ignoreElements())).pipe(take(1));

  const period = camera.spec.period * 1000;
  const backing$ = timer(period, period, clock.scheduler).pipe(map(() => ({ forward: -inputs.pace })));
  const taken = `something other than ${inputs.child} holds the switch "${inputs.platformSwitch}" closed`;
  return defer(() => failAfter(steerUntil(false, backing$), clock, CLEARING, taken)).pipe(
    switchMap(() => {
      const [pilot, began] = [new Pilot(context), clock.now()];
      const twists$ = framesOrSilence(context).pipe(
        filter((frame) => !frame || frame.time >= began),
        map((frame) => pilot.steer(frame)),
      );
      return steerUntil(true, twists$).pipe(map(() => pilot.course));
    }),
    map((course) => {
      send({});
      if (inputs.controller === 'published' || (course && canPark(course)))
        return { course: { ...ORIGIN, veer: 0, overrun: course?.overrun ?? 0 } };
      log(`${inputs.child} may be out of line, so it tries again`);
      return undefined;
    }),
  );
}

/** Finds the child in each image, tracks it, and decides its next command. */
class Pilot {
  readonly #context: Context;
  readonly #guide: Guide;
  #tracker: ChildTracker | undefined;
  #strips: Strips | undefined;

  constructor(context: Context) {
    this.#context = context;
    this.#guide = new Guide(context.clock.now(), context.inputs);
  }

  /** Nothing, while the child is lost or with the published controller. */
  get course(): Course | undefined {
    return this.#tracker?.course;
  }

  /** The child stands while the camera is silent. */
  steer(frame: Frame | undefined): Twist {
    const twist = frame ? this.#guide.steer(frame.time, this.#observe(frame), this.course) : {};
    this.#tracker?.command(this.#context.clock.now(), twist);
    return twist;
  }

  #observe(frame: Frame): Observation | undefined {
    const { inputs, camera, report } = this.#context;
    const setup = { ...inputs, camera: camera.spec };
    const isCalibrated = inputs.controller === 'calibrated';
    const depthOf = ({ left, right }: Strip) => Math.max(left.v, right.v) / frame.height;
    const accept = (front: Strip) =>
      !isCalibrated || (depthOf(front) < BOTTOM && couldBeChild(front, setup) && !isFramed(frame, front));
    const strips = findStrips(frame, { near: this.#strips?.front, accept });
    this.#strips = strips;

    if (this.#guide.isLost(frame.time)) this.#tracker = undefined;
    this.#tracker?.track(frame.time, strips);
    if (isCalibrated && strips) this.#tracker ??= new ChildTracker(frame.time, strips, setup);
    if (this.#tracker) report('child', this.#tracker.course);
    if (!strips) return undefined;

    const { front, side } = strips;
    const features = stripFeatures(strips, frame.width);
    const marks = [markOf(front, 'front'), ...(side ? [markOf(side, 'side')] : [])];
    report('strips', { ...features, time: frame.time, marks });
    return { ...features, near: depthOf(front) > NEAR };
  }
}

const markOf = ({ left, right }: Strip, label: string): Mark => ({ shape: 'line', through: [left, right], label });
