import type { z } from 'zod';
import { intrinsicsOf } from '../../../algorithms/vision/intrinsics.ts';
import { errorsAt } from '../../../core/world/hidden-errors.ts';
import { trueOptics } from '../../../devices/camera/index.ts';
import { type CameraSpec, cameraErrors } from '../../../devices/camera/spec.ts';
import type { imu as imuKind } from '../../../devices/imu.ts';
import { beamCountOf, type laser as laserKind } from '../../../devices/laser.ts';
import { ALL_LOOKS, BODY, type Part, type PartContext } from './part.ts';
import { pose } from './shapes.ts';
import type { Xml } from './xml.ts';

/** Metres: the nearest and the farthest that a camera sees. */
const CLIP = { near: 0.01, far: 1000 };

const sensor = (type: string, { name, spec, topicOf }: PartContext<{ period: number }>, own: Xml): Xml => ({
  ...{ '@name': `sensor.${name}`, '@type': type, topic: topicOf('sensor', name, type), update_rate: 1 / spec.period },
  ...own,
});

export function camera(context: PartContext<CameraSpec>): Part {
  const { name, spec, drawn, randomOf, topicOf } = context;
  const { depthRange, depthNoise: _, ...colourSpec } = spec;
  const { width, height, pan, yawError } = spec;
  const errors = errorsAt(cameraErrors, drawn, name);
  const { fx, fy, u0, v0 } = intrinsicsOf(trueOptics(spec, errors));
  // A servo's link lies at the lens already.
  const from = pan === undefined ? spec.at : servoOffset(context, pan);
  const mounting = {
    ...{ x: from.x + errors.at.x, y: from.y + errors.at.y, z: from.z + errors.at.z },
    ...{ roll: errors.roll, pitch: -(spec.tilt + errors.tilt) },
    heading: spec.facing + errors.facing + randomOf(name).uniform(-yawError, yawError),
  };
  const optics = {
    horizontal_fov: 2 * Math.atan(width / 2 / fx),
    image: { width, height, format: 'R8G8B8' },
    clip: CLIP,
    visibility_mask: ALL_LOOKS,
    // Gazebo counts from the corner of the first pixel, and not from its middle.
    lens: { intrinsics: { fx, fy, cx: u0 + 0.5, cy: v0 + 0.5, s: 0 } },
  };
  const link = pan === undefined ? BODY : `servo.${pan}`;
  return {
    onLinks: [{ link, sensor: sensor('camera', context, { pose: pose(mounting), camera: optics }) }],
    settings: {
      ...colourSpec,
      topic: topicOf('sensor', name, 'camera'),
      errors: { k1: errors.k1, latency: errors.latency },
    },
    lacks: { depthRange },
  };
}

/** Where a servo's axis is: at the lens of the first camera that it turns. */
export const axisOf = ({ model }: Pick<PartContext, 'model'>, servo: string): CameraSpec['at'] =>
  (Object.values(model.devices).find(({ pan }) => pan === servo)?.at as CameraSpec['at']) ?? { x: 0, y: 0, z: 0 };

function servoOffset(context: PartContext<CameraSpec>, servo: string): CameraSpec['at'] {
  const [{ at }, axis] = [context.spec, axisOf(context, servo)];
  return { x: at.x - axis.x, y: at.y - axis.y, z: at.z - axis.z };
}

export function laser(context: PartContext<z.output<typeof laserKind.spec>>): Part {
  const { name, spec, topicOf } = context;
  const { kind, at, facing, step, minRange, maxRange, noise, dropouts } = spec;
  const samples = beamCountOf(spec);
  const reach = ((samples - 1) * step) / 2;
  const lidar = {
    scan: { horizontal: { samples, min_angle: -reach, max_angle: reach } },
    // Its renderer cannot see from no distance at all.
    range: { min: Math.max(minRange, CLIP.near), max: maxRange },
    noise: noise ? { type: 'gaussian', mean: 0, stddev: noise } : undefined,
    visibility_mask: ALL_LOOKS - context.flag,
  };
  return {
    onLinks: [{ link: BODY, sensor: sensor('gpu_lidar', context, { pose: pose({ ...at, heading: facing }), lidar }) }],
    settings: { kind, topic: topicOf('sensor', name, 'gpu_lidar'), at, facing, dropouts },
  };
}

export function imu(context: PartContext<z.output<typeof imuKind.spec>>): Part {
  const { kind, rateNoise, drift, tiltNoise, headingNoise, scaleError } = context.spec;
  const noise = { '@type': 'gaussian', mean: 0, stddev: rateNoise };
  return {
    onLinks: [{ link: BODY, sensor: sensor('imu', context, { imu: { angular_velocity: { z: { noise } } } }) }],
    settings: { kind, topic: context.topicOf('sensor', context.name, 'imu') },
    lacks: {
      drift,
      tiltNoise,
      headingNoise,
      scaleError,
      'hidden scale error': context.drawn?.[`${context.name}.scale`],
    },
  };
}
