import type { Pose, Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { DeadBandEstimator } from './dead-band.ts';
import type { ControlState, Manoeuvre, Steering } from './manoeuvres.ts';
import { gainFor, leverOf, scaled, slew, wheelSpeed } from './motion-profile.ts';

/** The share of a base's top speeds that it uses unless told otherwise. */
export const USUAL_SHARE = 0.5;
const USUAL_TURN_RATE = toRadians(90);
/** Wheel travel that counts as progress, as a share of the track. */
const LEAST_PROGRESS = 0.01;
/** A goal that recedes by this many tracks more than the wheels can explain has not been lost: the pose has jumped. */
const JUMP = 0.5;
/** Some motors ignore short pulses too. Then the least mean wheel speed grows by this share of the top speed each second. */
const STICTION_RAMP = 0.04;
/** The share of its top speed at which any motor is taken to turn. */
const STICTION_LIMIT = 0.15;
/** With each sample, the longest gap between samples is forgotten by this factor. */
const PERIOD_MEMORY = 0.9;

export interface Limits {
  readonly pace?: number | undefined;
  readonly rate?: number | undefined;
  readonly acceleration: number;
}

export interface ControlOutput {
  readonly twist: Twist;
  /** A wheel that the twist would turn more slowly must be pulsed at this speed. */
  readonly leastSpeed: number;
  readonly manoeuvre: Manoeuvre;
  readonly error: number;
  /** Seconds since it last made progress, or began to try stronger pulses. */
  readonly stalled: number;
}

/** How far a motion has come, as plain data. */
export interface MotionProgress {
  readonly start: Pose;
  /** Its heading counts whole turns. */
  readonly pose: Pose;
  readonly index: number;
  readonly reached: number;
}

interface Leg {
  readonly manoeuvre: Manoeuvre;
  /** The least that there has been to go, and when. */
  best?: { readonly toGo: number; readonly time: number };
  lastToGo?: number;
  arrivedAt?: number | undefined;
}

/** A goal can lie between two encoder counts, and a tolerance finer than one would then never be met. */
function measurable(manoeuvre: Manoeuvre, base: BaseSpec): Manoeuvre {
  const least = (base.resolution ?? 0) / (manoeuvre.unit === 'm' ? 1 : leverOf(base));
  return least > manoeuvre.tolerance ? { ...manoeuvre, tolerance: least } : manoeuvre;
}

/**
 * Takes a base through manoeuvres, one after another, within its limits of speed and acceleration.
 *
 * @example
 * const controller = new MotionController([straight(1, 0.005)], base.spec, { acceleration: 1 });
 * const output = controller.update(pose, now); // undefined once all are done
 */
export class MotionController {
  readonly #legs: Leg[];
  readonly #base: BaseSpec;
  readonly #limits: Limits;
  readonly #deadBand: DeadBandEstimator;
  #stalled = 0;
  #index = 0;
  #last: { readonly start: Pose; readonly pose: Pose; readonly time?: number } | undefined;
  #period = 0;
  #twist: Required<Twist>;

  /** `underWay` is the command that the base has, if it does not start from rest. */
  constructor(manoeuvres: readonly Manoeuvre[], base: BaseSpec, limits: Limits, underWay: Twist = {}) {
    this.#twist = scaled(underWay, 1);
    this.#legs = manoeuvres.map((manoeuvre) => ({ manoeuvre: measurable(manoeuvre, base) }));
    this.#base = base;
    this.#deadBand = new DeadBandEstimator(base);
    this.#limits = { ...limits, acceleration: Math.min(limits.acceleration, base.topAcceleration ?? Infinity) };
  }

  /** Nothing, until its first sample. */
  save(): MotionProgress | undefined {
    const reached = this.#legs[this.#index]?.manoeuvre.progress?.reached ?? 0;
    return this.#last && { start: this.#last.start, pose: this.#last.pose, index: this.#index, reached };
  }

  /** Carries on from rest. It goes back to the last stretch of travel, since the robot may have been moved. */
  restore({ start, pose, index, reached }: MotionProgress): void {
    const lastTravel = this.#legs.findLastIndex(({ manoeuvre }) => manoeuvre.unit === 'm');
    this.#last = { start, pose };
    this.#index = Math.min(index, lastTravel < 0 ? this.#legs.length - 1 : lastTravel);
    const progress = this.#legs[this.#index]?.manoeuvre.progress;
    if (progress) progress.reached = reached;
  }

  update(sample: Pose, time: number): ControlOutput | undefined {
    const last = this.#last ?? { start: sample, pose: sample, time };
    const pose = {
      x: sample.x,
      y: sample.y,
      heading: last.pose.heading + wrapAngle(sample.heading - last.pose.heading),
    };
    const seconds = time - (last.time ?? time);
    this.#last = { start: last.start, pose, time };
    this.#period = Math.max(seconds, this.#period * PERIOD_MEMORY);
    const state = this.#state(pose, last.start, seconds);
    const timeConstant = 1 / state.along.gain;
    this.#deadBand.observe(this.#twist, last.pose, pose, seconds, timeConstant, this.#stalled > 2 * timeConstant);

    for (let leg = this.#legs[this.#index]; leg; leg = this.#legs[++this.#index]) {
      const { manoeuvre } = leg;
      state.isSettling = leg.arrivedAt !== undefined;
      const steering = manoeuvre.steer(state);
      const { error } = steering;
      // It aims for half the tolerance, so that noise does not take it in and out.
      const isThere = error <= manoeuvre.tolerance / (leg.best && leg.arrivedAt === undefined ? 2 : 1);
      leg.arrivedAt = isThere ? (leg.arrivedAt ?? time) : undefined;
      const settled = time - (leg.arrivedAt ?? Infinity) - timeConstant;
      if (manoeuvre.stay === undefined ? error <= manoeuvre.tolerance : settled >= manoeuvre.stay) continue;

      // A stay is no stall, even if the robot is pushed off its goal at the end of it.
      if (settled > 0) leg.best = { toGo: Infinity, time };
      const sinceProgress = this.#sinceProgress(leg, steering, time, seconds);
      this.#stalled = isThere ? 0 : sinceProgress;
      const wanted = this.#feasible(steering.twist, isThere ? 0 : this.#deadBand.stuckFor, state);
      this.#twist = slew(this.#twist, wanted, this.#limits.acceleration * seconds, state.lever);
      return {
        twist: this.#twist,
        leastSpeed: this.#deadBand.leastSpeed,
        manoeuvre,
        error,
        stalled: Math.min(this.#stalled, this.#deadBand.triedFor),
      };
    }
    return undefined;
  }

  /** The base stands in place of its last twist, by choice. So that is no stall, and it starts again from rest. */
  hold(): void {
    this.#twist = scaled({}, 0);
    delete this.#legs[this.#index]?.best;
  }

  #state(pose: Pose, start: Pose, seconds: number): Omit<ControlState, 'isSettling'> & { isSettling: boolean } {
    const { topSpeed, topTurnRate = Infinity, lag, wheels } = this.#base;
    const lever = leverOf(this.#base);
    const fastestTurn = Math.min(topTurnRate, topSpeed / lever);
    const { pace = USUAL_SHARE * topSpeed, rate = Math.min(USUAL_SHARE * fastestTurn, USUAL_TURN_RATE) } = this.#limits;
    const { acceleration } = this.#limits;
    const gain = gainFor(lag, this.#period);
    return {
      pose,
      start,
      base: this.#base,
      twist: this.#twist,
      seconds,
      lever,
      isSettling: false,
      isOmnidirectional: wheels === 'omnidirectional',
      along: { top: Math.min(pace, topSpeed), acceleration, gain },
      // Whole turns can be counted only while there is well under half a turn between two samples.
      about: { top: Math.min(rate, fastestTurn, 1 / this.#period), acceleration: acceleration / lever, gain },
    };
  }

  #sinceProgress(leg: Leg, { toGo }: Steering, time: number, seconds: number): number {
    const { track, topSpeed } = this.#base;
    const hasJumped = toGo - (leg.lastToGo ?? toGo) > JUMP * track + topSpeed * seconds;
    if (!leg.best || hasJumped || toGo < leg.best.toGo - LEAST_PROGRESS * track) leg.best = { toGo, time };
    leg.lastToGo = toGo;
    return time - leg.best.time;
  }

  /** The same curve, fast enough to end a stall and slow enough for every limit. */
  #feasible(twist: Twist, stuckFor: number, { along, about, lever }: ControlState): Required<Twist> {
    const { forward = 0, sideways = 0, turn = 0 } = twist;
    const { topSpeed } = this.#base;
    const speed = wheelSpeed(twist, lever);
    if (speed === 0) return scaled({}, 0);
    const breakaway = topSpeed * Math.min(STICTION_RAMP * stuckFor, STICTION_LIMIT);
    const most = Math.min(topSpeed / speed, along.top / Math.hypot(forward, sideways), about.top / Math.abs(turn));
    return scaled(twist, Math.min(Math.max(1, breakaway / speed), most));
  }
}
