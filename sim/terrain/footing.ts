import type { Pose } from '../../core/values/pose.ts';
import type { BoxSize } from '../../core/world/appearance.ts';
import type { Relief } from './relief.ts';

/** How high the middle of a body's underside is, and how it leans. A flat floor leaves the angles out. */
export interface Footing {
  readonly z: number;
  /** Radians, with the nose down. */
  readonly pitch?: number;
  /** Radians, with the left side up. */
  readonly roll?: number;
}

/** A body lies in the plane that best fits the ground under its four corners. */
export function footingOn(ground: Relief, { x, y, heading }: Pose, { length, width }: BoxSize): Required<Footing> {
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  const under = (ahead: number, left: number): number =>
    ground(x + (cos * ahead * length - sin * left * width) / 2, y + (sin * ahead * length + cos * left * width) / 2);
  const [frontLeft, frontRight, backLeft, backRight] = [under(1, 1), under(1, -1), under(-1, 1), under(-1, -1)];
  const pitch = Math.atan((backLeft + backRight - frontLeft - frontRight) / (2 * length));
  const roll = Math.atan((Math.cos(pitch) * (frontLeft + backLeft - frontRight - backRight)) / (2 * width));
  return { z: (frontLeft + frontRight + backLeft + backRight) / 4, pitch, roll };
}
