import { onTool } from '../../algorithms/control/arm-kinematics.ts';
import { compose } from '../../algorithms/geometry/pose.ts';
import { composeInSpace } from '../../algorithms/geometry/rotation.ts';
import { defineDevice } from '../../core/contracts/define-device.ts';
import { copyData } from '../../core/values/plain-data.ts';
import { renderFrame } from '../../sim/camera/frame.ts';
import type { ArmSpec, ToolPose } from '../arm/spec.ts';
import { cameraFields } from './spec.ts';

export const camera = defineDevice({
  kind: 'camera',
  summary: 'A pinhole colour camera.',
  spec: cameraFields,
  sample: 'frames',
  check({ spec, expectDevice }) {
    expectDevice(['pan'], 'servo', spec.pan);
    expectDevice(['arm'], 'arm', spec.arm);
  },
  simulate({ spec, clock, random, engine: { body, space, scene, brightness } }) {
    const { pan, width, height, focalLength, verticalFocalLength, principalPoint, noise } = spec;
    const optics = {
      width,
      height,
      focalLength,
      ...(verticalFocalLength && { verticalFocalLength }),
      ...(principalPoint && { principalPoint }),
    };
    const mounted = spec.facing + random.uniform(-spec.yawError, spec.yawError);
    const panned = (): number => (pan === undefined ? 0 : Number(body.outputs.get(pan)));
    const onBody = () => {
      const heading = mounted + panned();
      if (spec.arm === undefined) return { ...spec.at, heading, tilt: spec.tilt };
      const tool = body.tools.get(spec.arm) as ToolPose;
      const place = onTool(body.model.devices[spec.arm] as ArmSpec, tool, spec.at);
      return { ...place, heading: place.heading + heading, tilt: spec.tilt + tool.pitch };
    };
    const lens = () => {
      const [{ stance }, { tilt, ...at }] = [body, onBody()];
      if (stance.pitch === undefined) return { ...compose(stance, at), z: stance.z + at.z, tilt };
      const { pitch, ...leaning } = composeInSpace(stance, { ...at, pitch: -tilt });
      return { ...leaning, tilt: -pitch };
    };
    const depth = spec.depthRange && { depth: { range: spec.depthRange, noise: spec.depthNoise } };

    return {
      period: spec.period,
      latency: spec.latency,
      // A copy, since a frame shows its recipe to whoever holds it.
      read: () =>
        renderFrame(
          scene,
          copyData({
            version: 1 as const,
            time: clock.now(),
            view: { ...lens(), ...optics },
            bodies: Object.fromEntries(space.bodies.map(({ name, stance }) => [name, stance])),
            brightness,
            noise,
            ...depth,
            key: random.uniform(0, 2 ** 32) | 0,
          }),
        ),
    };
  },
});
