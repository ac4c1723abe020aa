import { createRandom } from '../../../core/kernel/random.ts';
import { Body } from '../../../sim/body.ts';
import { seatItems } from '../../../sim/items.ts';
import { itemsOf, type Placement } from '../../../sim/layout.ts';
import type { World } from '../../../sim/world.ts';
import { itemOf, robotOf } from './model.ts';
import { caveatsOf, rigOf } from './rig.ts';
import { lightingOf, sceneryOf } from './scenery.ts';
import { inTopic, system } from './shapes.ts';
import { toXml } from './xml.ts';

export interface Staging {
  readonly name: string;
  readonly seed: number;
  readonly world: World;
  readonly robots: readonly Placement[];
  /** The robots that have no body. */
  readonly bodiless: readonly string[];
}

export interface GazeboFiles {
  readonly sdf: string;
  readonly rig: string;
  /** A sentence for each thing that Gazebo is not given. */
  readonly omissions: readonly string[];
}

/** Seconds of one iteration of Gazebo's physics. */
const ITERATION = 0.005;
/** A run goes at most this fast. A paused world loops at the same rate, which costs CPU time. */
const REAL_TIME_FACTOR = 2;

const NO_PEOPLE = 'The people are not in Gazebo, so its lidars and cameras do not see them.';

/** The first name that SDF reserves, or cannot tell from a path. */
export function unwritableName(world: World, robots: readonly Placement[]): string | undefined {
  const names = [
    ...robots.flatMap(({ name, model }) => [name, ...Object.keys(model.devices)]),
    ...Object.keys(world.items),
    ...world.obstacles.flatMap(({ name }) => name ?? []),
  ];
  return names.find((name) => /^world$|^__|::|\p{Cc}/u.test(name));
}

/** A mission's world and models as SDF, and the rig that drives them there. */
export function gazeboFilesOf({ name, seed, world, robots, bodiless }: Staging): GazeboFiles {
  const random = createRandom(seed).fork('world');
  const written = robots.map((robot, index) => robotOf(robot, index, random));
  const bodies = [...robots, ...itemsOf(world)].map((it) => new Body(it.name, it.model, it.start));
  seatItems(world.items, bodies);
  const items = bodies
    .slice(robots.length)
    .map(({ name: item, stance }) => itemOf(item, world.items[item] as World['items'][string], stance));
  const brightness = random.fork('light').uniform(world.light.dimmest, world.light.brightest);
  const kinds = robots.flatMap(({ model }) => Object.values(model.devices).map(({ kind }) => kind));
  const stage = {
    '@name': inTopic(name),
    physics: { '@name': 'lockstep', '@type': 'dart', max_step_size: ITERATION, real_time_factor: REAL_TIME_FACTOR },
    plugin: [
      ...['Physics', 'UserCommands', 'Contact', 'Imu'].map((it) => system(it)),
      // Its rate is by the wall clock, and a referee needs every step.
      system('SceneBroadcaster', { dynamic_pose_hertz: 1000 }),
      ...(kinds.includes('camera') || kinds.includes('laser') ? [system('Sensors', { render_engine: 'ogre2' })] : []),
    ],
    ...lightingOf(world, brightness),
    model: [sceneryOf(world), ...written.map(({ xml }) => xml), ...items],
  };

  const terrain = world.terrain ? ['The terrain is left out: the floor is flat.'] : [];
  return {
    sdf: toXml({ sdf: { '@version': '1.11', '@xmlns:gz': 'http://gazebosim.org/schema', world: stage } }),
    rig: rigOf(stage['@name'], seed, written, bodiless),
    omissions: [...terrain, ...(world.people?.length ? [NO_PEOPLE] : []), ...written.flatMap(caveatsOf)],
  };
}
