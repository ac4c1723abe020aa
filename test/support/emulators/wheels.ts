import { advance, ORIGIN } from '../../../algorithms/geometry/pose.ts';

const LONGEST_STEP = 0.005;

const twistOf = (left, right, track) => ({ forward: (left + right) / 2, turn: (right - left) / track });

/** Two wheels on a floor, which follow their goals with a lag. Pairs are left, then right; units are SI. */
export class Wheels {
  /** The truth. */
  pose = ORIGIN;
  /** What perfect encoders make of it. */
  countedPose = ORIGIN;
  /** Each wheel's true size and the true track, as factors, and the speed below which a wheel stands. */
  errors = { left: 1, right: 1, track: 1, deadBand: 0 };
  goals = [0, 0];
  speeds = [0, 0];
  travel = [0, 0];

  constructor(track, lag) {
    this.track = track;
    this.lag = lag;
  }

  get isAtRest() {
    return this.goals.every((goal) => goal === 0) && this.speeds.every((speed) => Math.abs(speed) < 1e-3);
  }

  /** Returns how far each has rolled. */
  roll(seconds) {
    const before = this.travel;
    const steps = Math.ceil(seconds / LONGEST_STEP);
    const step = seconds / steps;
    const response = 1 - Math.exp(-step / this.lag);
    const { errors, track } = this;
    const goals = this.goals.map((goal) => (Math.abs(goal) < errors.deadBand ? 0 : goal));
    for (let count = 0; count < steps; count++) {
      this.speeds = this.speeds.map((speed, side) => speed + (goals[side] - speed) * response);
      const [left, right] = this.speeds;
      this.pose = advance(this.pose, twistOf(left * errors.left, right * errors.right, track * errors.track), step);
      this.countedPose = advance(this.countedPose, twistOf(left, right, track), step);
      this.travel = this.travel.map((travel, side) => travel + this.speeds[side] * step);
    }
    return this.travel.map((travel, side) => travel - before[side]);
  }
}
