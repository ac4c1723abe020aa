import type { Pose } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { type Point, relativeTo } from '../geometry/pose.ts';
import { choosePush, type Push } from './pushing.ts';

/** A turn has stalled if the box has not come round by this angle in so many seconds. */
const [LEAST_TURN, STALLED_AFTER] = [toRadians(4), 3];
/** Seconds for which both then push ahead. */
const SHOVE = 2;

/**
 * Chooses each push toward a watcher. In a turn the outer pusher works nearly alone, and uphill it may stall. Both then
 * push ahead for a moment, which the published rule never would.
 */
export function pushChooser(tolerance: number, heel: number): (box: Pose, watcher: Point, time: number) => Push {
  let wanted: Push = 'stop';
  let progress = { heading: 0, time: -Infinity };
  return (box, watcher, time) => {
    const { x, y } = relativeTo(box, watcher);
    const before = wanted;
    wanted = choosePush({ x: x - heel, y }, tolerance, before);
    const hasTurned = Math.abs(wrapAngle(box.heading - progress.heading)) > LEAST_TURN;
    const stalledFor = time - progress.time - STALLED_AFTER;
    const isShoving = wanted === before && wanted.startsWith('turn') && stalledFor > 0 && stalledFor < SHOVE;
    if (isShoving && x > heel) return 'forward';
    if (wanted !== before || hasTurned || stalledFor >= SHOVE) progress = { heading: box.heading, time };
    return wanted;
  };
}
