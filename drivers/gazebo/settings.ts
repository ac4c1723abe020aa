import { z } from 'zod';
import { share } from '../../core/values/fields.ts';
import type { Values } from '../../core/values/ports.ts';
import { angle, duration, length } from '../../core/values/quantities.ts';
import { position } from '../../core/world/appearance.ts';
import { errorsSchema } from '../../core/world/hidden-errors.ts';
import { baseErrors, baseFields } from '../../devices/base/spec.ts';
import { cameraErrors, cameraFields } from '../../devices/camera/spec.ts';
import { liftFields } from '../../devices/lift/spec.ts';
import { servoFields } from '../../devices/servo/spec.ts';

const topic = z
  .string()
  .regex(/^[^\s@~]+$/, 'A topic has no space, @ or ~. "gz topic -l" lists them.')
  .transform((name) => (name.startsWith('/') ? name : `/${name}`));

/** The hidden errors that Gazebo's systems cannot make, so the driver does. The others belong in the SDF. */
const { wheelSize: _, track: __, platformGain: ___, ...motorErrors } = baseErrors;
export const DRIVER_ERRORS = { base: motorErrors, camera: { k1: cameraErrors.k1, latency: cameraErrors.latency } };

const device = <Kind extends string, Shape extends z.ZodRawShape>(kind: Kind, summary: string, shape: Shape) =>
  z.strictObject({ kind: z.literal(kind).describe(summary), ...shape });

const { depthRange: _range, depthNoise: _noise, ...colourFields } = cameraFields;

const anyDevice = z.discriminatedUnion('kind', [
  device('base', 'A DiffDrive, MecanumDrive or TrackedVehicle, or a JointController for each side.', {
    ...baseFields,
    topic: topic.optional().describe('Takes a Twist. By default, /model/<model>/cmd_vel.'),
    joints: z
      .strictObject({
        left: topic.describe("Takes the left wheel's angular velocity."),
        right: topic.describe("Takes the right wheel's."),
        radius: length.positive().describe('Of a wheel.'),
      })
      .optional()
      .describe('In place of a Twist, the topics of two JointControllers.'),
    errors: errorsSchema(DRIVER_ERRORS.base),
  }),
  device('odometry', "A drive system's odometry, or an OdometryPublisher's.", {
    topic: topic.optional().describe('Gives an Odometry. By default, /model/<model>/odometry.'),
  }),
  device('camera', 'A camera sensor.', {
    ...colourFields,
    topic: topic.describe('Gives an Image.'),
    errors: errorsSchema(DRIVER_ERRORS.camera),
  }),
  device('laser', 'A gpu_lidar sensor. Of several layers, it takes the middle one.', {
    topic: topic.describe('Gives a LaserScan.'),
    at: position.prefault({}).describe('Where its beams start.'),
    facing: angle.default(0).describe("How far to the left of straight ahead the sensor's x axis points."),
    dropouts: share.default(0).describe('The chance that the driver drops a beam.'),
  }),
  device('imu', 'An imu sensor, with its x axis ahead and its z axis up.', { topic: topic.describe('Gives an IMU.') }),
  device('servo', 'A JointPositionController on a revolute joint.', {
    ...servoFields,
    topic: topic.describe('Takes the angle, as a Double.'),
  }),
  device('lift', 'A JointPositionController on a prismatic joint, and a JointStatePublisher.', {
    ...liftFields,
    topic: topic.describe('Takes the height, as a Double.'),
    joint: z.string().describe("The joint's name."),
    state: topic.optional().describe('Gives the joints. By default, /world/<world>/model/<model>/joint_state.'),
  }),
  device('switches', 'Contact sensors. Each is closed while it touches anything.', {
    topics: z.record(z.string(), topic).describe('For each switch, by name: the topic that gives its Contacts.'),
  }),
]);

export const settings = {
  world: z.string().min(1).optional().describe("The world's name. By default, the only one that runs."),
  model: z.string().min(1).describe("The name of the robot's model in that world."),
  devices: z.record(z.string(), anyDevice).default({}).describe('Its devices, by the names that skills know.'),
  contacts: topic.optional().describe("Gives the Contacts of the robot's body, by which collisions are judged."),
  step: duration.positive().default('20 ms').describe('The simulated time between two exchanges with Gazebo.'),
  silence: duration.positive().default('30 s').describe('Gazebo is lost after this much wall time with no answer.'),
  python: z.string().min(1).default('python3').describe('A Python that has gz.transport and gz.msgs.'),
  address: z.ipv4().default('127.0.0.1').describe("GZ_IP: the address of this computer's interface to Gazebo."),
};

export type Settings = Values<typeof settings>;
export type DeviceSettings = Settings['devices'][string];
export type SettingsOf<Kind> = Extract<DeviceSettings, { kind: Kind }>;

/** The settings that all robots of a rig have in common, since they share one bridge. */
export const SHARED = ['world', 'step', 'silence', 'python', 'address'] as const;
