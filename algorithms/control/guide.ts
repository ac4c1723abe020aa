import type { Pose, Twist } from '../../core/values/pose.ts';
import { limit } from '../numbers.ts';

/** The sets NB, NM, NS, Z, PS, PM and PB: triangles, of which Z is half as wide as the others. */
const SETS = [-3, -2, -1, 0, 1, 2, 3].map((third) => ({ peak: third / 3, reach: third === 0 ? 1 / 6 : 1 / 3 }));

/** Each rule maps a set to its mirror, and the result is the mean of their peaks by membership. On -1 to 1. */
export function fuzzyMirror(input: number): number {
  const memberships = SETS.map(({ peak, reach }) => Math.max(0, 1 - Math.abs(limit(input, 1) - peak) / reach));
  const total = memberships.reduce((sum, membership) => sum + membership);
  return SETS.reduce((sum, { peak }, index) => sum - (peak * (memberships[index] as number)) / total, 0);
}

type FuzzyPdGains = Readonly<Record<'inputScale' | 'outputScale' | 'kp' | 'kd', number>>;

/**
 * Zhao's two stages: fuzzy rules turn how far a child is off the line into how it should head, and a PD turns the
 * error of that into a turn rate. Both measures are positive to the child's left.
 *
 * @example
 * const { turn } = new FuzzyPd({ inputScale: 1, outputScale: 0.6, kp: 0.2, kd: 0.05 }).update(U, R, frame.time);
 */
class FuzzyPd {
  readonly #gains: FuzzyPdGains;
  #last: { readonly error: number; readonly time: number } | undefined;

  constructor(gains: FuzzyPdGains) {
    this.#gains = gains;
  }

  update(offset: number, heading: number, time: number): { turn: number; error: number } {
    const { inputScale, outputScale, kp, kd } = this.#gains;
    const error = outputScale * fuzzyMirror(inputScale * offset) - heading;
    const rate = this.#last && time > this.#last.time ? (error - this.#last.error) / (time - this.#last.time) : 0;
    this.#last = { error, time };
    return { turn: kp * error + kd * rate, error };
  }
}

/** What the mother makes of a child in one image. */
export interface Observation extends Record<'U' | 'R', number> {
  /** Whether its strip is about to leave the bottom of the image. */
  readonly near: boolean;
}

const PUBLISHED = { inputScale: 1, outputScale: 0.6, kp: 0.2, kd: 0.05 };
/** From 10 cm off the line, it heads for it at 0.9 rad. */
const CALIBRATED = { inputScale: 10, outputScale: 0.9, kp: 2.5, kd: 0.05 };
/** It drives only while its heading is within this of the wanted one, in radians. */
const DRIVING_CONE = 0.6;
/** Radians a second: the fastest turn, at which it also turns in place until its front shows. */
const TOP_RATE = 0.8;
/** Seconds for which it may be out of sight before she searches for it: anywhere, or once it has passed under the image. */
const LOST_AFTER = { far: 1.5, near: 15 };
/** Metres that a search first backs a child that may be under the image. */
const BACK_INTO_VIEW = 0.2;
/** Seconds after which a search fails. */
const LONGEST_SEARCH = 30;
/** A child that comes to `from` too far off the line, or too askew, backs to `to` and tries again. Metres and radians. */
const RETREAT = { from: -0.26, offset: 0.012, heading: 0.15, to: -0.45 };

const isOnLine = ({ y, heading }: Pose): boolean =>
  Math.abs(y) <= RETREAT.offset && Math.abs(heading) <= RETREAT.heading;

/** Whether a child has come in near enough, and straight enough, to park. */
export const canPark = (pose: Pose): boolean => pose.x > RETREAT.from && isOnLine(pose);

/** Turns a mother's images of a child into the commands that bring it along her camera's line of sight. */
export class Guide {
  readonly #speeds: { readonly pace: number; readonly blindPace: number };
  readonly #published = new FuzzyPd(PUBLISHED);
  readonly #calibrated = new FuzzyPd(CALIBRATED);
  /** The child counts as lost from `at`, unless it is seen again. */
  #lost: { readonly at: number; readonly near: boolean };
  /** A child that is found close by backs off first, since its heading shows only as it moves. */
  #isRetreating = true;

  /** The child may be under the image at first, if either robot has been restarted. */
  constructor(time: number, speeds: { pace: number; blindPace: number }) {
    this.#speeds = speeds;
    this.#lost = { at: time, near: true };
  }

  isLost(time: number): boolean {
    return time >= this.#lost.at;
  }

  /**
   * The command for the image taken at `time`. `pose` is from under her lens, with x along the way in. Without it, she
   * steers by `U` and `R`, as published. Throws if the child has been out of sight for too long.
   */
  steer(time: number, seen: Observation | undefined, pose?: Pose): Twist {
    if (seen) this.#lost = { at: time + LOST_AFTER[seen.near ? 'near' : 'far'], near: seen.near };
    if (this.isLost(time)) return this.#search(time - this.#lost.at);
    const pace = this.#lost.near ? this.#speeds.blindPace : this.#speeds.pace;
    if (pose) return this.#byPose(time, pose, pace);
    if (seen) return { forward: pace, turn: this.#published.update(seen.U, seen.R, time).turn };
    return { forward: this.#lost.near ? pace : 0 };
  }

  #byPose(time: number, pose: Pose, pace: number): Twist {
    const { x, y, heading } = pose;
    this.#isRetreating = this.#isRetreating ? x > RETREAT.to : x > RETREAT.from && !isOnLine(pose);
    if (this.#isRetreating) return { forward: -this.#speeds.pace, turn: limit(-CALIBRATED.kp * heading, TOP_RATE) };
    const { turn, error } = this.#calibrated.update(y, heading, time);
    return { forward: pace * Math.max(0, 1 - Math.abs(error) / DRIVING_CONE), turn: limit(turn, TOP_RATE) };
  }

  #search(seconds: number): Twist {
    if (seconds > LONGEST_SEARCH) throw new Error(`she has not seen the child's strips for ${LONGEST_SEARCH} s`);
    const { pace } = this.#speeds;
    this.#isRetreating = true;
    return this.#lost.near && seconds * pace < BACK_INTO_VIEW ? { forward: -pace } : { turn: TOP_RATE };
  }
}
