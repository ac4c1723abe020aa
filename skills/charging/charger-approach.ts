import { filter, map, NEVER, type Observable, Subject, takeUntil } from 'rxjs';
import { z } from 'zod';
import { face, type Manoeuvre, reach, turnBy } from '../../algorithms/control/manoeuvres.ts';
import { leverOf } from '../../algorithms/control/motion-profile.ts';
import { alongAxis } from '../../algorithms/control/run-in.ts';
import { TagTracker } from '../../algorithms/estimation/tag-tracker.ts';
import { TURN, toRadians } from '../../algorithms/geometry/angles.ts';
import { compose, directionTo, distanceBetween, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import { duration, length, type Pose, type SkillContext, spot, tag } from '../../core/index.ts';
import { awaitCharging, chargerInputs, comesWithin, runMove } from './shared.ts';

export const INPUTS = {
  tag: tag.shape.id.describe("The id of the charger's tag, which hangs upright and faces the robot."),
  distance: length.positive().describe("From the docked robot's centre to the tag, along the way in."),
  aside: length.default(0).describe('How far the tag is to the left of the way in, as one faces it.'),
  at: spot
    .optional()
    .describe('Where the docked robot stands, with its heading. Without it, it starts in sight of the tag.'),
  staging: length
    .refine((value) => value >= 0.4, 'It must be at least 40 cm.')
    .prefault('70 cm')
    .describe('How far out the staging pose is, from which it runs in.'),
  retries: z.int().nonnegative().default(3).describe('How often it backs out and tries again.'),
  within: duration
    .positive()
    .default('3 s')
    .describe('A try has failed if the battery is not charging after this long.'),
  ...chargerInputs,
};

export type Context = SkillContext<typeof INPUTS, 'tags' | 'camera' | 'odometry' | 'battery', 'base', never, 'pose'>;

/** Metres that it keeps from the charger while it may turn. */
const TURNING_CLEARANCE = 0.12;
/** The offset from the axis that each metre of the run-in can take up. */
const FUNNEL = 0.2;
/** Metres of the run-in for which the tag may have been out of sight when the last stretch begins. */
const MOST_BLIND = 0.3;
/** Metres to the side at which each try aims, so that a small bias does not spoil them all. Tries count from 1. */
const DITHER = [0, 0, 0.008, -0.008];
/** Seconds for which it stands and looks. */
const LOOK = 1.5;
const SEARCH_RATE = toRadians(30);
/** A search goes this far by odometry, since wheels that skid count more than the robot turns. */
const SEARCH = 1.5 * TURN;
const [ROUGHLY, CLOSELY] = [toRadians(4), toRadians(0.6)];

/** Which end of a robot its camera looks from: 1 for the nose, and -1 for the tail. */
export const seeingEnd = ({ camera }: Context): 1 | -1 => (Math.cos(camera.spec.facing ?? 0) > 0 ? 1 : -1);

/** The moves from sight of a charger onto it. Its frame has the docked robot at the origin, and x toward the charger. */
export class ChargerApproach {
  /** Whether the robot is too near the charger to turn. */
  isClose = false;
  readonly #context: Context;
  readonly #tracker: TagTracker;
  readonly #sighted$ = new Subject<void>();
  #tries = 0;
  readonly #seeing: 1 | -1;
  readonly #docking: 1 | -1;
  /** The x at which the last stretch begins. */
  readonly #threshold: number;

  constructor(context: Context) {
    const { inputs, camera, base, odometry, tags, clock, size = { length: 0.6, width: 0.6 } } = context;
    this.#context = context;
    this.#tracker = new TagTracker(camera.spec.at, leverOf(base.spec));
    [this.#seeing, this.#docking] = [seeingEnd(context), inputs.backward ? -1 : 1];
    this.#threshold = (size.length - Math.hypot(size.length, size.width)) / 2 - TURNING_CLEARANCE;

    const began = clock.now();
    odometry.samples$.subscribe((pose) => this.#tracker.move(pose, clock.now()));
    tags.samples$.subscribe(({ time, tags }) => {
      const seen = tags.find(({ id }) => id === inputs.tag);
      if (!seen || time < began) return;
      const [a, b] = seen.corners.map(({ u, v }) => ({ x: u, y: v })) as [Pose, Pose];
      const { x, y, heading, alternative } = seen;
      this.#tracker.see({ x, y, heading, time, width: distanceBetween(a, b), isAmbiguous: alternative !== undefined });
      this.#sighted$.next();
    });
  }

  /** One try. It throws unless the battery ends up charging. */
  async dock(): Promise<void> {
    const { inputs, battery, clock } = this.#context;
    this.#tries += 1;
    await this.#findTag();
    if (!this.#isStaged) await this.#stage();
    await this.#move('line-up', [alongAxis(this.#threshold, this.#seeing)], { approaches: this.#seeing < 0 });
    if (this.#tracker.blindFor > MOST_BLIND) throw new Error(`it lost sight of tag ${inputs.tag} on the way in`);
    if (this.#docking !== this.#seeing) await this.#turnRound();

    this.isClose = true;
    const until$ = battery.samples$.pipe(filter(({ charging }) => charging));
    await this.#move('close-in', [alongAxis(0, this.#docking)], { approaches: true, until$ });
    // Contacts that it only brushed have parted by the time that it stands.
    await clock.sleep(LOOK / 2);
    if (!(await awaitCharging(this.#context, true, inputs.within)))
      throw new Error('it stood at the charger, but the battery did not charge');
  }

  /** Leaves the charger along its axis, to where it can turn and a try can begin. */
  async backOut(): Promise<void> {
    const end = Math.cos(this.#pose.heading) > 0 ? 1 : -1;
    await this.#move('back-out', [alongAxis(-this.#context.inputs.staging, end)], { approaches: true });
    this.isClose = false;
  }

  get #tag(): Pose {
    const { distance, aside } = this.#context.inputs;
    return { x: distance, y: aside + (DITHER[this.#tries % DITHER.length] as number), heading: Math.PI };
  }

  get #pose(): Pose {
    const { tag } = this.#tracker;
    return tag ? compose(this.#tag, relativeTo(tag, ORIGIN)) : ORIGIN;
  }

  get #isStaged(): boolean {
    const { x, y } = this.#pose;
    return x < -0.75 * this.#context.inputs.staging && Math.abs(y) < FUNNEL * (this.#threshold - x);
  }

  /** A distant tag gives a poor heading, so the first move to the staging pose may need a second. */
  async #stage(): Promise<void> {
    for (let moves = 0; moves < 2 && !this.#isStaged; moves++) {
      if (this.#pose.x > this.#threshold) await this.backOut();
      else await this.#move('stage', [reach({ x: -this.#context.inputs.staging, y: 0 }, 0.03)]);
      await this.#findTag();
    }
  }

  /** Ends with the camera on the tag, after a good look. */
  async #findTag(): Promise<void> {
    const { inputs, clock, odometry } = this.#context;
    if (this.#tracker.tag) await this.#faceTag();
    if (!(await comesWithin(this.#sighted$, clock, LOOK))) {
      const search = { name: 'search', manoeuvres: [turnBy(SEARCH, ROUGHLY)], rate: SEARCH_RATE };
      await runMove(this.#context, { ...search, pose$: odometry.samples$.pipe(takeUntil(this.#sighted$)) });
      if (!(await comesWithin(this.#sighted$, clock, LOOK))) throw new Error(`it cannot see tag ${inputs.tag}`);
    }
    await this.#faceTag();
    await clock.sleep(LOOK / 2);
  }

  #faceTag(): PromiseLike<unknown> {
    const heading = directionTo(this.#pose, this.#tag) + (this.#seeing > 0 ? 0 : Math.PI);
    return this.#move('face-tag', [face(heading, ROUGHLY)]);
  }

  /** The rest is blind. A whole turn, from the tag back to it, first shows how far the wheels truly turn the robot. */
  async #turnRound(): Promise<void> {
    const { clock, inputs } = this.#context;
    await this.#move('turn', [turnBy(TURN / 2, ROUGHLY)]);
    await this.#move('turn', [turnBy(TURN, ROUGHLY)], { until$: this.#sighted$, rate: SEARCH_RATE });
    await this.#faceTag();
    await clock.sleep(LOOK / 2);
    if (!(await comesWithin(this.#sighted$, clock, LOOK)))
      throw new Error(`it cannot see tag ${inputs.tag} from where it must turn round`);
    await this.#move('turn', [turnBy(TURN / 4, ROUGHLY), face(this.#docking > 0 ? 0 : Math.PI, CLOSELY)]);
  }

  #move(
    name: string,
    manoeuvres: Manoeuvre[],
    { until$ = NEVER as Observable<unknown>, approaches = false, rate = 2 * SEARCH_RATE } = {},
  ) {
    const pose$ = this.#context.odometry.samples$.pipe(
      map(() => this.#pose),
      takeUntil(until$),
    );
    return runMove(this.#context, { name, manoeuvres, pose$, approaches, rate });
  }
}
