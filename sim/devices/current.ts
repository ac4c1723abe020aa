import { relativeTo } from '../../algorithms/geometry/pose.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import { specsOf } from '../../core/robot-model.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';
import { twistFrom, wheelsOf } from './wheels.ts';

/** Metres a second. Wheels that turn slower than this draw less, in proportion. */
const CREEP = 0.02;

/** The current rises from `running` to `blocked` with the share of the wheels' travel that the body does not make. */
export function simulateCurrent(spec: SpecOf<'current'>, { body, random }: Mount): SimulatedDevice {
  const wheels = [...specsOf(body.model, 'base').values()].flatMap(wheelsOf);
  let before = body.stance;
  /** Metres since the last sample: by the fastest wheel, and straight ahead by all of them. */
  let [spun, rolled] = [0, 0];

  return {
    period: spec.period,
    follow(seconds) {
      spun += Math.max(0, ...body.wheelSpeeds.map(Math.abs)) * seconds;
      rolled += twistFrom(wheels, body.wheelSpeeds).forward * seconds;
    },
    read() {
      const { pitch = 0 } = body.stance;
      const made = relativeTo(before, body.stance).x / Math.cos(pitch);
      const lost = spun && Math.min(1, Math.max(0, Math.abs(rolled) - Math.abs(made)) / spun);
      const moving = spec.running + spec.climbing * Math.max(0, Math.sin(-pitch) * Math.sign(rolled));
      const effort = Math.min(1, spun / (CREEP * spec.period));
      [before, spun, rolled] = [body.stance, 0, 0];
      return { current: effort * (moving + (spec.blocked - moving) * lost) + random.normal(spec.noise) };
    },
  };
}
