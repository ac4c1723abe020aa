import type { Frame, Pixel } from '../../../core/values/frame.ts';
import { directionTo, distanceBetween, type Point } from '../../geometry/pose.ts';
import { FloorImage } from './floor-colour.ts';
import { type FloorView, farthestRow, scaleAt } from './floor-view.ts';

/** It looks along this many bearings, and at this many places on each before it looks closely. */
const [BEARINGS, STRIDES] = [48, 36];
/** Metres. A pale thing must be twice this wide and high, which no junction of lines is. */
const HALF_THICKNESS = 0.045;
/** Metres. Anything else must be this high. */
const LOWEST = 0.03;
/** Pixels. How far noise and the survey's error can put a bearing from where it should run. */
const GRAZE = 2;

/** Where something stands on the floor, in the robot's frame and in the image. */
export interface Foot extends Point, Pixel {}

/**
 * Looks outward along the floor, bearing by bearing, for the first thing that is neither floor nor line. All that is
 * upright stays on its bearing, so the top of a tall thing is never taken for a foot further off.
 */
export function findFeet(frame: Frame, view: FloorView, range: number): Foot[] {
  const image = new FloorImage(frame);
  const { lens } = view;
  const v = farthestRow(view, frame, range);
  const [left, right] = [0, frame.width - 1].map((u) => view.toFloor({ u, v }));
  const bottom = view.toFloor({ u: frame.width / 2, v: frame.height - 1 });
  if (!left || !right || !bottom) return [];
  const nearest = distanceBetween(lens, bottom);

  return Array.from({ length: BEARINGS }).flatMap((_, index) => {
    const share = (index + 0.5) / BEARINGS;
    const bearing = directionTo(lens, {
      x: left.x + (right.x - left.x) * share,
      y: left.y + (right.y - left.y) * share,
    });
    const [near, far] = [nearest, range].map((distance) =>
      view.toPixel({ x: lens.x + distance * Math.cos(bearing), y: lens.y + distance * Math.sin(bearing) }),
    );
    const pixel = near && far && footBetween(image, view, near, far);
    const at = pixel && view.toFloor(pixel);
    return at ? [{ ...at, ...pixel }] : [];
  });
}

function footBetween(image: FloorImage, view: FloorView, near: Pixel, far: Pixel): Pixel | undefined {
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
    // Its foot is out of the image.
    if (!hasSeenFloor && (pixelClass === 'other' || standsAt(along))) return undefined;
    if (!standsAt(along)) continue;
    let foot = along;
    while (foot > along - stride && standsAt(foot - 1)) foot--;
    // A bearing that grazes the side of a thing meets it at any height. Then there is more of it just below.
    const back = Math.max(GRAZE, (HALF_THICKNESS / 2) * scaleAt(view, pixelAt(foot)));
    const isBeside = (aside: number) => [back, 2 * back].every((down) => classAt(foot - down, aside) === pixelClass);
    return [-GRAZE, 0, GRAZE].some(isBeside) ? undefined : pixelAt(foot - 0.5);
  }
  return undefined;
}
