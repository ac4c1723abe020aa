import { ORIGIN, relativeTo } from '../../../algorithms/geometry/pose.ts';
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

/**
 * The `base`, `lift` and `switches` of a simulated robot, whose lift needs no homing. The encoders follow its `odometry`
 * or, if it has none, ideal wheels. Only the simulation knows the true pose.
 */
export class SimulatedMechanics {
  switches = {};
  lift = { height: 0, moving: false, isHomed: true };
  #counted;
  #liftGoal;

  constructor({ wheelTrack, lag, devices, enter = (action) => action() }) {
    Object.assign(this, { devices, enter, wheels: new Wheels(wheelTrack, lag) });
    devices.switches?.samples$.subscribe((sample) => Object.assign(this.switches, sample));
    devices.lift?.samples$.subscribe((sample) => Object.assign(this.lift, sample));
    let last = ORIGIN;
    devices.odometry?.samples$.subscribe((pose) => {
      const { x, heading } = relativeTo(last, pose);
      const arc = heading === 0 ? x : (x * heading) / Math.sin(heading);
      this.#counted = (this.#counted ?? [0, 0]).map(
        (travel, side) => travel + arc + (side - 0.5) * heading * wheelTrack,
      );
      last = pose;
    });
  }

  get travel() {
    return this.#counted ?? this.wheels.travel;
  }

  restart() {}

  drive([left, right]) {
    const { wheels, devices } = this;
    if (left === wheels.goals[0] && right === wheels.goals[1]) return;
    wheels.goals = [left, right];
    this.enter(() =>
      devices.base?.actuator.command({ forward: (left + right) / 2, turn: (right - left) / wheels.track }),
    );
  }

  moveLift(height) {
    const actuator = this.devices.lift?.actuator;
    if (height === this.#liftGoal) return;
    this.#liftGoal = height;
    this.enter(() => (height === undefined ? actuator?.stop('release') : actuator?.command(height)));
  }

  advance(seconds) {
    this.wheels.roll(seconds);
  }
}
