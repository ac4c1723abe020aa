import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { relativeTo } from '../../algorithms/geometry/pose.ts';
import { anglesOf } from '../../algorithms/geometry/rotation.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Pose } from '../../core/values/pose.ts';
import { mounted } from '../laser.ts';
import type { Endpoint, EndpointContext } from './endpoint.ts';
import type { SettingsOf } from './settings.ts';

/** It counts from where the run finds the robot, however far that has come in earlier runs. */
export function odometry(given: SettingsOf<'odometry'>, { model, publish }: EndpointContext): Endpoint {
  const input = { topic: given.topic ?? `/model/${model}/odometry`, type: 'Odometry', comes: 'regularly' } as const;
  let start: Pose | undefined;
  return {
    inputs: [input],
    read(arrivals) {
      for (const { pose } of arrivals.on(input)) {
        const now = { x: pose.position.x, y: pose.position.y, heading: anglesOf(pose.orientation).heading };
        start ??= now;
        publish(relativeTo(start, now));
      }
    },
  };
}

export function imu({ topic }: SettingsOf<'imu'>, { publish }: EndpointContext): Endpoint {
  const input = { topic, type: 'IMU', comes: 'regularly' } as const;
  let start: number | undefined;
  return {
    inputs: [input],
    read(arrivals) {
      for (const { orientation, angularVelocity } of arrivals.on(input)) {
        const { roll, pitch, heading } = anglesOf(orientation);
        start ??= heading;
        publish({ roll, pitch, heading: wrapAngle(heading - start), turnRate: angularVelocity.z });
      }
    },
  };
}

export function laser({ topic, at, facing, dropouts }: SettingsOf<'laser'>, context: EndpointContext): Endpoint {
  const input = { topic, type: 'LaserScan', comes: 'rendered' } as const;
  return {
    inputs: [input],
    read(arrivals) {
      for (const { ranges: layers, count, angleMin, angleStep, rangeMin, rangeMax } of arrivals.on(input)) {
        const middle = Math.floor(layers.length / count / 2) * count;
        const isReturn = (range: number) =>
          range > rangeMin && range < rangeMax && context.random.uniform() >= dropouts;
        const ranges = layers.slice(middle, middle + count).map((range) => (isReturn(range) ? range : Infinity));
        const scan = { ranges, firstAngle: angleMin, angleStep, minRange: rangeMin, maxRange: rangeMax };
        context.publish(mounted(scan, { ...at, facing, upsideDown: false }));
      }
    },
  };
}

/** Seconds. A contact sensor says nothing when it touches nothing, and a switch that bounces is silent for a moment. */
const DEBOUNCE = 0.05;

export function switches({ topics }: SettingsOf<'switches'>, { publish }: EndpointContext): Endpoint {
  const inputs = mapValues(topics, (topic) => ({ topic, type: 'Contacts', comes: 'as events' }) as const);
  const touchedAt = new Map<string, number>();
  let last: string | undefined;
  return {
    inputs: Object.values(inputs),
    read(arrivals) {
      const closed = mapValues(inputs, (input, name) => {
        if (arrivals.on(input).some(({ contact }) => contact.length > 0)) touchedAt.set(name, arrivals.time);
        return arrivals.time - (touchedAt.get(name) ?? -Infinity) < DEBOUNCE;
      });
      if (JSON.stringify(closed) !== last) publish(closed);
      last = JSON.stringify(closed);
    },
  };
}
