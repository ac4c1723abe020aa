import { leverOf } from '../algorithms/control/motion-profile.ts';
import { OPERATOR } from '../core/contracts/link.ts';
import { messageOf } from '../core/files/problem.ts';
import type { ActuatorSlot } from '../core/kernel/actuator-slot.ts';
import { LONGEST_DRIVE, type OperatorCommand } from '../core/kernel/operator-command.ts';
import type { Robot } from '../core/kernel/robot.ts';
import type { BaseSpec } from '../devices/specs.ts';

/** Seconds of rest before the mission has the base again. They let a finger lift and come down elsewhere. */
const HAND_BACK_AFTER = 2;
/** In metres and radians a second, for a base whose driver does not say how fast it can go. */
const [USUAL_SPEED, USUAL_TURN_RATE] = [0.4, 2];

type Drive = Extract<OperatorCommand, { type: 'drive' }>;

/** A person's hold on one robot's base. Each command runs out by the robot's own clock, so silence stops it. */
export class HandDrive {
  readonly #robot: Robot;
  readonly #base: { readonly slot: ActuatorSlot | undefined; readonly spec: unknown } | undefined;
  #state: 'mission' | 'driving' | 'resting' = 'mission';
  #cancel = (): void => undefined;

  constructor(robot: Robot) {
    const bases = [...robot.devices].filter(([, { declared }]) => declared?.movesRobot);
    this.#robot = robot;
    this.#base = bases.find(([name]) => name === 'base' || bases.length === 1)?.[1];
  }

  drive({ forward = 0, turn = 0, lasting = LONGEST_DRIVE }: Drive): void {
    const slot = this.#base?.slot;
    if (!slot) {
      this.#robot.warn(OPERATOR, 'it has no base to drive');
      return;
    }
    if (this.#state === 'mission') this.#note('The operator takes the base.');
    this.#state = 'driving';
    this.#next(lasting, () => this.letGo());
    const { speed, turnRate } = limitsOf(this.#base.spec as BaseSpec | undefined);
    try {
      slot.takeOver(forward || turn ? { forward: forward * speed, turn: turn * turnRate } : undefined);
    } catch (error) {
      this.letGo();
      this.#robot.warn(OPERATOR, `the base has refused: ${messageOf(error)}`);
    }
  }

  letGo(): void {
    if (this.#state !== 'driving') return;
    this.#state = 'resting';
    this.#next(HAND_BACK_AFTER, () => {
      this.#state = 'mission';
      this.#note('The mission has the base again.');
      this.#base?.slot?.handBack();
    });
    this.#base?.slot?.takeOver(undefined);
  }

  /** Leaves nothing on the clock. */
  close(): void {
    this.#cancel();
  }

  #next(seconds: number, action: () => void): void {
    this.#cancel();
    this.#cancel = this.#robot.clock.after(seconds, action);
  }

  #note(text: string): void {
    this.#robot.log.add({ type: 'note', robot: this.#robot.name, path: OPERATOR, level: 'info', text });
  }
}

function limitsOf(spec: BaseSpec | undefined): { speed: number; turnRate: number } {
  const speed = spec && Number.isFinite(spec.topSpeed) ? spec.topSpeed : USUAL_SPEED;
  const onTheSpot = spec?.track ? speed / leverOf(spec) : USUAL_TURN_RATE;
  return { speed, turnRate: Math.min(spec?.topTurnRate ?? Number.POSITIVE_INFINITY, onTheSpot) };
}
