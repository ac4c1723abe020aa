import { limit } from '../../../algorithms/numbers.ts';
import { Wheels } from './wheels.ts';

/** What an emulated board is wired to. The lift finds its top switch before its first move. */
export class OwnMechanics {
  switches = {};
  #goal;
  #speed = 0;

  constructor({ wheelTrack, lag, lift }) {
    this.wheels = new Wheels(wheelTrack, lag);
    this.top = lift.travel;
    this.lift = { height: lift.height, moving: false, isHomed: false };
  }

  get travel() {
    return this.wheels.travel;
  }

  restart() {
    this.lift.isHomed = false;
  }

  drive(speeds) {
    this.wheels.goals = speeds;
  }

  /** No height stops it. */
  moveLift(height, speed = 0) {
    this.#goal = height;
    this.#speed = speed;
    this.#raise(0);
  }

  advance(seconds) {
    this.wheels.roll(seconds);
    this.#raise(seconds);
  }

  #raise(seconds) {
    const { lift, top } = this;
    const isAt = (height) => Math.abs(height - lift.height) < 1e-9;
    if (this.#goal !== undefined) {
      lift.height += limit((lift.isHomed ? this.#goal : top) - lift.height, this.#speed * seconds);
      lift.isHomed ||= isAt(top);
    }
    lift.moving = this.#goal !== undefined && !(lift.isHomed && isAt(this.#goal));
  }
}
