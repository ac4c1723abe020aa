import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { Attitude } from '../../core/values/samples.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { frameFromJpeg } from '../../protocols/jpeg.ts';
import * as messages from '../../protocols/ros-messages.ts';
import { cameraOf } from '../camera.ts';
import { mounted } from '../laser.ts';
import type { Bridge, Endpoint } from './endpoint.ts';
import { fullTypeOf, mappingOf, type Topic } from './settings.ts';
import { checkType } from './topic-types.ts';

/** Seconds. A rate of turn says nothing of a longer gap between two stamps. */
const LONGEST_IMU_STEP = 1;

type Reader = (message: unknown) => unknown;

export const cameraSpecOf = ({ width = 640, height = 480, period = 0.1, ...topic }: Topic): CameraSpec =>
  cameraOf({ ...topic, width, height, period }).spec as CameraSpec;

/** A topic that is read. It publishes `undefined` for a message that holds no measurement. */
export function subscriber(topic: Topic, { id, send, publish }: Bridge): Endpoint {
  const read = readerOf(topic);
  const period = mappingOf(topic) === 'CompressedImage' ? cameraSpecOf(topic).period : topic.period;
  const throttle = period && { throttle_rate: Math.round(period * 1000), queue_length: 1 };
  return {
    topic: topic.topic,
    typed: (found) => checkType(topic.topic, fullTypeOf(topic), found),
    connected: () => send({ op: 'subscribe', id, topic: topic.topic, type: fullTypeOf(topic), ...throttle }),
    receive({ op, topic: name, msg }) {
      if (op !== 'publish' || name !== topic.topic) return;
      try {
        publish(read(msg));
      } catch (cause) {
        throw new Error(`A message on ${name} cannot be read as ${fullTypeOf(topic)}. ${messageOf(cause)}`, { cause });
      }
    },
  };
}

function readerOf(topic: Topic): Reader {
  const { x = 0, y = 0, facing = 0, upsideDown = false, full = 1 } = topic;
  switch (mappingOf(topic)) {
    case 'Odometry':
      return messages.readOdometry;
    case 'LaserScan':
      return (message) => mounted(messages.readLaserScan(message), { x, y, facing, upsideDown });
    case 'NavSatFix':
      return messages.readNavSatFix;
    case 'BatteryState':
      return (message) => messages.readBatteryState(message, full);
    case 'Imu':
      return imuReader();
    case 'CompressedImage':
      return cameraReader(cameraSpecOf(topic));
    default:
      return (message) => message;
  }
}

/** The heading counts from the first message. If ROS gives none, the rate of turn is added up. */
function imuReader(): Reader {
  let first: number | undefined;
  let last = { heading: 0, time: Number.NaN };
  return (message): Attitude => {
    const { roll, pitch, heading: given, turnRate, time } = messages.readImu(message);
    first ??= given;
    const step = time - last.time > 0 && time - last.time <= LONGEST_IMU_STEP ? time - last.time : 0;
    last = { time, heading: wrapAngle(given === undefined ? last.heading + turnRate * step : given - (first ?? 0)) };
    return { roll, pitch, heading: last.heading, turnRate };
  };
}

function cameraReader(spec: CameraSpec): Reader {
  return (message) => {
    const jpeg = messages.readCompressedImage(message);
    const { width, height } = frameFromJpeg(jpeg, 0);
    // Skills measure by the spec, so a picture of another size would mislead them.
    if (width !== spec.width || height !== spec.height)
      throw new RangeError(`Its picture is of another size. Give the topic "width: ${width}, height: ${height}".`);
    return (now: number) => frameFromJpeg(jpeg, now - spec.latency);
  };
}
