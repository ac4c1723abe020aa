import { first, firstValueFrom, map } from 'rxjs';
import { followCentreLine } from '../../algorithms/control/docking-laws.ts';
import { DockTracker, type Fit } from '../../algorithms/estimation/dock-tracker.ts';
import { directionTo, ORIGIN } from '../../algorithms/geometry/pose.ts';
import type { SkillContext, Twist } from '../../core/index.ts';
import type { detectorInputs } from './shared-inputs.ts';
import { framesOrSilence, LOST_AFTER, overlayOf, type SightEvent, sightingAtRest } from './watch-marker.ts';

type Context = SkillContext<typeof detectorInputs, 'camera', 'base', SightEvent> & {
  readonly inputs: Readonly<
    Record<'pace' | 'settle' | 'nearest' | 'mostShift' | 'edgeError' | 'offsetTolerance', number>
  >;
};

/** The creep cannot vouch for its estimate. The robot should back off and try again. */
export class UnreliableEstimate extends Error {}

/** The bearings at which it looks at the marker before it creeps, as shares of the room that the image has. */
const LOOKS = [0.7, -0.7, 0];
/** Metres a second of each track in those turns. */
const TURNING_SPEED = 0.06;
/** Seconds. More frames would teach it no more, since the tracks' slip outweighs the images' noise. */
const FRAME_SPACING = 0.2;
/** It stops when the marker's lowest edge is this near to the top of the image, in pixels. */
const TOP_MARGIN = 45;
/** A fit is poor when its residual is this many times `edgeError`. */
const POOR_FIT = 5;

/** One attempt to creep up to a dock with a `DockTracker`. Each step throws `UnreliableEstimate` if it goes wrong. */
export class Creep {
  readonly #context: Context;
  readonly #tracker: DockTracker;

  /** Waits until the robot is at rest and sees the whole marker. */
  static async begin(context: Context): Promise<Creep> {
    const { inputs, camera, base } = context;
    const { frame, detection } = await sightingAtRest(context);
    return new Creep(context, new DockTracker(frame, detection, { ...inputs, camera: camera.spec, base: base.spec }));
  }

  private constructor(context: Context, tracker: DockTracker) {
    this.#context = context;
    this.#tracker = tracker;
  }

  /** From the camera to the marker, in metres. */
  get range(): number {
    return this.#tracker.marker.x;
  }

  /**
   * Looks at the marker from each side of the image, and then faces it. A turn is about the true vertical, so it tells
   * the camera's roll from the marker's, and it shows the lens's errors.
   */
  async lookAround(): Promise<void> {
    const { inputs, camera, base, clock } = this.#context;
    const room = Math.atan(camera.spec.width / 2 / camera.spec.focalLength) - inputs.markerWidth / 2 / this.range;
    const rate = (2 * TURNING_SPEED) / base.spec.track;
    for (const share of LOOKS) {
      const turn = directionTo(ORIGIN, this.#tracker.marker) - share * room;
      this.#drive({ turn: Math.sign(turn) * rate });
      await clock.sleep(Math.abs(turn) / rate);
      this.#drive({});
      const { frame, detection } = await sightingAtRest(this.#context);
      if (!this.#tracker.reacquire(frame, detection)) throw new UnreliableEstimate("it cannot find the marker's edges");
    }
  }

  /** Steers along the centre line for as long as the marker shows, and comes to rest. */
  async driveIn() {
    const { inputs, base, camera } = this.#context;
    await this.#trackUntil(({ edges }) => {
      if (this.range <= inputs.nearest || edges.every(({ v }) => v < TOP_MARGIN)) return true;
      this.#drive(followCentreLine(this.#tracker.course, inputs.pace, base.spec));
      return false;
    });
    // A track that is slower to stop is slower to start too, so driving on undoes the turn that stopping makes.
    const { heading } = this.#tracker.course;
    this.#drive({});
    const { edges, residual } = await this.#rest(inputs.settle + camera.spec.period);
    if (residual > POOR_FIT * inputs.edgeError)
      throw new UnreliableEstimate(`the marker fits only to ${residual.toFixed(1)} pixels`);
    const { spread } = this.#tracker;
    if (spread > inputs.offsetTolerance)
      throw new UnreliableEstimate(`its course is good only to ${(spread * 1000).toFixed(1)} mm`);
    return { course: { ...this.#tracker.course, heading }, marker: this.#tracker.marker, edges: [...edges] };
  }

  /** Reverses along the centre line to a range, and comes to rest. It keeps all that it has learnt. */
  async backUp(range: number, pace: number): Promise<void> {
    const { inputs, base } = this.#context;
    await this.#trackUntil(() => {
      if (this.range >= range) return true;
      this.#drive(followCentreLine(this.#tracker.course, -pace, base.spec));
      return false;
    });
    this.#drive({});
    await this.#rest(inputs.settle);
  }

  #drive(twist: Twist): void {
    this.#context.base.drive(twist);
    this.#tracker.command(this.#context.clock.now(), twist);
  }

  #rest(seconds: number): Promise<Fit> {
    const until = this.#context.clock.now() + seconds;
    return this.#trackUntil((_, time) => time >= until);
  }

  /** It stands while it cannot see, until `isDone` drives on. */
  #trackUntil(isDone: (fit: Fit, time: number) => boolean): Promise<Fit> {
    const { inputs, emit, report } = this.#context;
    let misses = 0;
    const fits$ = framesOrSilence(this.#context, FRAME_SPACING).pipe(
      map((frame) => {
        const fit = frame && this.#tracker.track(frame);
        if (!fit) {
          this.#drive({});
          if (frame && ++misses >= LOST_AFTER) throw new UnreliableEstimate("it has lost the marker's edges");
          return undefined;
        }
        misses = 0;
        if (fit.jump > inputs.mostShift) throw new UnreliableEstimate('the marker has jumped');
        emit('marker-seen');
        report('course', this.#tracker.course);
        report('marker', overlayOf(this.#tracker.detection, frame.time, fit.edges));
        return isDone(fit, frame.time) ? fit : undefined;
      }),
    );
    return firstValueFrom(fits$.pipe(first(Boolean)));
  }
}
