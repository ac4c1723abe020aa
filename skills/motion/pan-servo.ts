import { clamp, limit } from '../../algorithms/numbers.ts';
import type { Actuators, Tools } from '../../core/index.ts';

type Servo = Actuators['servo'];

/** How many turns it keeps, which must outlast an image's latency. */
const MEMORY = 64;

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
  readonly #turns: { readonly time: number; readonly from: number; readonly to: number }[];

  constructor(servo: Servo, clock: Tools['clock']) {
    this.#servo = servo;
    this.#clock = clock;
    this.#turns = [{ time: clock.now() + timeToCentre(servo), from: 0, to: 0 }];
    servo.turnTo(0);
  }

  get goal(): number {
    return this.#turns.at(-1)?.to ?? 0;
  }

  /** Turns as near to an angle as the servo goes. Until it has been centred, it takes no other. */
  turnTo(angle: number): void {
    const { min, max } = this.#servo.spec;
    const time = this.#clock.now();
    const [from, to] = [this.angleAt(time), clamp(angle, min, max)];
    if (from === undefined || to === this.goal) return;
    if (this.#turns.push({ time, from, to }) > MEMORY) this.#turns.shift();
    this.#servo.turnTo(to);
  }

  /** Nothing, for a time at which the angle is not known. */
  angleAt(time: number): number | undefined {
    const turn = this.#turns.findLast((candidate) => candidate.time <= time);
    return turn && turn.from + limit(turn.to - turn.from, this.#servo.spec.speed * (time - turn.time));
  }
}
