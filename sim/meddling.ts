import type { Pose } from '../core/values/pose.ts';
import type { Space } from './space.ts';

/** What can be done to a simulated robot from outside its world. */
export interface Meddling {
  /** The share of its wheels' turning that moves it, on each side. Its encoders count all of the turning. */
  setGrip(robot: string, left: number, right: number): void;
  /** Sets it down elsewhere. Returns false, and leaves it, if there is no room. */
  carry(robot: string, pose: Pose): boolean;
}

export const meddlingIn = (space: Space): Meddling => ({
  setGrip(robot, left, right) {
    space.body(robot).grip = [left, right];
  },
  carry: (robot, pose) => space.relocate(space.body(robot), pose),
});
