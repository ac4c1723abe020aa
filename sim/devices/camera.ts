import { onTool } from '../../algorithms/control/arm-kinematics.ts';
import { compose } from '../../algorithms/geometry/pose.ts';
import { composeInSpace } from '../../algorithms/geometry/rotation.ts';
import type { ArmSpec, ToolPose } from '../../core/specs/arm.ts';
import type { CameraSpec } from '../../core/world/robot-model.ts';
import { renderFrame } from '../camera/frame.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateCamera(spec: CameraSpec, mount: Mount): SimulatedDevice {
  const { body, space, scene, brightness, clock, random } = mount;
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
    read: () =>
      renderFrame(scene, {
        version: 1,
        time: clock.now(),
        view: { ...lens(), ...optics },
        bodies: Object.fromEntries(space.bodies.map(({ name, stance }) => [name, stance])),
        brightness,
        noise,
        ...depth,
        key: random.uniform(0, 2 ** 32) | 0,
      }),
  };
}
