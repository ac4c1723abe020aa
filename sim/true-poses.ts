import { compose } from '../algorithms/geometry/pose.ts';
import type { Spot } from '../core/kernel/robot.ts';
import type { Pose } from '../core/values/pose.ts';
import type { SpotOrName } from '../core/values/spot.ts';
import type { Body } from './body.ts';
import type { Space } from './space.ts';
import type { World } from './world.ts';

/** Where a robot's centre, an item's or a named point truly is. A body's `z` is the height of its underside. */
export interface TruePose extends Pose {
  readonly name: string;
  readonly z: number;
}

export function truePoses({ bodies }: Space, isWanted = (_: Body): boolean => true): TruePose[] {
  return bodies.filter(isWanted).flatMap(({ name, model, stance }) => [
    { name, x: stance.x, y: stance.y, z: stance.z, heading: stance.heading },
    ...Object.entries(model.points).map(([pointName, point]) => {
      const { x, y, heading } = compose(stance, point);
      return { name: `${name}.${pointName}`, x, y, z: stance.z + point.z, heading };
    }),
  ]);
}

/** Where a location that `checkWorld` has passed is now. A place wins over a body of the same name. */
export function locate(location: SpotOrName, { places }: World, space: Space): Spot {
  if (typeof location !== 'string') return location;
  if (Object.hasOwn(places, location)) return places[location] as Spot;
  const body = space.bodies.find(({ name }) => name === location);
  return body?.stance ?? (truePoses(space).find(({ name }) => name === location) as Spot);
}
