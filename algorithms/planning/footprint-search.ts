import TinyQueue from 'tinyqueue';
import type { Spot } from '../../core/kernel/robot.ts';
import type { Pose } from '../../core/values/pose.ts';
import { TURN, wrapAngle } from '../geometry/angles.ts';
import type { Footprint } from '../geometry/footprint.ts';
import { endOf, line, type Path, poseAlong, type Segment } from '../geometry/path.ts';
import { rectangle } from '../geometry/polygon.ts';
import { compose, directionTo, distanceBetween, type Point } from '../geometry/pose.ts';
import type { Clearance } from './clearance.ts';

/** Metres that the outline keeps from everything, and that it would like to. */
export const [LEAST_GAP, GOOD_GAP] = [0.025, 0.15];
const HEADINGS = 48;
const HEADING_STEP = TURN / HEADINGS;
/** In metres of open floor: the cost of stopping to turn, and of a metre with no room to spare. */
const [STOP_COST, CRAMPED_COST] = [1, 4];
/** Weighted A*: over 1, the search is quicker, and its way need not be the shortest. */
const HEURISTIC_WEIGHT = 1.7;
/** Metres that it may stray from its guide, and from the goal within which it tries to drive straight there. */
const [CORRIDOR, RUN_IN] = [1.5, 0.6];
/** The share of the least room on a stretch that a short cut must keep. */
const KEPT_SHARE = 0.8;
/** It gives up after so many states that have got no farther along the guide. */
const MOST_IN_VAIN = 8000;

/** A robot's outline on a floor. */
export class Outline {
  readonly #clearance: Clearance;
  readonly #footprint: Footprint;

  constructor(clearance: Clearance, footprint: Footprint) {
    this.#clearance = clearance;
    this.#footprint = footprint;
  }

