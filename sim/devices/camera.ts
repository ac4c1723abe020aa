import { compose } from '../../algorithms/geometry/pose.ts';
import type { CameraSpec } from '../../core/robot-model.ts';
import { renderFrame } from '../camera/frame.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateCamera(spec: CameraSpec, mount: Mount): SimulatedDevice {
  const { body, space, scene, brightness, clock, random } = mount;
  const { at, tilt, width, height, focalLength, noise } = spec;
  const lens = { x: at.x, y: at.y, heading: spec.facing + random.uniform(-spec.yawError, spec.yawError) };

  return {
    period: spec.period,
    latency: spec.latency,
    read: () =>
      renderFrame(scene, {
        version: 1,
        time: clock.now(),
        view: { ...compose(body.stance, lens), z: body.stance.z + at.z, tilt, width, height, focalLength },
        bodies: Object.fromEntries(space.bodies.map(({ name, stance }) => [name, stance])),
        brightness,
        noise,
        key: random.uniform(0, 2 ** 32) | 0,
      }),
  };
}
