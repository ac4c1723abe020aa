import { limit } from '../../algorithms/numbers.ts';
import type { Actuator } from '../../core/contracts/device.ts';
import { wallTime } from '../../core/kernel/clock.ts';
import type { Twist } from '../../core/values/pose.ts';
import type { Line } from '../serial/line.ts';
import { AT_A_STANDSTILL, type Pair, type WheelSettings, wheelSpeeds } from './wheels.ts';

/** These protocols have no checksum, so a stop is said this many times more. */
const STOP_REPEATS = 3;
const TOPIC = 'wheels';

interface Steps {
  /** Metres a second. The base takes only whole multiples of it. */
  readonly step: number;
  /** Seconds between two repeats of the standing command. */
  readonly period: number;
  /** Asked before each command but a stop. If it says no, the next repeat carries the command. */
  admit?(): boolean;
  /** `wanted` is the same speeds, before they were made whole. */
  encode(steps: Pair, wanted: Pair): Uint8Array;
}

/**
 * Wheels that take only whole steps of speed. Rounding would bend every curve and never move a slow wheel, so each
 * wheel alternates between the two nearest steps, and its mean speed is the one asked for.
 */
export class SteppedDrive implements Actuator<Twist> {
  readonly #line: Line;
  readonly #steps: Steps;
  readonly #limits: WheelSettings;
  readonly #left = new Rounder();
  readonly #right = new Rounder();
  #wanted = AT_A_STANDSTILL;
  #repeatsLeft = 0;
  #sentAt = 0;
  #stopRepeating: (() => void) | undefined;
  /** While it is false, commands are dropped. A stop never is. */
  isEnabled = false;

  constructor(line: Line, settings: WheelSettings, steps: Steps) {
    this.#line = line;
    this.#steps = steps;
    // The upper of the two steps must be within the limit too, unless even the first is not.
    const topSpeed = Math.floor(settings.topSpeed / steps.step) * steps.step || settings.topSpeed;
    this.#limits = { ...settings, topSpeed };
  }

  get isDriving(): boolean {
    return this.#wanted.some((speed) => speed !== 0);
  }

  /** Call on each connection. */
  connected(): void {
    this.isEnabled = false;
    this.#repeatsLeft = 0;
    this.#stopRepeating = undefined;
  }

  command(twist: Twist): void {
    this.#wanted = AT_A_STANDSTILL;
    this.#repeat();
    const [left, right] = wheelSpeeds(twist, this.#limits);
    if (!this.isEnabled) return;
    this.#wanted = [left / this.#steps.step, right / this.#steps.step];
    if (this.isDriving) this.#offer();
    else this.stop();
  }

  stop(): void {
    this.#wanted = AT_A_STANDSTILL;
    this.#repeat();
    this.#line.writeNow(this.#next(), TOPIC);
  }

  /** Says the standing command again each period: a stop a few times, and any other for as long as it stands. */
  #repeat(): void {
    this.#repeatsLeft = STOP_REPEATS;
    this.#stopRepeating ??= this.#line.every(this.#steps.period, () => {
      if (this.isDriving) this.#offer();
      else if (this.#repeatsLeft-- > 0) this.#line.write(this.#next(), TOPIC);
      else {
        this.#stopRepeating?.();
        this.#stopRepeating = undefined;
      }
    });
  }

  #offer(): void {
    if (this.#steps.admit?.() ?? true) this.#line.write(this.#next(), TOPIC);
  }

  #next(): Uint8Array {
    const now = wallTime();
    const periods = (now - this.#sentAt) / this.#steps.period;
    this.#sentAt = now;
    const [left, right] = this.#wanted;
    return this.#steps.encode([this.#left.round(left, periods), this.#right.round(right, periods)], this.#wanted);
  }
}

/** What floating point may add to a whole number of steps. */
const ROUNDING = 1e-9;

/** Rounds one wheel's speed, and carries what that has cost in distance over to the next time. */
class Rounder {
  #shortfall = 0;
  #owed = 0;

  round(wanted: number, periods: number): number {
    this.#owed = wanted === 0 ? 0 : limit(this.#owed + this.#shortfall * periods, 1);
    const below = Math.floor(wanted + ROUNDING);
    const steps = wanted - below > ROUNDING && wanted + this.#owed - below >= 0.5 ? below + 1 : below;
    this.#shortfall = wanted - steps;
    return steps;
  }
}
