import type { Pose, Twist } from '../../core/values/pose.ts';
import { PoseHistory } from '../estimation/pose-history.ts';
import { compose, relativeTo } from '../geometry/pose.ts';
import { meanPose } from './reforming.ts';

/** Seconds. The fixes that are this near to the newest are averaged. */
const AVERAGED = 0.2;

/** A pusher's pose by a box that stands still: its last fixes, carried on by dead reckoning from its commands. */
export class BoxReckoning {
  readonly #commanded = new PoseHistory();
  #fixes: { readonly time: number; readonly pose: Pose; readonly commanded: Pose }[] = [];

  /** When the newest fix was taken. */
  get fixedAt(): number | undefined {
    return this.#fixes.at(-1)?.time;
  }

  command(time: number, { forward = 0, turn = 0 }: Twist): void {
    const { x, y, heading } = this.#commanded.at(time);
    this.#commanded.add(time, { x, y, heading, forward, turn });
  }

  fix(time: number, pose: Pose): void {
    const recent = this.#fixes.filter((fix) => time - fix.time < AVERAGED);
    this.#fixes = [...recent, { time, pose, commanded: this.#commanded.at(time) }];
  }

  /** It needs a fix. */
  at(time: number): Pose {
    const now = this.#commanded.at(time);
    return meanPose(this.#fixes.map(({ pose, commanded }) => compose(pose, relativeTo(commanded, now))));
  }
}
