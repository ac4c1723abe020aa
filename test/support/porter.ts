import { loadMission } from '../../index.ts';
import { finish } from './missions.ts';

const BASE = { kind: 'base', track: 0.34, topSpeed: 1, lag: 0.1 };
const LASER = { kind: 'laser', at: { x: 0.2, z: 0.25 }, sweep: '270 deg', step: '2 deg', maxRange: 8, noise: 0.01 };

/** A robot 50 by 40 cm with a lidar near its front. */
export const porter = ({ base = {}, laser = {}, size = {}, more = {} } = {}) => ({
  size: { length: 0.5, width: 0.4, height: 0.6, ...size },
  devices: {
    base: { ...BASE, ...base },
    odometry: { kind: 'odometry', period: 0.04 },
    pose: { kind: 'pose', period: 0.04 },
    laser: { ...LASER, ...laser },
    ...more,
  },
});

export const box = (x, y, length, width) => ({ at: { x, y }, size: { length, width, height: 1 } });

/** Runs a mission of a porter. `poses` and `commands` are those of the robot called "robot", and a stop is `{}`. */
export async function runPorter(data, options = {}, meanwhile = undefined) {
  const own = data.robots ? {} : { model: porter() };
  const run = await finish(await loadMission({ version: 1, timeout: 90, ...own, ...data }), options, meanwhile);
  const of = (robot) => {
    const events = run.events.filter((event) => event.robot === robot);
    const poses = events.flatMap(({ type, sensor, value }) => (type === 'sample' && sensor === 'pose' ? value : []));
    const commands = events.flatMap(({ type, command }) => (type === 'command' ? command : type === 'stop' ? {} : []));
    return { poses, end: poses.at(-1), commands, speeds: commands.map(({ forward = 0 }) => forward) };
  };
  return { ...run, ...run.metrics, ...of('robot'), of };
}
