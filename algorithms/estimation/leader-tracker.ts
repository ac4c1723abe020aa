import type { Pose, Twist } from '../../core/values/pose.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { advance, bearingTo, compose, ORIGIN, relativeTo } from '../geometry/pose.ts';
import { CommandedTravel } from './commanded-travel.ts';
import { PoseHistory } from './pose-history.ts';

/** The weight of one image's measurement against the dead-reckoned pose. */
const FILTER_GAIN = 0.4;

/** What a follower knows of itself and its leader, in metres and seconds. */
interface FollowerModel {
  readonly camera: Pick<CameraSpec, 'at' | 'facing'>;
  /** The time constant of the follower's base. */
  readonly lag: number;
  /** How far the marker is behind the leader's centre. */
  readonly tail: number;
}

/**
 * Where a follower without encoders is, in the frame in which its leader reports. Each image of the leader's marker
 * places it, and its own commands carry it on from there. A leader that reports nothing stands at the origin.
 */
export class LeaderTracker {
  readonly leader = new PoseHistory();
  readonly #model: FollowerModel;
  readonly #travel: CommandedTravel;
  /** The follower's poses, dead-reckoned from its commands. */
  readonly #odometry = new PoseHistory();
  /** Where the origin of those poses lies in the leader's frame. */
  #origin: Pose | undefined;

  constructor(time: number, model: FollowerModel) {
    this.#model = model;
    this.#travel = new CommandedTravel(time, model.lag);
    this.#odometry.add(time, { ...ORIGIN, forward: 0, turn: 0 });
  }

  commanded(time: number, twist: Twist): void {
    this.#travel.command(time, twist);
  }

  /** Takes in the marker's pose from the lens, in an image that was taken at `time` with the camera panned so. */
  correct(time: number, marker: Pose, pan: number): void {
    const leader = compose(this.#lens(ORIGIN, pan), compose(marker, { x: this.#model.tail, y: 0 }));
    const measured = compose(this.leader.at(time), relativeTo(leader, ORIGIN));
    const odometry = this.#odometry.at(time);
    const predicted = this.#origin ? compose(this.#origin, odometry) : measured;
    const corrected = {
      x: predicted.x + FILTER_GAIN * (measured.x - predicted.x),
      y: predicted.y + FILTER_GAIN * (measured.y - predicted.y),
      heading: predicted.heading + FILTER_GAIN * wrapAngle(measured.heading - predicted.heading),
    };
    this.#origin = compose(corrected, relativeTo(odometry, ORIGIN));
  }

  /** Dead-reckons up to `now`, and gives the follower's pose. Until the first sighting it has none. */
  locate(now: number): Pose | undefined {
    const { forward, turn, seconds } = this.#travel.until(now);
    const pose = advance(this.#odometry.last?.motion ?? ORIGIN, { forward, turn }, 1);
    if (seconds > 0) this.#odometry.add(now, { ...pose, forward: forward / seconds, turn: turn / seconds });
    return this.#origin && compose(this.#origin, pose);
  }

  /** The pan that centres the marker for a follower at `pose`. */
  panToMarker(now: number, pose: Pose): number {
    return bearingTo(this.#lens(pose, 0), compose(this.leader.at(now), { x: -this.#model.tail, y: 0 }));
  }

  #lens(body: Pose, pan: number): Pose {
    const { at, facing } = this.#model.camera;
    return compose(body, { x: at.x, y: at.y, heading: facing + pan });
  }
}
