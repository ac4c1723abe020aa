import type { Frame, Pixel } from '../../../core/values/frame.ts';
import { directionTo, distanceBetween, type Point } from '../../geometry/pose.ts';
import { FloorPicture } from './floor-colour.ts';
import { type FloorView, farthestRow, scaleAt } from './floor-view.ts';

/** It looks along this many bearings, and at this many places on each before it looks closely. */
const [BEARINGS, STRIDES] = [48, 36];
/** Metres. A pale thing must be twice this wide and high, which no junction of lines is. */
const HALF_THICKNESS = 0.045;
/** Metres. Anything else must be this high. */
const LOWEST = 0.03;
/** Pixels. How far noise and the survey's error can put a bearing from where it should run. */
const GRAZE = 2;

/** Where something stands on the floor, in the robot's frame and in the picture. */
export interface Foot extends Point, Pixel {}

/**
 * Looks outward along the floor, bearing by bearing, for the first thing that is neither floor nor line. All that is
 * upright stays on its bearing, so the top of a tall thing is never taken for a foot further off.
 */
export function findFeet(frame: Frame, view: FloorView, range: number): Foot[] {
  const picture = new FloorPicture(frame);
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
    const pixel = near && far && footBetween(picture, view, near, far);
    const at = pixel && view.toFloor(pixel);
    return at ? [{ ...at, ...pixel }] : [];
  });
}

function footBetween(picture: FloorPicture, view: FloorView, near: Pixel, far: Pixel): Pixel | undefined {
  const length = Math.hypot(far.u - near.u, far.v - near.v);
  const [perU, perV] = [(far.u - near.u) / length, (far.v - near.v) / length];
  const pixelAt = (along: number): Pixel => ({ u: near.u + perU * along, v: near.v + perV * along });
  const lookAt = (along: number, aside = 0) => picture.lookAt(near.u + perU * along + aside, near.v + perV * along);

  const standsAt = (along: number): boolean => {
    const look = lookAt(along);
    if (look === 'floor') return false;
    const scale = scaleAt(view, pixelAt(along));
    if (look === 'other') return lookAt(along + 1) !== 'floor' && lookAt(along + LOWEST * scale) !== 'floor';
    const half = HALF_THICKNESS * scale;
    for (let up = 1; up <= 2 * half; up++) if (lookAt(along + up) !== 'pale') return false;
    return [half / 2, half, 2 * half].every(
      (up) => lookAt(along + up, -half) === 'pale' && lookAt(along + up, half) === 'pale',
    );
  };

  const stride = Math.max(1, Math.round(length / STRIDES));
  let hasSeenFloor = false;
  for (let along = 0; along <= length; along += stride) {
    if (!picture.holds(pixelAt(along))) continue;
    const look = lookAt(along);
    hasSeenFloor ||= look === 'floor';
    if (look === 'floor') continue;
    // Its foot is out of the picture.
    if (!hasSeenFloor && (look === 'other' || standsAt(along))) return undefined;
    if (!standsAt(along)) continue;
    let foot = along;
    while (foot > along - stride && standsAt(foot - 1)) foot--;
    // A bearing that grazes the side of a thing meets it at any height. Then there is more of it just below.
    const back = Math.max(GRAZE, (HALF_THICKNESS / 2) * scaleAt(view, pixelAt(foot)));
    const isBeside = (aside: number) => [back, 2 * back].every((down) => lookAt(foot - down, aside) === look);
    return [-GRAZE, 0, GRAZE].some(isBeside) ? undefined : pixelAt(foot - 0.5);
  }
  return undefined;
}
