import { toDegrees } from '../../algorithms/geometry/angles.ts';
import { clamp } from '../../algorithms/numbers.ts';
import { COUNTS_PER_TURN, hardwareErrorsIn, type Registers, VELOCITY_UNIT } from '../../protocols/dynamixel.ts';
import { modulo } from '../../protocols/sweep.ts';
import type { Mounting } from './settings.ts';

export const SETUP = ['driveMode', 'operatingMode', 'homingOffset', 'maxPosition', 'minPosition'] as const;
export const STATE = ['torque', 'hardwareError', 'busWatchdog', 'profileVelocity', 'goal', 'position'] as const;
export const HEALTH = ['torque', 'hardwareError'] as const;

const PER_RADIAN = COUNTS_PER_TURN / (2 * Math.PI);
const POSITION_CONTROL = 3;
const TIME_BASED_PROFILE = 0x04;
const MOST_VELOCITY = 32_767;
/** Counts, about a degree. A limp servo gets its torque only while its goal is this near. */
const NEAR = 12;

/** What a servo needs next before it can be commanded. */
export type Need = 'watchdog off' | 'goal' | 'torque' | undefined;

/** One servo of the bus. Its angles are in radians from its zero, and its counts are the servo's own. */
export class Motor {
  readonly id: number;
  /** In the servo's units, of which 0 would mean no limit. */
  readonly velocity: number;
  position = 0;
  goal = 0;
  /** Whether it has been commanded on this connection. No write is confirmed, so its goal goes out in every round. */
  isLed = false;
  readonly #mounting: Mounting;
  readonly #slack: number;
  #limits = { min: 0, max: COUNTS_PER_TURN - 1 };

  /** If it is found further than `slack` from its goal, it is halted where it is. */
  constructor(mounting: Mounting, speed: number, slack = Infinity) {
    this.id = mounting.id;
    this.velocity = clamp(Math.round(speed / VELOCITY_UNIT), 1, MOST_VELOCITY);
    this.#mounting = mounting;
    this.#slack = slack * PER_RADIAN;
  }

  angleAt(counts: number): number {
    const { zero, reversed } = this.#mounting;
    return (counts / PER_RADIAN - zero) * (reversed ? -1 : 1);
  }

  /** Throws beyond the servo's own limits, where it would ignore the goal. */
  countsAt(angle: number): number {
    const { zero, reversed } = this.#mounting;
    const counts = Math.round((zero + (reversed ? -angle : angle)) * PER_RADIAN);
    const { min, max } = this.#limits;
    if (counts >= min - 1 && counts <= max + 1) return clamp(counts, min, max);
    const [low, high, wanted] = [min, max, counts].map((it) => toDegrees(it / PER_RADIAN).toFixed(1));
    throw new RangeError(`Servo ${this.id} has position limits of ${low} and ${high} deg, and would need ${wanted}`);
  }

  lead(angle: number): void {
    this.goal = this.countsAt(angle);
    this.isLed = true;
  }

  /** Throws if it is set up so that it would misread a goal. */
  readSetup(setup: Registers<(typeof SETUP)[number]>): void {
    const refuse = (what: string, fix: string): never => {
      throw new Error(`Servo ${this.id} ${what}. In DYNAMIXEL Wizard, ${fix}.`);
    };
    if (setup.operatingMode !== POSITION_CONTROL) refuse('is not in position control', 'set its Operating Mode to 3');
    if (setup.driveMode & TIME_BASED_PROFILE) refuse('has a time-based profile', 'make its Drive Mode velocity-based');
    if (setup.homingOffset !== 0) refuse('has a Homing Offset', 'set that to 0, and give the rig its "zero"');
    this.#limits = { min: setup.minPosition, max: setup.maxPosition };
    this.isLed = false;
  }

  /** One step toward holding it where it is. One that holds already is left so, since it may bear a load. */
  takeOver(state: Registers<(typeof STATE)[number]>): Need {
    this.#checkHardware(state);
    // A limp servo counts whole turns too, and drops them when its torque comes on.
    this.position = modulo(state.position, COUNTS_PER_TURN);
    this.goal = state.goal;
    if (state.busWatchdog !== 0) return 'watchdog off';
    const gap = Math.abs(state.goal - this.position);
    if (state.torque ? gap <= this.#slack : gap <= NEAR && state.profileVelocity === this.velocity)
      return state.torque ? undefined : 'torque';
    const { min, max } = this.#limits;
    this.goal = clamp(this.position, min, max);
    if (Math.abs(this.goal - this.position) > NEAR)
      throw new Error(`Servo ${this.id} stands outside its position limits, and would jump. Turn it back by hand.`);
    return 'goal';
  }

  /** Throws if it has gone limp. */
  readHealth(health: Registers<(typeof HEALTH)[number]>): void {
    this.#checkHardware(health);
    if (!health.torque) throw new Error(`Servo ${this.id} has lost its torque. Check that its supply does not dip.`);
  }

  #checkHardware({ hardwareError }: Registers<'hardwareError'>): void {
    if (hardwareError === 0) return;
    const what = hardwareErrorsIn(hardwareError).join(', ');
    throw new Error(`Servo ${this.id} reports an error: ${what}. Support its load, and switch it off and on.`);
  }
}
