import { limit } from '../../algorithms/numbers.ts';
import type { Random } from '../../core/kernel/random.ts';
import { factorOf } from '../../core/values/fields.ts';
import type { Values } from '../../core/values/ports.ts';
import { noiseScale } from '../../sim/step.ts';
import type { BaseSpec, baseErrors } from './spec.ts';

/** Metres a second. A wheel that coasts slower than this has stopped. */
const STANDSTILL = 1e-6;

/** One simulated wheel or track, with its motor. Speeds are of its rim, as encoders count them. */
export class Motor {
  readonly #spec: BaseSpec;
  readonly #random: Random;
  readonly #deadBand: number;
  readonly #friction: number;
  readonly #forwardGain: number;
  readonly #reverseGain: number;
  readonly #lag: number;
  readonly #onFloor: number;
  readonly #onPlatform: number;
  #speed = 0;

  constructor(spec: BaseSpec, errors: Values<typeof baseErrors>, side: 'left' | 'right', random: Random) {
    this.#spec = spec;
    this.#random = random;
    this.#deadBand = (spec.deadBand ?? 0) + errors.deadBand[side];
    this.#friction = errors.friction[side];
    const stated = 1 + random.uniform(-spec.gainError, spec.gainError);
    this.#forwardGain = stated * factorOf(errors.speed) * factorOf(errors.gain[side]);
    this.#reverseGain = this.#forwardGain * factorOf(errors.reverseGain[side]);
    this.#lag = spec.lag * factorOf(errors.lag) * (side === 'right' ? factorOf(errors.lagMismatch) : 1);
    this.#onFloor = factorOf(errors.wheelSize[side]);
    this.#onPlatform = this.#onFloor * factorOf(errors.platformGain[side]);
  }

  /** Follows a command for one step, and gives its speed in that step. */
  run(told: number, seconds: number): number {
    const { topAcceleration = Infinity, noise } = this.#spec;
    const goal = Math.abs(told) < this.#deadBand ? 0 : told - limit(told, this.#friction);
    this.#speed += limit((goal - this.#speed) * (1 - Math.exp(-seconds / this.#lag)), topAcceleration * seconds);
    if (goal === 0 && Math.abs(this.#speed) < STANDSTILL) this.#speed = 0;
    const gain = this.#speed < 0 ? this.#reverseGain : this.#forwardGain;
    return this.#speed && this.#speed * gain * (1 + this.#random.normal(noise * noiseScale(seconds)));
  }

  /** The ground that it covers for each metre that its encoder counts. */
  traction(isOnPlatform: boolean): number {
    return isOnPlatform ? this.#onPlatform : this.#onFloor;
  }
}
