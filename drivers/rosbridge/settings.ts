import { z } from 'zod';
import { matchName, suggest } from '../../core/values/names.ts';
import type { Values } from '../../core/values/ports.ts';
import { angle, duration, length } from '../../core/values/quantities.ts';
import { baseFields } from '../../devices/base/spec.ts';
import { output } from '../../devices/signals/index.ts';
import { type OutputSpec, outputFields } from '../../devices/signals/spec.ts';
import { wheelSettings } from '../bases/wheels.ts';
import { cameraSettings } from '../camera.ts';

/** Seconds. The skills' wind-down waits a little longer than this. */
const LONGEST_CANCEL = 30;

/** The types that become standard devices: each one's package, its kind, and the keys that only it takes. */
const STANDARD = {
  Twist: { from: 'geometry_msgs', kind: 'base', keys: ['frame'] },
  TwistStamped: { from: 'geometry_msgs', kind: 'base', keys: ['frame'] },
  Odometry: { from: 'nav_msgs', kind: 'odometry', keys: [] },
  LaserScan: { from: 'sensor_msgs', kind: 'laser', keys: ['x', 'y', 'facing', 'upsideDown'] },
  NavSatFix: { from: 'sensor_msgs', kind: 'gps', keys: [] },
  Imu: { from: 'sensor_msgs', kind: 'imu', keys: [] },
  BatteryState: { from: 'sensor_msgs', kind: 'battery', keys: ['full'] },
  CompressedImage: {
    from: 'sensor_msgs',
    kind: 'camera',
    keys: ['width', 'height', 'depth', 'depthRange', ...Object.keys(cameraSettings)],
  },
} as const;
type Standard = keyof typeof STANDARD;

const graphName = z.string().regex(/^(~?\/)?[A-Za-z_]\w*(\/[A-Za-z_]\w*)*$/, 'Write a ROS name, such as /robot_1/scan');

const written = z.strictObject({
  topic: graphName.describe('Its name in ROS.'),
  type: z.string().describe('Its type, as in std_msgs/msg/Bool. A standard one needs no package.'),
  period: duration.positive().optional().describe('The least time between two samples. For a base, between repeats.'),
  plain: z.boolean().optional().describe('Whether a standard type is taken as plain data too.'),
  publish: z.boolean().optional().describe('Whether plain data is published, and not read.'),
  onStop: z.record(z.string(), z.unknown()).optional().describe('What is published when its owner lets go.'),
  safe: outputFields.safe.unwrap().optional().describe('Makes a std_msgs topic an output, with this safe value.'),
  max: outputFields.max,
  holdsLoad: outputFields.holdsLoad,
  restore: outputFields.restore,
  frame: z.string().optional().describe("A TwistStamped's frame, if not base_link."),
  full: z.number().positive().optional().describe("A full battery's percentage, if not 1."),
  x: length.optional().describe("How far a laser is ahead of the robot's centre."),
  y: length.optional().describe("How far a laser is to the left of the robot's centre."),
  ...cameraSettings,
  facing: angle.optional().describe('How far to the left of straight ahead a laser or a camera looks.'),
  upsideDown: z.boolean().optional().describe('Whether a laser hangs upside down.'),
  width: z.int().positive().optional().describe("A camera's columns of pixels, if not 640."),
  height: z.int().positive().optional().describe('Its rows, if not 480.'),
  depth: graphName
    .optional()
    .describe("A camera's topic of depths, aligned to its colours: an Image, or its compressedDepth."),
  depthRange: length.positive().optional().describe('The greatest depth that counts, if not 10 m.'),
});
export type Topic = z.output<typeof written>;

/** Which standard type a name means, with or without its package. */
function standardOf(type: string): Standard | undefined {
  const [name = '', ...before] = type.split('/').reverse();
  const known = matchName(name, Object.keys(STANDARD)) as Standard | undefined;
  return known && (before.length === 0 || before.at(-1) === STANDARD[known].from) ? known : undefined;
}

/** The standard type that a topic is read or written as, if any. */
export const mappingOf = ({ type, plain }: Topic): Standard | undefined => (plain ? undefined : standardOf(type));

export function kindOf(topic: Topic): string {
  const standard = mappingOf(topic);
  if (standard) return STANDARD[standard].kind;
  return topic.safe === undefined ? 'topic' : 'output';
}

export const isTwist = (topic: Topic): boolean => kindOf({ ...topic, plain: false }) === 'base';

