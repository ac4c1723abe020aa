// How the docking EKF moves its robot between two images.
import type { Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { advance } from '../geometry/pose.ts';
import { CommandedTravel, type Travel } from './commanded-travel.ts';
import type { DockStateName } from './dock-state.ts';
import { type Estimate, predict, sigmaOf } from './ekf.ts';

type DockEstimate = Estimate<DockStateName>;

/** A commanded travel, with the standard deviations of its two parts. */
interface Motion extends Travel {
  readonly forwardSigma: number;
  readonly turnSigma: number;
}

/** A base's `noise` is that of its mean speed over this many seconds. One that states none still has this much. */
const [NOISE_PERIOD, LEAST_NOISE] = [0.01, 0.05];
/** At worst, a command shows in the images with this many times the stated lag, and these many seconds more. */
const [SLOWEST_LAGS, SLOWEST_DELAY] = [2, 0.1];
/** The share of a change of speed's timing in which the two tracks may differ. */
const UNEVEN_START = 0.15;
/** Tracks err otherwise in reverse. So large a share of the way, and so many radians a metre, keep that from being learnt. */
const [REVERSE_SLIP, REVERSE_VEER] = [0.2, 0.5];
/** A turn in place is known to this share, and skids the centre by this many metres a radian. */
const [TURN_SLIP, SKID] = [0.3, 0.01];

/**
 * The process noise of a base without encoders. Beside slip, it is not known when a command takes effect, so each change
 * of velocity is as uncertain as a prompt base and a sluggish one differ.
 */
export class MotionModel {
  readonly #base: BaseSpec;
  readonly #stated: CommandedTravel;
  readonly #prompt: CommandedTravel;
  readonly #sluggish: CommandedTravel;

  /** The robot is at rest at `time`. */
  constructor(time: number, base: BaseSpec) {
    this.#base = base;
    this.#stated = new CommandedTravel(time, base.lag);
    this.#prompt = new CommandedTravel(time, 0);
    this.#sluggish = new CommandedTravel(time, SLOWEST_LAGS * base.lag + SLOWEST_DELAY);
  }

  command(time: number, twist: Twist): void {
    for (const travel of [this.#stated, this.#prompt, this.#sluggish]) travel.command(time, twist);
  }

  /** The motion since the last reading. */
  until(time: number): Motion {
    const { track, noise } = this.#base;
    const [travel, prompt, sluggish] = [this.#stated.until(time), this.#prompt.until(time), this.#sluggish.until(time)];
    const slip = Math.max(noise, LEAST_NOISE) * Math.sqrt(NOISE_PERIOD / (travel.seconds || 1)) * travel.forward;
    const [forwardLag, turnLag] = [prompt.forward - sluggish.forward, prompt.turn - sluggish.turn];
    const reversed = Math.min(travel.forward, 0);
    return {
      forwardSigma: Math.hypot(slip / Math.SQRT2, forwardLag, REVERSE_SLIP * reversed),
      turnSigma: Math.hypot(
        (slip * Math.SQRT2) / track,
        turnLag,
        (UNEVEN_START * forwardLag) / track,
        REVERSE_VEER * reversed,
      ),
      ...travel,
    };
  }
}

/** Driving ahead slowly and nearly straight, as it will when blind. This alone teaches the filter about the tracks. */
export function predictCreep(estimate: DockEstimate, motion: Motion): DockEstimate {
  return predict(
    estimate,
    (state, error) => {
      const forward = motion.forward * (1 + state.overrun) + error.forward;
      const turn = motion.turn * (1 + state.oversteer) + motion.forward * state.curvature + error.turn;
      return { ...state, ...advance(state, { forward, turn }, 1) };
    },
    { forward: motion.forwardSigma, turn: motion.turnSigma },
  );
}

/** The standard deviations of what such a motion really does, with what the filter has yet to learn of the tracks. */
export const sigmasOf = (estimate: DockEstimate, { forward, turn, forwardSigma, turnSigma }: Motion) => ({
  forward: Math.hypot(forwardSigma, sigmaOf(estimate, 'overrun') * forward),
  turn: Math.hypot(turnSigma, sigmaOf(estimate, 'oversteer') * turn, sigmaOf(estimate, 'curvature') * forward),
});

/** Tracks skid when they turn in place, so the command says little about it. */
export function predictTurn(estimate: DockEstimate, { turn }: Travel): DockEstimate {
  const skid = SKID * Math.abs(turn);
  return predict(
    estimate,
    (state, error) => ({ ...state, ...advance(state, { ...error, turn: turn + error.turn }, 1) }),
    {
      forward: skid,
      sideways: skid,
      turn: TURN_SLIP * Math.abs(turn),
    },
  );
}
