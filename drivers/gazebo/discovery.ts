import { setTimeout as sleep } from 'node:timers/promises';
import { suggest } from '../../core/values/names.ts';
import type { Bridge } from './bridge.ts';
import type { Input } from './endpoint.ts';
import type { Settings } from './settings.ts';

const POLL_MS = 100;

/** Gazebo takes seconds to load a world and more to start its sensors. This asks again until nothing is lacking. */
export async function awaitAll(deadline: number, lack: () => Promise<string | undefined>): Promise<void> {
  for (let reason = await lack(); reason !== undefined; reason = await lack()) {
    if (performance.now() > deadline) throw new Error(`${reason} If Gazebo is only slow, raise the rig's "startUp".`);
    await sleep(POLL_MS);
  }
}

export async function findWorld(bridge: Bridge, { world, address }: Settings, deadline: number): Promise<string> {
  let worlds: string[] = [];
  await awaitAll(deadline, async () => {
    const topics = Object.keys(await bridge.ask('topics'));
    worlds = topics.flatMap((topic) => /^\/world\/([^/]+)\/clock$/.exec(topic)?.[1] ?? []);
    if (worlds.length === 0)
      return `No Gazebo answers on ${address}. Start one, as in "GZ_IP=${address} gz sim world.sdf", with this GZ_PARTITION.`;
    if (world !== undefined && !worlds.includes(world))
      return `Gazebo runs no world "${world}", but ${worlds.join(', ')}. Set "world" to its name.`;
    return undefined;
  });
  if (world === undefined && worlds.length > 1)
    throw new Error(`Gazebo runs the worlds ${worlds.join(', ')}. Set "world" to one of them.`);
  return world ?? (worlds[0] as string);
}

/** What a topic is for, as in `rover's camera`. */
type Labelled<Use> = Use & { readonly label: string };

const LIKELY_SYSTEM = {
  Contacts: 'a contact sensor with that topic in its <contact>, and the world the Contact system',
  Image: 'a camera sensor, and the world the Sensors system',
  IMU: 'an imu sensor, and the world the Imu system',
  LaserScan: 'a gpu_lidar sensor, and the world the Sensors system',
  Model: 'a JointStatePublisher',
  Odometry: 'a drive system or an OdometryPublisher',
  Twist: 'a DiffDrive or another drive system',
  Double: 'a JointController or a JointPositionController',
} as Readonly<Record<string, string>>;

/** Says which topic is not there, or is of another type. */
export async function lackingTopic(
  bridge: Bridge,
  inputs: readonly Labelled<Input>[],
  outputs: readonly Labelled<{ readonly topic: string; readonly type: string }>[],
): Promise<string | undefined> {
  const published = await bridge.ask('topics');
  for (const { label, topic, type } of inputs) {
    const found = published[topic];
    if (found === `gz.msgs.${type}`) continue;
    if (found) throw new Error(`${label} needs a gz.msgs.${type}, but ${topic} gives a ${found}. Name another topic.`);
    const alike = Object.keys(published).filter((other) => published[other] === `gz.msgs.${type}`);
    const help = alike.length > 0 ? suggest(topic, alike) : `The model needs ${LIKELY_SYSTEM[type]}.`;
    return `Gazebo does not publish ${topic}, for ${label}. ${help}`;
  }
  const unheard = await bridge.ask('unheard');
  const { label, topic, type } = outputs.find((output) => unheard.includes(output.topic)) ?? {};
  return (
    type &&
    `Nothing in Gazebo takes a gz.msgs.${type} on ${topic}, for ${label}. The model needs ${LIKELY_SYSTEM[type]} with that topic.`
  );
}
