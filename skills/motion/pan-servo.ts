import { ServoAngle } from '../../algorithms/estimation/servo-angle.ts';
import { clamp } from '../../algorithms/numbers.ts';
import type { Actuators, Tools } from '../../core/index.ts';

type Servo = Actuators['servo'];

/** Seconds that a servo needs to reach its centre from anywhere. */
const timeToCentre = ({ spec }: Servo): number => Math.max(-spec.min, spec.max) / spec.speed;

/** Turns a camera to straight ahead, which is where other skills take it to be. It also serves as a wind-down. */
export const centrePan = {
  within: '3 s',
  run({ servo, clock }: { readonly servo: Servo; readonly clock: Tools['clock'] }) {
    servo.turnTo(0);
    return clock.sleep(timeToCentre(servo));
  },
};

/** Turns a servo that reports nothing, and estimates its angle from its speed. It starts by centring it. */
export class PanServo {
  readonly #servo: Servo;
  readonly #clock: Tools['clock'];
  readonly #angle: ServoAngle;

  constructor(servo: Servo, clock: Tools['clock']) {
    this.#servo = servo;
    this.#clock = clock;
    this.#angle = new ServoAngle(servo.spec.speed, clock.now() + timeToCentre(servo), 0);
    servo.turnTo(0);
  }

  get goal(): number {
    return this.#angle.goal;
  }

  /** Turns as near to an angle as the servo goes. Until it has been centred, it takes no other. */
  turnTo(angle: number): void {
    const { min, max } = this.#servo.spec;
    const to = clamp(angle, min, max);
    if (this.#angle.turn(this.#clock.now(), to)) this.#servo.turnTo(to);
  }

  /** Nothing, for a time at which the angle is not known. */
  angleAt(time: number): number | undefined {
    return this.#angle.at(time);
  }
}
