import { contains, type Polygon, penetration, rectangle } from '../algorithms/geometry/polygon.ts';
import { compose, directionTo, distanceBetween, type Point } from '../algorithms/geometry/pose.ts';
import type { Clearance } from '../algorithms/planning/clearance.ts';
import type { Random } from '../core/kernel/random.ts';
import type { Pose } from '../core/values/pose.ts';
import { fixedSolids, fixedTags } from './layout.ts';
import { openFloor } from './open-floor.ts';
import type { World } from './world.ts';

/** Metres. Each piece is drawn from these ranges. */
const SIZES = { length: [0.6, 1.6], width: [0.3, 0.6], height: [0.7, 1.2] } as const;
const COLOUR = 0x8c6e46;
/** Metres between two looks at the floor, which is also a piece's gap to its wall. */
const STRIDE = 0.1;
/** Metres of wall that go on past each end of a piece, so that none crowds a door. */
const WALL_BEYOND = 0.5;

/** A world with its furniture among its obstacles. None stands near a place, a charger, a tag or one of `starts`. */
export function furnished(world: World, starts: readonly Point[], random: Random): World {
  if (!world.furniture) return world;
  const { along, clearance } = world.furniture;
  const fixed = fixedSolids(world);
  const spots = [...starts, ...Object.values(world.places)];
  const floor = openFloor(fixed, spots);
  const keptFree = [
    ...spots,
    ...[...fixedTags(world), ...Object.values(world.items), ...world.chargers].map(({ at }) => at),
    ...(world.people ?? []).flatMap(({ path = [] }) => path),
  ].filter((spot) => typeof spot !== 'string');
  // Each stands at the foot of a wall, with the floor to its left.
  const feet = fixed.flatMap(({ outline }) => feetOf(outline)).filter((foot) => isOpen(floor, foot, 0, STRIDE));

  const pieces: { box: World['obstacles'][number]; outline: Polygon; walkway: Polygon }[] = [];
  let wanted = along * feet.length * STRIDE;
  const shuffled = feet.map((foot) => ({ foot, rank: random.uniform() })).sort((a, b) => a.rank - b.rank);
  for (const { foot } of shuffled) {
    if (wanted <= 0) break;
    const [length, width, height] = Object.values(SIZES).map((range) => random.uniform(...range)) as Triple;
    const { x, y, heading } = compose(foot, { x: 0, y: (STRIDE + width) / 2 });
    const outline = rectangle({ x, y, heading }, length, width);
    const walkway = rectangle(compose(foot, { x: 0, y: (width + clearance) / 2 }), length, width + clearance);
    const surroundings = rectangle({ x, y, heading }, length + 2 * clearance, width + 2 * clearance);
    const fits =
      !keptFree.some((spot) => contains(surroundings, spot)) &&
      !pieces.some((other) => penetration(other.outline, walkway) || penetration(other.walkway, outline)) &&
      hasRoom(floor, foot, length / 2 + WALL_BEYOND, width + clearance);
    if (!fits) continue;
    const box = { name: 'furniture', at: { x, y }, heading, size: { length, width, height }, colour: COLOUR };
    pieces.push({ box, outline, walkway });
    wanted -= length;
  }
  return { ...world, obstacles: [...world.obstacles, ...pieces.map(({ box }) => box)] };
}

type Triple = [number, number, number];

const stridesTo = (distance: number): number[] =>
  Array.from({ length: Math.round(distance / STRIDE) }, (_, index) => (index + 0.5) * STRIDE);

const feetOf = (outline: Polygon): Pose[] =>
  outline.flatMap((from, corner) => {
    const to = outline.at(corner - 1) as Point;
    const start = { ...from, heading: directionTo(from, to) };
    return stridesTo(distanceBetween(from, to)).map((x) => compose(start, { x, y: 0 }));
  });

const isOpen = (floor: Clearance, foot: Pose, x: number, y: number): boolean => floor.at(compose(foot, { x, y })) > 0;

/** Whether the wall goes on for `reach` to both sides, with open floor for `depth` before it. */
const hasRoom = (floor: Clearance, foot: Pose, reach: number, depth: number): boolean =>
  stridesTo(2 * reach).every(
    (x) =>
      !isOpen(floor, foot, x - reach, -STRIDE / 4) &&
      stridesTo(depth).every((y) => isOpen(floor, foot, x - reach, y + STRIDE)),
  );
