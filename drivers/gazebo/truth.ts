import { directionTo } from '../../algorithms/geometry/pose.ts';
import { anglesOf } from '../../algorithms/geometry/rotation.ts';
import type { OutsideTruth, Touch, Toucher } from '../../core/contracts/outside-simulator.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { FullPose } from '../../core/values/pose.ts';
import type { Message, PoseMessage } from '../../protocols/gazebo.ts';
import type { Arrivals, Input } from './endpoint.ts';
import type { Settings } from './settings.ts';

/** In a world that `marsupial sdf` has written, the model whose links are the walls and obstacles. */
export const SCENERY = 'marsupial.scenery';

/** In such a world, the link of a lift's platform has this before the lift's name. */
export const LIFT_LINK = 'lift.';

const POSES = { topic: '/world/{world}/dynamic_pose/info', type: 'Pose_V', comes: 'as events' } as const;
const contactsOn = (topic: string) => ({ topic, type: 'Contacts', comes: 'as events' }) as const;

const MOST_TOUCHES = 1000;

interface Robot {
  readonly name: string;
  readonly settings: Settings;
  readonly lifts: Readonly<Record<string, { height(): number }>>;
}

/** Follows where Gazebo's models truly are, and what the robots touch. */
export class Truth implements OutsideTruth {
  readonly poses = new Map<string, FullPose>();
  time = 0;
  #touches: Touch[] = [];
  readonly #robots: Robot[] = [];
  /** By Gazebo's ids, since a link may have the name of a model. */
  readonly #names = new Map<number, string>();
  /** The collisions of contact sensors that are switches. They are there to be touched. */
  readonly #switches = new Set<string>();

  add(robot: Robot): void {
    this.#robots.push(robot);
  }

  get lifts(): OutsideTruth['lifts'] {
    return new Map(this.#robots.map(({ name, lifts }) => [name, mapValues(lifts, (lift) => lift.height())]));
  }

  get inputs(): Input[] {
    return [POSES, ...this.#robots.flatMap(({ settings: { contacts } }) => (contacts ? contactsOn(contacts) : []))];
  }

  begin({ model: models }: Message<'Scene'>): void {
    for (const { id, name, pose } of models) {
      this.#names.set(id, this.#nameOf(name));
      this.poses.set(this.#nameOf(name), poseOf(pose));
    }
  }

  read(arrivals: Arrivals): void {
    const latest = arrivals.on(POSES).at(-1);
    this.time = latest?.header.stamp ?? this.time;
    for (const pose of latest?.pose ?? []) {
      const name = this.#names.get(pose.id);
      if (name !== undefined) this.poses.set(name, poseOf(pose));
    }
    const felt = (topic: string) => arrivals.on(contactsOn(topic)).flatMap(({ contact }) => contact);
    for (const device of this.#robots.flatMap(({ settings }) => Object.values(settings.devices)))
      for (const topic of device.kind === 'switches' ? Object.values(device.topics) : [])
        for (const { collision1 } of felt(topic)) this.#switches.add(collision1.name);
    // Nothing takes them in a mission that has no world.
    this.#touches = this.#touches.slice(-MOST_TOUCHES);
    const contacts = this.#robots.flatMap(({ settings }) => (settings.contacts ? felt(settings.contacts) : []));
    for (const { collision1, collision2, position, normal: normals } of contacts) {
      const [own, other, [at]] = [this.#toucher(collision1.name), this.#toucher(collision2.name), position];
      if (!at || this.#switches.has(collision2.name)) continue;
      // Not every physics engine gives normals.
      const heading = directionTo(at, this.poses.get(own.name) ?? at);
      const [normal = { x: Math.cos(heading), y: Math.sin(heading), z: 0 }] = normals;
      this.#touches.push({ own, other, at, normal });
    }
  }

  takeTouches(): Touch[] {
    return this.#touches.splice(0);
  }

  /** The name of a body's model in Gazebo. */
  modelOf(body: string): string {
    return this.#robots.find(({ name }) => name === body)?.settings.model ?? body;
  }

  #nameOf(model: string): string {
    return this.#robots.find(({ settings }) => settings.model === model)?.name ?? model;
  }

  #toucher(collision: string): Toucher {
    const [model = '', link = ''] = collision.split('::');
    return { name: model === SCENERY ? link : this.#nameOf(model), part: link.replace(LIFT_LINK, '') };
  }
}

const poseOf = ({ position, orientation }: PoseMessage): FullPose => ({ ...position, ...anglesOf(orientation) });