  /** The room around it at a pose, up to `most`. It strides along each side by the room that there is to spare. */
  gapAt(pose: Pose, most: number): number {
    const { ahead, aside, radius } = this.#footprint;
    const round = this.#clearance.at(pose) - radius;
    if (round >= most || radius === ahead) return Math.min(round, most);
    const corners = rectangle(pose, 2 * ahead, 2 * aside);
    let least = most;
    for (const [index, { x, y }] of corners.entries()) {
      const next = corners[(index + 1) % 4] as Point;
      const length = 2 * (index % 2 ? ahead : aside);
      for (let along = 0; along < length && least > 0; ) {
        const share = along / length;
        const gap = this.#clearance.at({ x: x + (next.x - x) * share, y: y + (next.y - y) * share });
        least = Math.min(least, gap);
        along += Math.max(gap - least, this.#clearance.geometry.resolution);
      }
    }
    return least;
  }

  fitsAt(pose: Pose): boolean {
    return this.gapAt(pose, LEAST_GAP) >= LEAST_GAP;
  }

  /** Whether it can turn on the spot to a heading, the short way round. */
  canTurn({ x, y, heading }: Pose, to: number): boolean {
    const turn = wrapAngle(to - heading);
    const steps = Math.ceil(Math.abs(turn) / HEADING_STEP);
    for (let step = 1; step <= steps; step++)
      if (!this.fitsAt({ x, y, heading: heading + (turn * step) / steps })) return false;
    return true;
  }

  /** The least room around it along a segment, up to `most`. */
  gapAlong(segment: Segment, most: number): number {
    let least = most;
    for (let along = segment.length; along > 0 && least > 0; ) {
      const pose = poseAlong(segment, along);
      least = this.gapAt(pose, least);
      along -= Math.max(this.#clearance.at(pose) - this.#footprint.radius - least, this.#clearance.geometry.resolution);
    }
    return least;
  }

  /** Whether it can drive a path from a pose, with the turns at its start, at its corners and to a last heading. */
  canFollow(from: Pose, path: Path, heading: number | undefined): boolean {
    let pose = from;
    for (const segment of path) {
      if (!this.canTurn(pose, segment.start.heading) || this.gapAlong(segment, LEAST_GAP) < LEAST_GAP) return false;
      pose = endOf(segment);
    }
    return heading === undefined || this.canTurn(pose, heading);
  }
}

interface State extends Pose {
  readonly cost: number;
  readonly estimate: number;
  /** The nearest point of the guide. */
  readonly index: number;
  readonly isTurning: boolean;
  readonly parent: State | undefined;
}

/**
 * A* over position and heading, for a robot that drives forward and turns on the spot where its outline fits. It keeps near
 * `guide`, a way for a disc as wide as the robot, in points about a cell apart. Returns the corners of its way.
 */
export function searchWithFootprint(
  clearance: Clearance,
  footprint: Footprint,
  guide: readonly Point[],
  { from, to }: { readonly from: Pose; readonly to: Spot },
): Point[] | undefined {
  const outline = new Outline(clearance, footprint);
  const headings = Array.from({ length: HEADINGS }, (_, index) => index * HEADING_STEP);
  const { resolution } = clearance.geometry;
  if (!(to.heading === undefined ? headings : [to.heading]).some((heading) => outline.fitsAt({ ...to, heading })))
    return undefined;

  const left = guide.map(() => 0);
  for (let index = guide.length - 2; index >= 0; index--)
    left[index] = (left[index + 1] as number) + distanceBetween(guide[index] as Point, guide[index + 1] as Point);
  const awayFrom = (index: number, pose: Pose): number =>
    guide[index] ? distanceBetween(guide[index], pose) : Infinity;
  const keyOf = ({ x, y, heading }: Pose): number =>
    (Math.round((x - from.x) / resolution) * 2 ** 16 + Math.round((y - from.y) / resolution)) * HEADINGS +
    ((Math.round(heading / HEADING_STEP) + HEADINGS) % HEADINGS);

  const queue = new TinyQueue<State>([], (a, b) => a.estimate - b.estimate);
  const closed = new Set<number>();
  const reach = (parent: State | undefined, pose: Pose, travel: number, isTurning: boolean): void => {
    let index = parent?.index ?? 0;
    while (awayFrom(index + 1, pose) <= awayFrom(index, pose)) index++;
    const away = awayFrom(index, pose);
    if (away > CORRIDOR || closed.has(keyOf(pose))) return;
    const gap = outline.gapAt(pose, GOOD_GAP);
    if (parent && gap < LEAST_GAP) return;
    const stop = isTurning && !parent?.isTurning ? STOP_COST : 0;
    const cost = (parent?.cost ?? 0) + stop + travel * (1 + CRAMPED_COST * (1 - gap / GOOD_GAP) ** 2);
    const estimate = cost + HEURISTIC_WEIGHT * ((left[index] as number) + away / 2);
    queue.push({ x: pose.x, y: pose.y, heading: pose.heading, cost, estimate, index, isTurning, parent });
  };

  reach(undefined, from, 0, true);
  let farthest = { index: 0, after: 0 };
  for (let state = queue.pop(); state && closed.size < farthest.after + MOST_IN_VAIN; state = queue.pop()) {
    if (closed.has(keyOf(state))) continue;
    closed.add(keyOf(state));
    if (state.index > farthest.index) farthest = { index: state.index, after: closed.size };
    if (!state.isTurning || !state.parent) {
      const isNear = distanceBetween(state, to) < RUN_IN;
      if (isNear && outline.canFollow(state, [line(state, to)], to.heading))
        return shortened(outline, from, [...cornersTo(state), to], to.heading);
    }
    // A step of more than a cell's diagonal always leaves the cell.
    reach(state, compose(state, { x: 1.5 * resolution, y: 0 }), 1.5 * resolution, false);
    for (const side of [-1, 1]) {
      const heading = wrapAngle((Math.round(state.heading / HEADING_STEP) + side) * HEADING_STEP);
      reach(state, { x: state.x, y: state.y, heading }, HEADING_STEP * footprint.radius, true);
    }
  }
  return undefined;
}

function cornersTo(last: State): Point[] {
  const corners: Point[] = [last];
  for (let state: State | undefined = last; state; state = state.parent)
    if (state.isTurning && !state.parent?.isTurning && distanceBetween(state, corners.at(-1) as Point) > 0)
      corners.push(state);
  return corners.reverse();
}

/** Leaves out the corners that it can, since the robot stops at each, if that costs no room to speak of. */
function shortened(outline: Outline, from: Pose, corners: readonly Point[], lastHeading: number | undefined): Point[] {
  const at = (index: number): Point => corners[index] as Point;
  const gaps = corners.slice(1).map((corner, index) => outline.gapAlong(line(at(index), corner), GOOD_GAP));
  const kept = [at(0)];
  for (let [index, pose] = [0, from]; index < corners.length - 1; ) {
    const canSkipTo = (end: number): boolean => {
      const segment = line(at(index), at(end));
      const needed = Math.max(KEPT_SHARE * Math.min(...gaps.slice(index, end)), LEAST_GAP);
      const onward = end + 1 < corners.length ? directionTo(at(end), at(end + 1)) : lastHeading;
      return outline.gapAlong(segment, needed) >= needed && outline.canFollow(pose, [segment], onward);
    };
    let end = corners.length - 1;
    while (end > index + 1 && !canSkipTo(end)) end--;
    [index, pose] = [end, endOf(line(at(index), at(end)))];
    kept.push({ x: pose.x, y: pose.y });
  }
  return kept.with(-1, at(corners.length - 1));
}
