import { Document, isMap, visit } from 'yaml';
import type { DeviceSpec } from '../../../core/contracts/device.ts';
import type { WrittenRobot } from './model.ts';
import type { Part } from './part.ts';

/** Simulated, these would move bodies that Gazebo does not hear of. */
const HANDLERS = ['gripper', 'arm'];

/** Where a device comes from in a run, if from anywhere, and what a user must be told of that. */
interface Source {
  readonly from?: 'gazebo' | 'marsupial';
  readonly caveat?: string;
}

function sourceOf(spec: DeviceSpec, part: Part | undefined): Source {
  if (HANDLERS.includes(spec.kind) || spec.arm !== undefined)
    return { caveat: 'is left out, since no arm or gripper is written. A mission that uses it cannot run there' };
  if (!part) return { from: 'marsupial', caveat: "is not in Gazebo. Marsupial simulates it, from Gazebo's true poses" };
  if (spec.standby)
    return { from: 'marsupial', caveat: 'is on standby, so Gazebo does not render it. Marsupial does, if it is read' };
  const lacks = Object.entries(part.lacks ?? {}).flatMap(([key, value]) => (value ? key : []));
  return { from: 'gazebo', ...(lacks.length > 0 && { caveat: `is in Gazebo without its ${lacks.join(', ')}` }) };
}

const sourcesOf = ({ model, parts }: WrittenRobot) =>
  Object.entries(model.devices).map(([device, spec]) => ({ device, ...sourceOf(spec, parts.get(device)) }));

/** A sentence for each device that Gazebo does not give just as its model has it. */
export const caveatsOf = (robot: WrittenRobot): string[] =>
  sourcesOf(robot).flatMap(({ device, caveat }) => (caveat ? `${robot.name}'s ${device} ${caveat}.` : []));

function entryOf(robot: WrittenRobot, world: string): object {
  const { name: model, parts, contacts } = robot;
  const from = (source: Source['from']): string[] =>
    sourcesOf(robot).flatMap((it) => (it.from === source ? it.device : []));
  const devices = Object.fromEntries(from('gazebo').map((device) => [device, parts.get(device)?.settings]));
  const simulated = from('marsupial');
  return {
    drivers: { gazebo: { world, model, python: '$python', contacts, devices } },
    ...(simulated.length > 0 && { simulated }),
  };
}

/** The text of a rig for these robots, and for others that have no body. */
export function rigOf(
  world: string,
  seed: number,
  robots: readonly WrittenRobot[],
  bodiless: readonly string[],
): string {
  const rig = {
    version: 1,
    summary: `The world ${world} in Gazebo, with the hidden errors of seed ${seed}.`,
    params: { python: 'python3' },
    startUp: '2 min',
    robots: Object.fromEntries([
      ...robots.map((robot) => [robot.name, entryOf(robot, world)]),
      ...bodiless.map((robot) => [robot, { simulated: 'all' }]),
    ]),
  };
  const document = new Document(rig, { aliasDuplicateObjects: false });
  // Each small mapping goes on one line.
  visit(document, {
    Map(_, map) {
      map.flow = map.items.length <= 4 && !map.items.some(({ value }) => isMap(value));
    },
  });
  return document.toString({ lineWidth: 120 });
}
