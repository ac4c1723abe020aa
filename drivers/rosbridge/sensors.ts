import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import type { Attitude } from '../../core/values/samples.ts';
import * as messages from '../../protocols/ros-messages.ts';
import { mounted } from '../laser.ts';
import { camera } from './camera.ts';
import type { Bridge, Endpoint } from './endpoint.ts';
import { fullTypeOf, mappingOf, type Topic } from './settings.ts';
import { subscription } from './subscription.ts';

/** Seconds. A rate of turn says nothing of a longer gap between two stamps. */
const LONGEST_IMU_STEP = 1;

type Reader = (message: unknown) => unknown;

/** A topic that is read. It publishes `undefined` for a message that holds no measurement. */
export function subscriber(topic: Topic, bridge: Bridge): Endpoint {
  if (mappingOf(topic) === 'CompressedImage') return camera(topic, bridge);
  const read = readerOf(topic);
  return subscription({ ...topic, type: fullTypeOf(topic) }, bridge, (message) => bridge.publish(read(message)));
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
