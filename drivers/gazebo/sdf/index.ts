import { Document, isMap, visit } from 'yaml';
import type { DeviceSpec } from '../../../core/contracts/device.ts';
import { createRandom } from '../../../core/kernel/random.ts';
import { Body } from '../../../sim/body.ts';
import { seatItems } from '../../../sim/items.ts';
import { itemsOf, type Placement } from '../../../sim/layout.ts';
import type { World } from '../../../sim/world.ts';
import { itemOf, robotOf } from './model.ts';
import type { Part } from './part.ts';
import { sceneryOf } from './scenery.ts';
import { inTopic, linear, rgba, system } from './shapes.ts';
import { toXml, type Xml } from './xml.ts';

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
/** Simulated, these would move bodies that Gazebo does not hear of. */
const HANDLERS = ['gripper', 'arm'];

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
  const written = robots.map((robot, index) => ({ ...robot, ...robotOf(robot, index, random) }));
  const bodies = [...robots, ...itemsOf(world)].map((it) => new Body(it.name, it.model, it.start));
  seatItems(world.items, bodies);
  const items = bodies.flatMap(({ name: item, stance }) =>
    world.items[item] ? [itemOf(item, world.items[item], stance)] : [],
  );
  const brightness = random.fork('light').uniform(world.light.dimmest, world.light.brightest);
  const kinds = robots.flatMap(({ model }) => Object.values(model.devices).map(({ kind }) => kind));
  const stage = {
    '@name': inTopic(name),
    physics: { '@name': 'lockstep', '@type': 'dart', max_step_size: ITERATION, real_time_factor: 2 },
    plugin: [
      ...['Physics', 'UserCommands', 'Contact', 'Imu'].map((it) => system(it)),
      // Its rate is by the wall clock, and a referee needs every step.
      system('SceneBroadcaster', { dynamic_pose_hertz: 1000 }),
      ...(kinds.includes('camera') || kinds.includes('laser') ? [system('Sensors', { render_engine: 'ogre2' })] : []),
    ],
    ...lightingOf(world, brightness),
    model: [sceneryOf(world), ...written.map(({ xml }) => xml), ...items],
  };

  const omissions = world.terrain ? ['The terrain is left out: the floor is flat.'] : [];
  const rigs = written.map(({ name: robot, model, parts, contacts }) => {
    const fates = Object.entries(model.devices).map(([device, spec]) => ({
      device,
      ...fateOf(spec, parts.get(device)),
    }));
    omissions.push(...fates.flatMap(({ device, why }) => (why ? `${robot}'s ${device} ${why}.` : [])));
    const devices = fates.flatMap(({ device, place }) =>
      place === 'gazebo' ? [[device, parts.get(device)?.settings]] : [],
    );
    const simulated = fates.flatMap(({ device, place }) => (place === 'simulated' ? device : []));
    const gazebo = {
      world: stage['@name'],
      model: robot,
      python: '$python',
      contacts,
      devices: Object.fromEntries(devices),
    };
    return [robot, { drivers: { gazebo }, ...(simulated.length > 0 && { simulated }) }];
  });
  const rig = {
    version: 1,
    summary: `${name} in Gazebo, with the hidden errors of seed ${seed}.`,
    params: { python: 'python3' },
    startUp: '2 min',
    robots: Object.fromEntries([...rigs, ...bodiless.map((robot) => [robot, { simulated: 'all' }])]),
  };
  const sdf = toXml({ sdf: { '@version': '1.11', '@xmlns:gz': 'http://gazebosim.org/schema', world: stage } });
  return { sdf, rig: toYaml(rig), omissions };
}

/** Where a device comes from in a run, and what a user must be told of that. */
function fateOf(spec: DeviceSpec, part: Part | undefined): { place?: 'gazebo' | 'simulated'; why?: string } {
  if (HANDLERS.includes(spec.kind) || spec.arm !== undefined)
    return { why: 'is left out, since no arm or gripper is written. A mission that uses it cannot run there' };
  if (!part) return { place: 'simulated', why: "is not in Gazebo. Marsupial simulates it, from Gazebo's true poses" };
  if (spec.standby)
    return {
      place: 'simulated',
      why: 'is on standby, so Gazebo does not render it. Marsupial simulates it if it is read',
    };
  const lacks = Object.entries(part.lacks ?? {}).flatMap(([key, value]) => (value ? key : []));
  return { place: 'gazebo', ...(lacks.length > 0 && { why: `is in Gazebo without its ${lacks.join(', ')}` }) };
}

/** Three low suns light every side about evenly, so that colours show much as they are written. */
function lightingOf({ light }: World, brightness: number): Xml {
  const grey = (share: number): number[] => [share, share, share, 1];
  const power = linear(brightness);
  const sun = (index: number): Xml => {
    const azimuth = 0.6 + (index * 2 * Math.PI) / 3;
    return {
      ...{ '@name': `marsupial.sun.${index}`, '@type': 'directional', cast_shadows: false },
      ...{ direction: [-Math.cos(azimuth), -Math.sin(azimuth), -0.3], diffuse: grey(1), intensity: 0.9 * power },
      specular: grey(0),
    };
  };
  const ambient = grey(Math.min(1, 0.6 * power));
  return {
    scene: { ambient, background: rgba(light.sky, brightness), shadows: false, grid: false },
    light: [0, 1, 2].map(sun),
  };
}

/** With each small mapping on one line. */
function toYaml(rig: object): string {
  const document = new Document(rig, { aliasDuplicateObjects: false });
  visit(document, {
    Map(_, map) {
      map.flow = map.items.length <= 4 && !map.items.some(({ value }) => isMap(value));
    },
  });
  return document.toString({ lineWidth: 120 });
}
