import type { Twist } from '../../core/values/pose.ts';
import { type MarkerPose, shiftBetween } from '../vision/marker-geometry.ts';
import { CommandedTravel } from './commanded-travel.ts';
import {
  type CourseBelief,
  type CourseModel,
  expectedMarker,
  moveCourse,
  sightCourse,
  startCourse,
} from './course-filter.ts';

/** Slip turns the robot a little, which can shift the marker by this share of the way driven between two pictures. */
const SLIP_ALLOWANCE = 0.5;

/**
 * Feeds the course filter with commands as they are given and with pictures as they arrive, which is later.
 *
 * @example
 * tracker.see(frame.time, marker);
 * if (tracker.estimate) tracker.command(clock.now(), followCentreLine(tracker.estimate, 0.02));
 */
export class CourseTracker {
  readonly #model: CourseModel;
  readonly #travel: CommandedTravel;
  #belief: CourseBelief | undefined;

  /** The robot must be at rest at `time`. */
  constructor(time: number, model: CourseModel) {
    this.#model = model;
    this.#travel = new CommandedTravel(time, model.base.lag);
  }

  /** As of the last picture. There is none before the first sighting. */
  get estimate(): CourseBelief['mean'] | undefined {
    return this.#belief?.mean;
  }

  command(time: number, twist: Twist): void {
    this.#travel.command(time, twist);
  }

  /** Takes in the picture taken at `time`. Gives how far the marker has jumped, beyond what slip can explain. */
  see(time: number, marker: MarkerPose | undefined): number {
    const travel = this.#travel.until(time);
    const moved = this.#belief && moveCourse(this.#belief, travel, this.#model);
    if (!marker) this.#belief = moved;
    else this.#belief = moved ? sightCourse(moved, marker, this.#model) : startCourse(marker, this.#model);
    if (!marker || !moved) return 0;
    const shift = shiftBetween(marker, expectedMarker(moved.mean, this.#model.camera));
    return Math.max(0, shift - SLIP_ALLOWANCE * Math.abs(travel.forward));
  }
}
