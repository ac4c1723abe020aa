import {
  checkArmCommand,
  eachJoint,
  folded,
  JOINTS,
  type Joints,
  stepToward,
  toolPoseOf,
  withinLimits,
} from '../../algorithms/control/arm-kinematics.ts';
import type { Actuator } from '../../core/contracts/device.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { ArmCommand, ArmSpec, ArmState } from '../../devices/specs.ts';
import { Motor } from './motor.ts';
import type { ArmSettings } from './settings.ts';

/** Seconds. After a longer gap between two rounds, the arm goes on from where it was, and does not jump. */
const LONGEST_STEP = 0.1;
/** Radians, three counts. A joint that has turned less in a round is at rest. */
const AT_REST = 0.005;
const NO_PUMP = 'The bus has no pump. Under the rig\'s "devices", make an arm of this one, an output and an input';

/** The servos' angles, about z and y by the right-hand rule, from the links' own, and back. */
const LINKAGES = {
  parallel: {
    turnsOf: (joints: Joints): Joints => ({ ...joints, elbow: -joints.elbow, wrist: -joints.wrist }),
    jointsOf: (turns: Joints): Joints => ({ ...turns, elbow: -turns.elbow, wrist: -turns.wrist }),
  },
  serial: {
    turnsOf: ({ waist, shoulder, elbow, wrist }: Joints): Joints => ({
      ...{ waist, shoulder },
      ...{ elbow: -elbow - shoulder, wrist: elbow - wrist },
    }),
    jointsOf: ({ waist, shoulder, elbow, wrist }: Joints): Joints => ({
      ...{ waist, shoulder },
      ...{ elbow: -shoulder - elbow, wrist: -shoulder - elbow - wrist },
    }),
  },
};

const gapBetween = (one: Joints, other: Joints): number =>
  Math.max(...JOINTS.map((joint) => Math.abs(one[joint] - other[joint])));

/**
 * The host leads the joints to each goal in small steps, one for each round of the bus. So they arrive together, and
 * they stand still and hold at a stop, a fault or a kill. It reports where it has led them, as a simulated arm does.
 */
export class Arm implements Actuator<ArmCommand> {
  readonly motors: Readonly<Record<keyof Joints, Motor>>;
  readonly #spec: ArmSpec;
  readonly #tolerance: number;
  readonly #linkage: (typeof LINKAGES)[keyof typeof LINKAGES];
  #joints: Joints;
  #goal: Joints | undefined;
  #measured: Joints;
  #steppedAt = 0;

  constructor(settings: ArmSettings) {
    const { servos, speed, tolerance, linkage } = settings;
    // A servo between two links that both turn must be twice as fast as they are.
    this.motors = mapValues(servos, (mounting) => new Motor(mounting, 2 * speed, tolerance)) as Arm['motors'];
    this.#spec = { kind: 'arm', ...settings };
    this.#tolerance = tolerance;
    this.#linkage = LINKAGES[linkage];
    this.#joints = this.#measured = folded(this.#spec);
  }

  command(command: ArmCommand): void {
    this.stop();
    if (command.suction) throw new Error(NO_PUMP);
    const goal = checkArmCommand('arm', this.#spec, command);
    const turns = this.#linkage.turnsOf(goal);
    for (const joint of JOINTS) this.motors[joint].countsAt(turns[joint]);
    this.#goal = goal;
  }

  stop(): void {
    this.#goal = undefined;
  }

  /** Goes on from the goals that the servos hold. Their positions sag, and each start would lower the arm by that. */
  takeOver(): void {
    this.stop();
    const held = this.#jointsAt('goal');
    // A joint at its limit reads a count past it, and a skill that asked for that same pose would be refused.
    const allowed = withinLimits(this.#spec, held);
    this.#joints = gapBetween(held, allowed) <= this.#tolerance ? allowed : held;
  }

  /** Takes the next step, and gives the arm's sample. */
  advance(): ArmState {
    const [now, measured] = [performance.now(), this.#jointsAt('position')];
    const seconds = Math.min((now - this.#steppedAt) / 1000, LONGEST_STEP);
    const lag = this.#lagOf(this.#joints);
    const isSettled = lag <= this.#tolerance && gapBetween(measured, this.#measured) < AT_REST;
    [this.#steppedAt, this.#measured] = [now, measured];
    if (this.#goal === this.#joints && isSettled) this.stop();
    if (this.#goal) {
      const next = stepToward(this.#joints, this.#goal, this.#spec.speed * seconds);
      // A blocked arm is led no further into what blocks it, but it may back away.
      if (lag <= this.#tolerance || this.#lagOf(next) < lag) this.#lead(next);
    }
    return {
      ...toolPoseOf(this.#spec, this.#joints),
      suction: false,
      moving: this.#goal !== undefined,
      contact: false,
    };
  }

  #lead(joints: Joints): void {
    const turns = this.#linkage.turnsOf(joints);
    for (const joint of JOINTS) this.motors[joint].lead(turns[joint]);
    this.#joints = joints;
  }

  #lagOf(joints: Joints): number {
    return gapBetween(this.#linkage.turnsOf(joints), this.#turnsAt('position'));
  }

  #turnsAt(register: 'goal' | 'position'): Joints {
    return eachJoint((joint) => this.motors[joint].angleAt(this.motors[joint][register]));
  }

  #jointsAt(register: 'goal' | 'position'): Joints {
    return this.#linkage.jointsOf(this.#turnsAt(register));
  }
}
