// Gazebo's messages in Protocol Buffers' JSON form, which leaves out zeros and writes long or infinite numbers as text.
import { z } from 'zod';
import type { Twist } from '../core/values/pose.ts';

const number = z.union([z.number(), z.string()]).transform(Number).default(0);
const text = z.string().default('');
const fields = <Shape extends z.ZodRawShape>(shape: Shape) => z.object(shape).prefault({} as never);
const list = <Item extends z.ZodType>(item: Item) => z.array(item).default([]);

const vector = fields({ x: number, y: number, z: number });
const quaternion = fields({ x: number, y: number, z: number, w: number });
const pose = fields({ id: number, position: vector, orientation: quaternion });
/** In seconds of Gazebo's clock. */
const header = fields({ stamp: fields({ sec: number, nsec: number }).transform(({ sec, nsec }) => sec + nsec / 1e9) });
/** Its name is `model::link::collision`. */
const collision = fields({ name: text });

/** The messages that are read, by their names in `gz.msgs`. */
export const MESSAGES = {
  Contacts: z.object({
    contact: list(
      fields({ collision1: collision, collision2: collision, position: list(vector), normal: list(vector) }),
    ),
  }),
  Image: z.object({ header, width: number, height: number, data: text, pixelFormatType: text }),
  IMU: z.object({ orientation: quaternion, angularVelocity: vector }),
  LaserScan: z.object({
    ...{ header, angleMin: number, angleStep: number, rangeMin: number, rangeMax: number },
    ...{ count: number, ranges: list(number) },
  }),
  Model: z.object({ joint: list(fields({ name: text, axis1: fields({ position: number }) })) }),
  Odometry: z.object({ pose }),
  Pose_V: z.object({ header, pose: list(pose) }),
  Scene: z.object({ model: list(fields({ id: number, name: text, pose })) }),
};

export type MessageType = keyof typeof MESSAGES;
export type Message<Type extends MessageType> = z.output<(typeof MESSAGES)[Type]>;
export type PoseMessage = z.output<typeof pose>;

export const twistMessage = ({ forward = 0, sideways = 0, turn = 0 }: Twist) => ({
  linear: { x: forward, y: sideways },
  angular: { z: turn },
});
