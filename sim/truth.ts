import { contains } from '../algorithms/geometry/polygon.ts';
import { compose } from '../algorithms/geometry/pose.ts';
import type { RefereeContext, TrueBody } from '../core/contracts/define-referee.ts';
import type { SimulatedBody } from '../core/contracts/device-simulation.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import type { Spot } from '../core/kernel/robot.ts';
import { suggest } from '../core/values/names.ts';
import { copyData } from '../core/values/plain-data.ts';
import type { Pose } from '../core/values/pose.ts';
import type { SpotOrName } from '../core/values/spot.ts';
import type { BoxSize } from '../core/world/appearance.ts';
import type { Body } from './body.ts';
import { NULL_ISLAND } from './earth.ts';
import { resize } from './resize.ts';
import { liftHeight, placeBlock, switchBlock } from './shape.ts';
import { overlap } from './solid.ts';
import type { Space } from './space.ts';
import type { World } from './world.ts';

/** Metres. */
const TOUCHING = 0.005;

/** A body as any kind's simulation may see it. */
export function viewOf(body: Body, space: Space, { items }: World): SimulatedBody {
  const massOf = ({ name, model }: Body): number => model.rigid?.mass ?? items[name]?.mass ?? 0;
  // A physics engine does not say what a body stands on.
  const restsOn = ({ stance, rigid }: Body, { solids }: Body): boolean =>
    rigid !== undefined &&
    solids.some(({ top, outline }) => Math.abs(stance.z - top) < TOUCHING && contains(outline, stance));
  const loadOn = (carrier: Body): number =>
    space.bodies
      .filter(
        (load) =>
          (load.heldBy ?? load.support?.body) === carrier ||
          (load.stance.z > carrier.stance.z && !load.heldBy && restsOn(load, carrier)),
      )
      .reduce((sum, load) => sum + massOf(load) + loadOn(load), 0);
  return {
    name: body.name,
    get size() {
      return { ...body.size };
    },
    get pose() {
      const { x, y, z, roll = 0, pitch = 0, heading } = body.stance;
      return { x, y, z, roll, pitch, heading };
    },
    get carriedMass() {
      return loadOn(body);
    },
    get powered() {
      return body.powered;
    },
    set powered(powered) {
      body.powered = powered;
    },
    get climbs() {
      return body.ability;
    },
    set climbs(ability) {
      body.ability = ability;
    },
    resize: (size) => resize(space, body, size ? checkedSize(size) : body.model.size),
  };
}

function checkedSize({ length, width, height }: BoxSize): BoxSize {
  if ([length, width, height].every((side) => Number.isFinite(side) && side > 0)) return { length, width, height };
  throw new RangeError('a size is three positive numbers of metres, as in { length: 1, width: 0.2, height: 0.2 }.');
}

const unknown = (what: string, name: string, known: Iterable<string>): Error =>
  new Error(`there is no ${what} "${name}". ${suggest(String(name), known)}`);

/** What referees see of a simulation. They get copies, so they cannot move anything. */
export function truthOf(world: World, space: Space, log: EventLog): Omit<RefereeContext<never>, 'inputs'> {
  const { places, earth = NULL_ISLAND } = world;
  const views = new Map(space.bodies.map((body) => [body.name, trueBody(body)]));
  const seen = (body: Body | undefined): TrueBody | undefined => body && views.get(body.name);

  function trueBody(body: Body): TrueBody {
    const view = viewOf(body, space, world);
    return {
      name: body.name,
      get size() {
        return view.size;
      },
      model: structuredClone(body.model),
      get pose() {
        return view.pose;
      },
      get carriedMass() {
        return view.carriedMass;
      },
      get parts() {
        return body.solids.map(({ name, outline }) => ({ name, outline: outline.map(({ x, y }) => ({ x, y })) }));
      },
      get heldBy() {
        return seen(body.heldBy);
      },
      get restsOn() {
        return seen(body.support?.body);
      },
      heightOf: (lift) => liftHeight(body.stance, lift),
      boxOverlaps(box, other) {
        const zone = placeBlock(switchBlock('box', box), body.stance);
        return space.body(other.name).solids.some((solid) => overlap(zone, solid));
      },
    };
  }

  function bodyOf(name: string): TrueBody {
    const view = views.get(name);
    if (!view) throw unknown('robot or item', name, views.keys());
    return view;
  }

  return {
    origin: { ...earth.origin },
    bodies: [...views.values()],
    bodyOf,
    poseOf(name) {
      const place = Object.hasOwn(places, name) ? places[name] : undefined;
      if (place) return { x: place.x, y: place.y, z: 0, heading: place.heading ?? 0 };
      const poses = truePoses(space, (body) => String(name).startsWith(body.name));
      const pose = poses.find((candidate) => candidate.name === name);
      if (pose) return { x: pose.x, y: pose.y, z: pose.z, heading: pose.heading };
      const bodies = truePoses(space).map((candidate) => candidate.name);
      throw unknown('place, item, robot or point', name, [...Object.keys(places), ...bodies]);
    },
    outputOf(robot, device) {
      const { outputs } = space.body(robot);
      const value = outputs.get(device);
      if (value === undefined) throw unknown(`output of ${robot} called`, device, outputs.keys());
      return value;
    },
    stateOf(robot, device) {
      const { states } = space.body(robot);
      const state = states.get(device);
      if (!state) throw unknown(`device of ${robot} with a state called`, device, states.keys());
      return copyData(state);
    },
    contacts: () =>
      space.contacts.map(({ mover, solid, other, at, push, speed, oncoming, isDeclared = false }) => ({
        mover: bodyOf(mover.name),
        moverPart: solid.name,
        other: seen(other.body),
        otherPart: other.solid.name,
        at: { x: at.x, y: at.y },
        normal: { x: push.x, y: push.y },
        closingSpeed: Math.max(0, speed + oncoming),
        expected: isDeclared,
      })),
    log: (robot, text) => log.add({ type: 'note', robot: bodyOf(robot).name, path: 'world', level: 'info', text }),
  };
}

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
