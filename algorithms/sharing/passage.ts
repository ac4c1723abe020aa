import type { SharedThing } from '../../core/kernel/sharing.ts';
import { type Path, pathLength, pointAt } from '../geometry/path.ts';
import { compose, type Point } from '../geometry/pose.ts';
import { thingsNear } from './area.ts';

/** The floor, as one robot could use it. Lengths are in metres. */
export interface Floor {
  /** How far a point is from anything in the way. It need be right only up to a little over `radius`. */
  clearance(point: Point): number;
  /** From the robot's centre to its farthest corner, and to its side. */
  readonly radius: number;
  readonly aside: number;
}

/** A part of a path on which a robot cannot wait, since it leads through shared things. Its ends are metres along the path. */
export interface Passage {
  readonly from: number;
  readonly to: number;
  /** Each thing, with how far along the path it is needed. */
  readonly things: ReadonlyMap<string, number>;
}

/** Metres between two looks at a path, and by which a robot may stray from it. */
const [STEP, STRAYING] = [0.1, 0.05];
/** Metres. Things with less floor than this between them are one passage. */
const ROOM_TO_WAIT = 2;
/** Metres that two robots need beside their own widths, to pass each other. */
const ROOM_TO_PASS = 0.3;

/** Whether two robots could pass each other at a point, in whichever direction. */
export function isWide({ clearance, aside }: Floor, { x, y }: Point): boolean {
  const needed = 2 * aside + ROOM_TO_PASS;
  const runOf = (heading: number): number => {
    let run = 0;
    while (run < needed && clearance(compose({ x, y, heading }, { x: run + STEP, y: 0 })) >= aside) run += STEP;
    return run;
  };
  return [0, 1, 2, 3].every((eighth) => runOf((eighth * Math.PI) / 4) + runOf(((eighth + 4) * Math.PI) / 4) >= needed);
}

/** The passages of a path, in order. A narrow way into or out of a thing belongs to it. */
export function passagesOf(path: Path, things: Readonly<Record<string, SharedThing>>, floor: Floor): Passage[] {
  const length = pathLength(path);
  const passages: { from: number; to: number; things: Map<string, number> }[] = [];
  const endOfNarrows = (start: number, step: number): number => {
    let along = start;
    while (along > 0 && along < length && !isWide(floor, pointAt(path, along))) along += step;
    return along;
  };
  const nearAt = (along: number): string[] => thingsNear(things, pointAt(path, along), floor.radius + STRAYING);
  let before: string[] = [];
  for (let along = 0; along < length + 2 * STEP; along += STEP) {
    const near = along < length + STEP ? nearAt(along) : [];
    for (const thing of before.filter((it) => !near.includes(it))) {
      const passage = passages.at(-1) as (typeof passages)[number];
      const until = endOfNarrows(along, STEP);
      passage.things.set(thing, until);
      passage.to = Math.max(passage.to, until);
    }
    if (near.length > 0 && before.length === 0) {
      const from = endOfNarrows(along, -STEP);
      const last = passages.at(-1);
      if (!last || from > last.to + ROOM_TO_WAIT) passages.push({ from, to: along, things: new Map() });
    }
    before = near;
  }
  return passages;
}
