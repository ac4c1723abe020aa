import { outlineOfBox, outlinesOfWall, type Polygon } from '../algorithms/geometry/polygon.ts';
import { compose, directionTo } from '../algorithms/geometry/pose.ts';
import type { Pose } from '../core/values/pose.ts';
import type { DrawnErrors } from '../core/world/hidden-errors.ts';
import type { RobotModel } from '../core/world/robot-model.ts';
import type { Tag } from '../core/world/tag.ts';
import { peopleOf } from './people/person.ts';
import { createSolid, type Solid } from './solid.ts';
import type { Relief } from './terrain/relief.ts';
import { groundOf } from './terrain/terrain.ts';
import type { World } from './world.ts';

/** What is fixed reaches below the floor, so that it stops a lowered platform too. */
const FOUNDATION = -1;
const SOUNDINGS_A_SIDE = 32;

const BARE = { version: 1 as const, bays: {}, markers: [], points: {}, devices: {} };

/** What a message calls a fixed thing that has no name, by the name of its group. */
export const UNNAMED = { walls: 'a wall', obstacles: 'an obstacle', map: 'a wall of the map', floor: 'the floor' };

/** A robot or an item, and where it starts. */
export interface Placement {
  readonly name: string;
  readonly model: RobotModel;
  /** Without them, it is just as its model states. */
  readonly errors?: DrawnErrors | undefined;
  readonly start: Pose;
}

/** A world's walls and obstacles. On terrain, their height counts from the highest ground along their foot. */
export function fixedSolids(world: World): (Solid & { readonly colour: number })[] {
  const { walls, obstacles } = world;
  const ground = groundOf(world);
  const erect = (name: string, outline: Polygon, height: number): Solid => {
    const feet = ground ? heightsAround(outline, ground) : [0];
    return createSolid(name, outline, Math.min(...feet) + FOUNDATION, Math.max(...feet) + height);
  };
  const stretches = walls.flatMap((wall) =>
    outlinesOfWall(wall).map((outline) => ({ ...erect(UNNAMED.walls, outline, wall.height), colour: wall.colour })),
  );
  const boxes = obstacles.map((box) => ({
    ...erect(box.name === 'map' ? UNNAMED.map : (box.name ?? UNNAMED.obstacles), outlineOfBox(box), box.size.height),
    colour: box.colour,
  }));
  return [...stretches, ...boxes];
}

/** A world's own tags and those of its obstacles, in the world's frame. An obstacle's rise with its top. */
export function fixedTags(world: World): Tag[] {
  const onObstacles = world.obstacles.flatMap((box) => {
    if (!box.tags) return [];
    const ground = groundOf(world);
    const foot = ground ? Math.max(...heightsAround(outlineOfBox(box), ground)) : 0;
    return box.tags.map((tag) => {
      const { x, y } = compose({ ...box.at, heading: box.heading }, tag.at);
      return { ...tag, at: { x, y, z: foot + tag.at.z }, facing: box.heading + tag.facing };
    });
  });
  return [...(world.tags ?? []), ...onObstacles];
}

function heightsAround(outline: Polygon, ground: Relief): number[] {
  return outline.flatMap((from, corner) => {
    const to = outline[(corner + 1) % outline.length] ?? from;
    return Array.from({ length: SOUNDINGS_A_SIDE }, (_, index) => {
      const share = index / SOUNDINGS_A_SIDE;
      return ground(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share);
    });
  });
}

/** A world's items, each as a robot without devices. */
export function itemsOf({ items }: World): Placement[] {
  return Object.entries(items).map(([name, { at, heading, size, colour, rigid, tags }]) => ({
    name,
    model: { ...BARE, name, size, colour, rigid, tags },
    start: { ...at, heading },
  }));
}

/** A world's people, likewise. Only one with a path has a start before the run. */
export function peopleIn(world: World): (Omit<Placement, 'start'> & { readonly start: Pose | undefined })[] {
  return peopleOf(world).map(({ name, size, colour, path = [] }) => {
    const [at, next] = path.slice(0, 2).map((spot) => (typeof spot === 'string' ? world.places[spot] : spot));
    const start = at && { x: at.x, y: at.y, heading: at.heading ?? directionTo(at, next ?? at) };
    return { name, model: { ...BARE, name, size, colour }, start };
  });
}
