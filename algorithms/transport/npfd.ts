import type { Mark } from '../../core/contracts/reports.ts';
import type { Pose } from '../../core/values/pose.ts';
import { toRadians } from '../geometry/angles.ts';
import { bearingTo, directionTo, distanceBetween, type Point } from '../geometry/pose.ts';
import { groundPoints, type LevelledFrame, type RoutePlanner } from './levelled-frame.ts';

const COLUMNS = 32;
/** Metres. The goal is in plain view if the ground shows this near to it, or if it is too near to show. */
const [SHOWS_WITHIN, UNDERFOOT] = [0.5, 2];
/** Metres. No depth camera sees a farther goal, so no depth is read for it. */
const FARTHEST_SIGHT = 20;
/** A turn toward the goal ends when it is this near to straight ahead. */
const FACING = toRadians(10);

const isSky = (colour: number): boolean => (colour & 255) > ((colour >> 8) & 255);

/** The first row of a column that shows ground, by halving. The sky is bluer than it is green, and the ground is not. */
function skylineIn({ frame }: LevelledFrame, u: number): number {
  let [sky, ground] = [-1, frame.height - 1];
  while (ground - sky > 1) {
    const middle = (sky + ground) >> 1;
    if (isSky(frame.pixel(u, middle))) sky = middle;
    else ground = middle;
  }
  return ground;
}

/** "Navigate plain first to destination": Yang et al., strategy 2. */
export class PlainFirstRoute implements RoutePlanner {
  readonly #goal: Point;
  /** Toward the skyline's most level point. Nothing while it heads for the goal. */
  #plain: number | undefined;
  #isTurning = false;

  constructor(goal: Point) {
    this.#goal = goal;
  }

  look(view: LevelledFrame): Mark[] {
    const off = Math.abs(bearingTo(view.pose, this.#goal));
    this.#isTurning = off > (this.#isTurning ? FACING : Math.PI / 2);
    this.#plain = undefined;
    if (this.#isTurning || this.#seesGoal(view)) return [];
    const skyline = view.columns(COLUMNS).map((u) => {
      const v = skylineIn(view, u);
      const { x, y, z } = view.ray(u, v);
      return { u, v, heading: Math.atan2(y, x), rise: Math.abs(z) / Math.hypot(x, y) };
    });
    const { u, v, heading } = skyline.reduce((best, point) => (point.rise < best.rise ? point : best));
    this.#plain = heading;
    return [
      { shape: 'line', through: skyline.map((point) => ({ u: point.u, v: point.v })) },
      { shape: 'point', u, v, label: 'plain' },
    ];
  }

  headingFrom(pose: Pose): number {
    return this.#plain ?? directionTo(pose, this.#goal);
  }

  #seesGoal(view: LevelledFrame): boolean {
    const range = distanceBetween(view.pose, this.#goal);
    if (range < UNDERFOOT || range > FARTHEST_SIGHT) return range < UNDERFOOT;
    return groundPoints(view).some((point) => distanceBetween(point, this.#goal) < SHOWS_WITHIN);
  }
}
