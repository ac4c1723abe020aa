import type { Pixel } from '../../../core/values/frame.ts';
import { wrapAngle } from '../../geometry/angles.ts';
import { directionTo, distanceBetween, type Point } from '../../geometry/pose.ts';
import type { FloorImage } from './floor-colour.ts';
import { type FloorView, scaleAt } from './floor-view.ts';

/** It looks along this many bearings, and at this many places on each before it looks closely. */
const [BEARINGS, STRIDES] = [64, 36];
/** Metres. A pale thing must be twice this wide and high, which no junction of lines is. */
const HALF_THICKNESS = 0.045;
/** Metres. Anything else must be this high. */
const LOWEST = 0.03;
/** Pixels. How far noise and the survey's error can put a bearing from where it should run. */
const GRAZE = 2;

/** Where something stands on the floor, in the robot's frame and in the image. */
export interface Foot extends Point, Pixel {}

interface Thing extends Foot {
  /** Its foot is below the image, so it is nearer than this. */
  readonly isCutOff: boolean;
}

export const findFeet = (image: FloorImage, view: FloorView, range: number): Foot[] =>
  firstThings(image, view, range).filter(({ isCutOff }) => !isCutOff);

/** The near sides of what is at least `height` tall and is not pale, even if it is too near for its foot to show. */
export function findTallThings(image: FloorImage, view: FloorView, range: number, height: number): Thing[] {
  const { lens } = view;
  // What stands at a height shows where the floor is this many times as far away.
  const farther = 1 / (1 - height / lens.z);
  return firstThings(image, view, range).filter(({ x, y }) => {
    const top = view.toPixel({ x: lens.x + (x - lens.x) * farther, y: lens.y + (y - lens.y) * farther });
    return top && image.classAt(top.u, top.v) === 'other';
  });
}

/**
 * Looks outward along the floor, bearing by bearing, for the first thing that is neither floor nor line. All that is
 * upright stays on its bearing, so the top of a tall thing is never taken for a foot further off.
 */
function firstThings(image: FloorImage, view: FloorView, range: number): Thing[] {
  const { frame } = image;
  const { lens } = view;
  // The bottom row spans the widest bearings.
  const [left, middle, right] = [0, 0.5, 1].map((share) =>
    view.toFloor({ u: share * (frame.width - 1), v: frame.height - 1 }),
  );
  if (!left || !middle || !right) return [];
  const nearest = distanceBetween(lens, middle);
  const first = directionTo(lens, left);
  const sweep = wrapAngle(directionTo(lens, right) - first);

  return Array.from({ length: BEARINGS }).flatMap((_, index) => {
    const bearing = first + (sweep * (index + 0.5)) / BEARINGS;
    const [near, far] = [nearest, range].map((distance) =>
      view.toPixel({ x: lens.x + distance * Math.cos(bearing), y: lens.y + distance * Math.sin(bearing) }),
    );
    const found = near && far && thingBetween(image, view, near, far);
    const at = found && view.toFloor(found);
    return at ? [{ ...at, ...found }] : [];
  });
}

function thingBetween(image: FloorImage, view: FloorView, near: Pixel, far: Pixel): Omit<Thing, 'x' | 'y'> | undefined {
  const length = Math.hypot(far.u - near.u, far.v - near.v);
  const [perU, perV] = [(far.u - near.u) / length, (far.v - near.v) / length];
  const pixelAt = (along: number): Pixel => ({ u: near.u + perU * along, v: near.v + perV * along });
  const classAt = (along: number, aside = 0) => image.classAt(near.u + perU * along + aside, near.v + perV * along);

  const standsAt = (along: number): boolean => {
    const pixelClass = classAt(along);
    if (pixelClass === 'floor') return false;
    const scale = scaleAt(view, pixelAt(along));
    if (pixelClass === 'other') return classAt(along + 1) !== 'floor' && classAt(along + LOWEST * scale) !== 'floor';
    const half = HALF_THICKNESS * scale;
    for (let up = 1; up <= 2 * half; up++) if (classAt(along + up) !== 'pale') return false;
    return [half / 2, half, 2 * half].every(
      (up) => classAt(along + up, -half) === 'pale' && classAt(along + up, half) === 'pale',
    );
  };

  const stride = Math.max(1, Math.round(length / STRIDES));
  let hasSeenFloor = false;
  for (let along = 0; along <= length; along += stride) {
    if (!image.holds(pixelAt(along))) continue;
    const pixelClass = classAt(along);
    hasSeenFloor ||= pixelClass === 'floor';
    if (pixelClass === 'floor') continue;
    if (!standsAt(along)) continue;
    if (!hasSeenFloor) return { ...pixelAt(along), isCutOff: true };
    let foot = along;
    while (foot > along - stride && standsAt(foot - 1)) foot--;
    // A bearing that grazes the side of a thing meets it at any height. Then there is more of it just below.
    const back = Math.max(GRAZE, (HALF_THICKNESS / 2) * scaleAt(view, pixelAt(foot)));
    const isBeside = (aside: number) => [back, 2 * back].every((down) => classAt(foot - down, aside) === pixelClass);
    return [-GRAZE, 0, GRAZE].some(isBeside) ? undefined : { ...pixelAt(foot - 0.5), isCutOff: false };
  }
  return undefined;
}