export const outputSpecOf = ({ safe, max, holdsLoad, restore }: Topic): OutputSpec =>
  output.spec.parse({
    kind: 'output',
    safe,
    ...(max && { max }),
    ...(holdsLoad && { holdsLoad }),
    ...(restore && { restore }),
  });

function ownKeysOf(topic: Topic): readonly string[] {
  const standard = mappingOf(topic);
  if (standard) return STANDARD[standard].keys;
  if (topic.safe !== undefined) return ['publish', 'safe', 'max', 'holdsLoad', 'restore'];
  return topic.publish ? ['publish', 'onStop', 'safe'] : ['publish', 'safe'];
}

/** Whether the field `data` of a type can hold a value. */
function holds(type: string, value: boolean | number): boolean {
  const [, name = ''] = /^std_msgs\/(?:msg\/)?(\w+)$/.exec(type) ?? [];
  if (typeof value === 'boolean') return name === 'Bool';
  return /^Float(32|64)$/.test(name) || (/^U?Int(8|16|32|64)$/.test(name) && Number.isInteger(value));
}

export function fullTypeOf({ type }: Topic): string {
  const standard = standardOf(type);
  return standard ? `${STANDARD[standard].from}/msg/${standard}` : type;
}

/** A bare flag or number that is published may well run a motor, and only the rig can say which value stops it. */
export const warningsOf = ({ topics }: Settings): string[] =>
  Object.values(topics)
    .filter(({ publish, onStop, safe }) => publish && onStop === undefined && safe === undefined)
    .filter(({ type }) => holds(type, false) || holds(type, 0))
    .map(
      ({ topic }) =>
        `${topic} keeps its last value after any stop. If it switches something on, give it "safe" or "onStop".`,
    );

const topic = written.superRefine((given, context) => {
  const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
  if (!standardOf(given.type) && !/^\w+\/(msg\/)?\w+$/.test(given.type)) {
    const help = suggest(given.type, Object.keys(STANDARD));
    return refuse('type', `${help} Any other type needs its package, as in std_msgs/msg/Bool`);
  }
  if (kindOf(given) === 'output' && !holds(given.type, given.safe ?? false))
    refuse('safe', 'Write true or false for a std_msgs/msg/Bool, or a number for a type such as std_msgs/msg/Float32');
  if (given.depthRange && !given.depth) refuse('depthRange', 'Name the topic of the depths too, under "depth"');
  const allowed = ['topic', 'type', 'period', 'plain', ...ownKeysOf(given)];
  for (const key of Object.keys(given).filter((key) => !allowed.includes(key)))
    refuse(key, `It has no meaning for this topic, which takes ${allowed.join(', ')}`);
});

const action = z.strictObject({
  name: graphName.describe('Its name in ROS.'),
  type: z
    .string()
    .regex(/^\w+\/(action\/)?\w+$/, 'Write a type such as nav2_msgs/action/Spin')
    .describe('Its type.'),
});

const service = z.strictObject({
  name: graphName.describe('Its name in ROS.'),
  timeout: duration.positive().default('5 s').describe('How long it may take to answer.'),
});

const isSocketUrl = (text: string): boolean => /^wss?:\/\/[^#]+$/i.test(text) && URL.canParse(text);

export const settings = {
  url: z
    .string()
    .refine(isSocketUrl, 'Write an address such as ws://robot.local:9090')
    .describe("The server's address."),
  topics: z.record(z.string(), topic).default({}).describe('Each becomes the device that it stands under.'),
  actions: z.record(z.string(), action).default({}).describe('Each becomes a device of the kind `action`.'),
  services: z.record(z.string(), service).default({}).describe('Each becomes a device of the kind `service`.'),
  wheels: baseFields.wheels,
  ...wheelSettings({ wheelTrack: '30 cm', topSpeed: '0.5 m/s' }),
  silence: duration
    .positive()
    .default('2 s')
    .describe('The connection has dropped when the server is silent this long.'),
  startUp: duration.positive().default('8 s').describe("How long each standard sensor's first message may take."),
  acceptWithin: duration
    .positive()
    .default('4 s')
    .describe('A goal has failed if neither its status nor its feedback shows it this soon.'),
  cancelWithin: duration
    .positive()
    .default('5 s')
    .refine((seconds) => seconds <= LONGEST_CANCEL, `It must be at most ${LONGEST_CANCEL} s.`)
    .describe('How long a cancelled goal may take to end.'),
};

export type Settings = Values<typeof settings>;
export type Action = z.output<typeof action>;
export type Service = z.output<typeof service>;
