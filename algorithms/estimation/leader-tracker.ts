import type { Pose, Twist } from '../../core/values/pose.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { advance, bearingTo, compose, ORIGIN, relativeTo } from '../geometry/pose.ts';
import { CommandedTravel } from './commanded-travel.ts';
import { PoseHistory } from './pose-history.ts';

/** The share of the way from where it has reckoned itself to where one picture puts it, by which a follower moves its belief. */
const TRUST = 0.4;

/** What a follower knows of itself and its leader, in metres and seconds. */
export interface Build {
  readonly camera: Pick<CameraSpec, 'at' | 'facing'>;
  /** The time constant of the follower's base. */
  readonly lag: number;
  /** How far the marker is behind the leader's centre. */
  readonly tail: number;
}

/**
 * Where a follower without encoders is, in the frame in which its leader reports. Each picture of the leader's marker
 * places it, and its own commands carry it on from there. A leader that reports nothing stands at the origin.
 */
export class LeaderTracker {
  readonly leader = new PoseHistory();
  readonly #build: Build;
  readonly #travel: CommandedTravel;
  /** The follower's way by its commands alone. */
  readonly #reckoned = new PoseHistory();
  /** Where the origin of that way lies in the leader's frame. */
  #origin: Pose | undefined;

  constructor(time: number, build: Build) {
    this.#build = build;
    this.#travel = new CommandedTravel(time, build.lag);
    this.#reckoned.add(time, { ...ORIGIN, forward: 0, turn: 0 });
  }

  commanded(time: number, twist: Twist): void {
    this.#travel.command(time, twist);
  }

  /** Takes in the marker's pose from the lens, in a picture that was taken at `time` with the camera panned so. */
  sighted(time: number, marker: Pose, pan: number): void {
    const leader = compose(this.#lens(ORIGIN, pan), compose(marker, { x: this.#build.tail, y: 0 }));
    const measured = compose(this.leader.at(time), relativeTo(leader, ORIGIN));
    const reckoned = this.#reckoned.at(time);
    const believed = this.#origin ? compose(this.#origin, reckoned) : measured;
    const settled = {
      x: believed.x + TRUST * (measured.x - believed.x),
      y: believed.y + TRUST * (measured.y - believed.y),
      heading: believed.heading + TRUST * wrapAngle(measured.heading - believed.heading),
    };
    this.#origin = compose(settled, relativeTo(reckoned, ORIGIN));
  }

  /** Reckons on to `now`, and gives the follower's pose. Until the first sighting it has none. */
  locate(now: number): Pose | undefined {
    const { forward, turn, seconds } = this.#travel.until(now);
    const pose = advance(this.#reckoned.last?.motion ?? ORIGIN, { forward, turn }, 1);
    if (seconds > 0) this.#reckoned.add(now, { ...pose, forward: forward / seconds, turn: turn / seconds });
    return this.#origin && compose(this.#origin, pose);
  }

  /** The pan that centres the marker for a follower at `pose`. */
  panToMarker(now: number, pose: Pose): number {
    return bearingTo(this.#lens(pose, 0), compose(this.leader.at(now), { x: -this.#build.tail, y: 0 }));
  }

  #lens(body: Pose, pan: number): Pose {
    const { at, facing } = this.#build.camera;
    return compose(body, { x: at.x, y: at.y, heading: facing + pan });
  }
}
