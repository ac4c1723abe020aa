import type { Pose, Twist } from '../../core/values/pose.ts';
import { advance } from '../geometry/pose.ts';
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
  /** From under her lens, with x along the way in. Without it, she steers by `U` and `R`, as published. */
  readonly pose?: Pose | undefined;
}

const PUBLISHED = { inputScale: 1, outputScale: 0.6, kp: 0.2, kd: 0.05 };
/** From 10 cm off the line, it heads for it at 0.9 rad. */
const CALIBRATED = { inputScale: 10, outputScale: 0.9, kp: 2.5, kd: 0.05 };
/** It drives only while its heading is within this of the wanted one, in radians. */
const DRIVING_CONE = 0.6;
/** Radians a second: the fastest turn, at which it also turns in place until its front shows. */
const TOP_RATE = 0.8;
/** Seconds. Out of sight for longer, it is turned in place. */
const LOST_AFTER = 0.4;
/** Seconds for which it may be under the image, or lost. */
const MOST_UNSEEN = { near: 15, far: 30 };
/** A child that comes to `from` too far off the line backs to `to`, and tries again. Metres. */
const RETREAT = { from: -0.27, offset: 0.02, to: -0.45 };

/** Turns a mother's images of a child into the commands that bring it along her camera's line of sight. */
export class Guide {
  readonly #speeds: { readonly pace: number; readonly blindPace: number };
  readonly #published = new FuzzyPd(PUBLISHED);
  readonly #calibrated = new FuzzyPd(CALIBRATED);
  #seen: { readonly time: number; readonly near: boolean };
  #pose: Pose | undefined;
  #last: { readonly time: number; readonly twist: Twist };
  #isRetreating = false;

  constructor(time: number, speeds: { pace: number; blindPace: number }) {
    this.#speeds = speeds;
    this.#seen = { time, near: false };
    this.#last = { time, twist: {} };
  }

  /** The command for the image taken at `time`. Throws if the child has been out of sight for too long. */
  steer(time: number, observation: Observation | undefined): Twist {
    const twist = observation ? this.#bySight(time, observation) : this.#unseen(time);
    this.#last = { time, twist };
    return twist;
  }

  #bySight(time: number, { U, R, near, pose }: Observation): Twist {
    this.#seen = { time, near };
    this.#pose = pose;
    const pace = near ? this.#speeds.blindPace : this.#speeds.pace;
    return pose ? this.#byPose(time, pose, pace) : { forward: pace, turn: this.#published.update(U, R, time).turn };
  }

  #byPose(time: number, { x, y, heading }: Pose, pace: number): Twist {
    this.#isRetreating = this.#isRetreating ? x > RETREAT.to : x > RETREAT.from && Math.abs(y) > RETREAT.offset;
    if (this.#isRetreating) return { forward: -pace, turn: limit(-CALIBRATED.kp * heading, TOP_RATE) };
    const { turn, error } = this.#calibrated.update(y, heading, time);
    return { forward: pace * Math.max(0, 1 - Math.abs(error) / DRIVING_CONE), turn: limit(turn, TOP_RATE) };
  }

  #unseen(time: number): Twist {
    const unseen = time - this.#seen.time;
    if (!this.#seen.near) {
      if (unseen > MOST_UNSEEN.far) throw new Error(`she has not seen the child's strips for ${MOST_UNSEEN.far} s`);
      return unseen > LOST_AFTER ? { turn: TOP_RATE } : {};
    }
    if (unseen > MOST_UNSEEN.near) throw new Error('the child has passed under her camera, but not reached the switch');
    if (!this.#pose) return { forward: this.#speeds.blindPace };
    this.#pose = advance(this.#pose, this.#last.twist, time - this.#last.time);
    return this.#byPose(time, this.#pose, this.#speeds.blindPace);
  }
}
