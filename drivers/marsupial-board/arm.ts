import {
  checkArmCommand,
  folded,
  type Joints,
  stepToward,
  toolPoseOf,
} from '../../algorithms/control/arm-kinematics.ts';
import type { Actuator } from '../../core/contracts/device.ts';
import type { ArmCommand, ArmSpec, ArmState } from '../../devices/specs.ts';
import type { Station } from './station.ts';

/** Seconds. After a longer gap between two answers, the arm goes on from where it was, and does not jump. */
const LONGEST_STEP = 0.1;
/** The frame's units in a radian, and in a metre. */
const [PER_RADIAN, PER_METRE] = [1000, 10_000];
/** Metres, the most that a frame can hold. */
export const LONGEST_REACH = (2 ** 15 - 1) / PER_METRE;

/**
 * An arm of hobby servos, which report nothing. The host leads them to each goal in small steps, one for each answer of
 * the board. So it knows where they are, can stop them on the way, and leaves them standing if it falls silent.
 */
export class Arm implements Actuator<ArmCommand> {
  readonly #name: string;
  readonly #spec: ArmSpec;
  readonly #station: Station;
  #joints: Joints;
  /** Nothing is sent before the first command, so that the arm does not jump at power-up. */
  #goal: Joints | undefined;
  #suction = false;
  #steppedAt = performance.now();

  constructor(name: string, spec: ArmSpec, station: Station) {
    this.#name = name;
    this.#spec = spec;
    this.#station = station;
    this.#joints = folded(spec);
  }

  command(command: ArmCommand): void {
    this.stop();
    this.#goal = checkArmCommand(this.#name, this.#spec, command);
    this.#suction = command.suction;
  }

  stop(): void {
    this.#goal &&= this.#joints;
  }

  /** Takes the next step, and gives the arm's sample. */
  advance(contact: boolean): ArmState {
    const now = performance.now();
    const seconds = Math.min((now - this.#steppedAt) / 1000, LONGEST_STEP);
    this.#steppedAt = now;
    const goal = this.#station.isEnabled ? this.#goal : undefined;
    if (goal) this.#joints = stepToward(this.#joints, goal, this.#spec.speed * seconds);
    const pose = toolPoseOf(this.#spec, this.#joints);
    if (goal) {
      this.#station.amend({
        moveArm: true,
        suction: this.#suction,
        waist: Math.round(pose.azimuth * PER_RADIAN),
        toolHeight: Math.round(pose.height * PER_METRE),
        reach: Math.round(pose.reach * PER_METRE),
        toolPitch: Math.round(pose.pitch * PER_RADIAN),
      });
    }
    return { ...pose, suction: this.#suction, moving: goal !== undefined && goal !== this.#joints, contact };
  }
}
