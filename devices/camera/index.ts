import { onTool } from '../../algorithms/control/arm-kinematics.ts';
import { compose } from '../../algorithms/geometry/pose.ts';
import { composeInSpace } from '../../algorithms/geometry/rotation.ts';
import { type Calibration, intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import { defineDevice } from '../../core/contracts/define-device.ts';
import { factorOf } from '../../core/values/fields.ts';
import type { Values } from '../../core/values/ports.ts';
import { renderFrame } from '../../sim/camera/frame.ts';
import type { ArmSpec, ToolPose } from '../arm/spec.ts';
import { type CameraSpec, cameraErrors, cameraFields } from './spec.ts';

export const camera = defineDevice({
  kind: 'camera',
  summary: 'A colour camera.',
  spec: cameraFields,
  errors: cameraErrors,
  sample: 'frames',
  check({ spec, expectDevice }) {
    expectDevice(['pan'], 'servo', spec.pan);
    expectDevice(['arm'], 'arm', spec.arm);
  },
  simulate({ spec, errors, clock, random, engine: { body, space, scene, askew, brightness } }) {
    const { pan, noise } = spec;
    const optics = trueOptics(spec, errors);
    const at = { x: spec.at.x + errors.at.x, y: spec.at.y + errors.at.y, z: spec.at.z + errors.at.z };
    const [tilt, roll] = [spec.tilt + errors.tilt, errors.roll];
    const mounted = spec.facing + errors.facing + random.uniform(-spec.yawError, spec.yawError);
    const panned = (): number => (pan === undefined ? 0 : Number(body.outputs.get(pan)));
    const onBody = () => {
      const heading = mounted + panned();
      if (spec.arm === undefined) return { x: at.x, y: at.y, z: at.z, heading, tilt };
      const tool = body.tools.get(spec.arm) as ToolPose;
      const place = onTool(body.model.devices[spec.arm] as ArmSpec, tool, at);
      return { ...place, heading: place.heading + heading, tilt: tilt + tool.pitch };
    };
    const lens = () => {
      const [{ stance }, mount] = [body, onBody()];
      if (stance.pitch === undefined) {
        const { x, y, heading } = compose(stance, mount);
        return { x, y, heading, z: stance.z + mount.z, tilt: mount.tilt, roll };
      }
      const { pitch, ...leaning } = composeInSpace(stance, { ...mount, roll, pitch: -mount.tilt });
      return { ...leaning, tilt: -pitch };
    };
    const depth = spec.depthRange && { depth: { range: spec.depthRange, noise: spec.depthNoise } };
    const latency = spec.latency * factorOf(errors.latency);

    return {
      period: spec.period,
      latency,
      read: () =>
        renderFrame(scene, {
          version: 1,
          // As a driver does, it counts the stated latency back from the frame's arrival.
          time: clock.now() + (latency - spec.latency),
          // A spread would give each view a shape of its own, and so slow down all that reads it.
          view: Object.assign(lens(), optics),
          bodies: Object.fromEntries(space.bodies.map(({ name, figure }) => [name, figure])),
          askew,
          brightness,
          noise,
          ...depth,
          key: random.uniform(0, 2 ** 32) | 0,
        }),
    };
  },
});

export function trueOptics(spec: CameraSpec, errors: Values<typeof cameraErrors>): Calibration {
  const { fx, fy, u0, v0 } = intrinsicsOf(spec);
  const distortion = errors.k1 ? { ...spec.distortion, k1: (spec.distortion?.k1 ?? 0) + errors.k1 } : spec.distortion;
  return {
    width: spec.width,
    height: spec.height,
    focalLength: fx * factorOf(errors.focalLength),
    verticalFocalLength: fy * factorOf(errors.focalLength),
    principalPoint: { u: u0 + errors.principalPoint.u, v: v0 + errors.principalPoint.v },
    ...(distortion && { distortion }),
  };
}
