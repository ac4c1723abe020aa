// ROS 2's standard messages as rosbridge writes them, to and from the samples and commands of devices.
// A reader throws if the message is not of its type, and gives nothing if it holds no measurement.
import Quaternion from 'quaternion';
import { z } from 'zod';
import { explain } from '../core/values/ports.ts';
import type { Pose, Twist } from '../core/values/pose.ts';
import type { Attitude, Position, Scan } from '../core/values/samples.ts';

/** `null` stands for NaN and for the infinities alike. */
const measured = z.number().nullish();
const vector = z.object({ x: z.number(), y: z.number(), z: z.number().default(0) });
const quaternion = z.object({ x: z.number(), y: z.number(), z: z.number(), w: z.number() });
const stamp = z.object({ sec: z.number().default(0), nanosec: z.number().default(0) });

/** A `uint8[]` comes as base64. */
export const bytes = z
  .union([z.string(), z.array(z.int())])
  .transform((data) => (typeof data === 'string' ? Buffer.from(data, 'base64') : Buffer.from(data)));

/** BatteryState's POWER_SUPPLY_STATUS_CHARGING and POWER_SUPPLY_STATUS_FULL: either way it is on its charger. */
const ON_CHARGER = [1, 4];
/** A full battery may read a little over 1, but not this much. */
const HIGHEST_LEVEL = 1.5;

export const reader =
  <Message, Sample, Rest extends unknown[]>(
    schema: z.ZodType<Message>,
    convert: (message: Message, ...rest: Rest) => Sample,
  ) =>
  (message: unknown, ...rest: Rest): Sample => {
    const { data, error } = schema.safeParse(message);
    if (error) throw new TypeError(explain(error.issues[0] as z.core.$ZodIssue, message));
    return convert(data, ...rest);
  };

const secondsOf = (header: { stamp: z.output<typeof stamp> } | undefined): number =>
  header ? header.stamp.sec + header.stamp.nanosec / 1e9 : 0;

function anglesOf({ x, y, z, w }: z.output<typeof quaternion>): Omit<Attitude, 'turnRate'> {
  const [heading, pitch, roll] = new Quaternion(w, x, y, z).normalize().toEuler('ZYX');
  return { roll, pitch, heading };
}

export const readOdometry = reader(
  z.object({ pose: z.object({ pose: z.object({ position: vector, orientation: quaternion }) }) }),
  ({ pose: { pose } }): Pose => ({
    x: pose.position.x,
    y: pose.position.y,
    heading: anglesOf(pose.orientation).heading,
  }),
);

export const readLaserScan = reader(
  z.object({
    ranges: z.array(measured),
    angle_min: z.number(),
    angle_increment: z.number(),
    range_min: z.number(),
    range_max: z.number().nullable(),
  }),
  ({ ranges: given, angle_min: start, angle_increment: step, range_min: minRange, range_max }): Scan => {
    const maxRange = range_max ?? Infinity;
    const ranges = given.map((range) => (range && range >= minRange && range <= maxRange ? range : Infinity));
    if (step >= 0) return { ranges, firstAngle: start, angleStep: step, minRange, maxRange };
    return {
      ranges: ranges.reverse(),
      firstAngle: start + (ranges.length - 1) * step,
      angleStep: -step,
      minRange,
      maxRange,
    };
  },
);

export const readNavSatFix = reader(
  z.object({
    status: z.object({ status: z.int() }),
    latitude: z.number().nullable(),
    longitude: z.number().nullable(),
    altitude: measured,
  }),
  ({ status, latitude, longitude, altitude }): Position | undefined => {
    if (status.status < 0 || latitude === null || longitude === null) return undefined;
    return { latitude, longitude, ...(typeof altitude === 'number' && { altitude }) };
  },
);

export const readBatteryState = reader(
  z.object({ percentage: z.number().nullable(), charge: measured, capacity: measured, power_supply_status: measured }),
  ({ percentage, charge, capacity, power_supply_status }, full: number) => {
    const level = percentage === null ? (charge ?? Number.NaN) / (capacity ?? Number.NaN) : percentage / full;
    if (!Number.isFinite(level)) throw new RangeError('It has neither a percentage nor a charge and a capacity.');
    if (level > HIGHEST_LEVEL) throw new RangeError(`Its percentage is ${percentage}. Give the topic "full: 100".`);
    return { level: Math.max(0, Math.min(level, 1)), charging: ON_CHARGER.includes(power_supply_status ?? 0) };
  },
);

/** `heading` is absent if it estimates no orientation. Its tilt is then that of gravity. `time` is its stamp. */
export const readImu = reader(
  z.object({
    header: z.object({ stamp }).optional(),
    orientation: quaternion,
    orientation_covariance: z.array(measured).default([]),
    angular_velocity: vector,
    linear_acceleration: vector.default({ x: 0, y: 0, z: 0 }),
  }),
  ({ header, orientation, orientation_covariance, angular_velocity, linear_acceleration: { x, y, z } }) => {
    const isEstimated = orientation_covariance[0] !== -1 && Object.values(orientation).some(Boolean);
    const tilt = { roll: Math.atan2(y, z), pitch: Math.atan2(-x, Math.hypot(y, z)), heading: undefined };
    return { ...(isEstimated ? anglesOf(orientation) : tilt), turnRate: angular_velocity.z, time: secondsOf(header) };
  },
);

/** In seconds, or zero if it has none. */
export const readStamp = reader(z.object({ header: z.object({ stamp }).optional() }), ({ header }) =>
  secondsOf(header),
);

export const readCompressedImage = reader(
  z.object({ format: z.string().default(''), data: bytes }),
  ({ format, data }): Uint8Array => {
    if (data[0] === 0xff && data[1] === 0xd8) return data;
    throw new TypeError(`Its picture is not a JPEG, and its format is "${format.slice(0, 60)}". Publish it as jpeg.`);
  },
);

export const twistMessage = ({ forward = 0, sideways = 0, turn = 0 }: Twist): object => ({
  linear: { x: forward, y: sideways, z: 0 },
  angular: { x: 0, y: 0, z: turn },
});

/** A stamp of zero means the newest transform, so it holds whatever the robot's clock says. */
export const poseStampedMessage = ({ x, y, heading }: Pose, frame: string): object => ({
  header: { frame_id: frame, stamp: { sec: 0, nanosec: 0 } },
  pose: { position: { x, y, z: 0 }, orientation: { x: 0, y: 0, z: Math.sin(heading / 2), w: Math.cos(heading / 2) } },
});
