import { type Polygon, rectangle } from '../../algorithms/geometry/polygon.ts';
import type { Point } from '../../algorithms/geometry/pose.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { BoxSize } from '../../core/world/appearance.ts';
/** A height in metres for each place. It is a pure function, so a camera, a replay and the inspector all see the same ground. */
export type Relief = (x: number, y: number) => number;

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

/** Metres. It keeps a step of just the stated height from failing by rounding. */
const SLACK = 1e-9;

/** The highest step in metres, and the steepest slope in radians, that a body gets up. */
export interface Ability {
  readonly step: number;
  readonly slope: number;
}

/** Whether a corner of an outline meets a step higher than `step`, as it goes a short way to its place in another. */
export const meetsStep = (ground: Relief, step: number, from: Polygon, to: Polygon): boolean =>
  to.some(({ x, y }, corner) => {
    const before = from[corner] as Point;
    return ground(x, y) - ground(before.x, before.y) > step + SLACK;
  });

/** Whether a body can make a short move: no corner meets too high a step, and it does not climb too steeply. */
export function canClimb(ground: Relief, size: BoxSize, { step, slope }: Ability, from: Pose, to: Pose): boolean {
  const { length, width } = size;
  if (meetsStep(ground, step, rectangle(from, length, width), rectangle(to, length, width))) return false;
  const ahead = (to.x - from.x) * Math.cos(from.heading) + (to.y - from.y) * Math.sin(from.heading);
  return -Math.sign(ahead) * footingOn(ground, from, size).pitch <= slope;
}
