import { leverOf, wheelSpeed } from '../../algorithms/control/motion-profile.ts';
import { relativeTo } from '../../algorithms/geometry/pose.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import { specsOf } from '../../core/world/robot-model.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';
import { twistFrom, wheelsOf } from './wheels.ts';

/** Metres a second. Wheels that turn slower than this draw less, in proportion. */
const CREEP = 0.02;

/** The current rises from `running` to `blocked` with the share of the wheels' travel that the body does not make. */
export function simulateCurrent(spec: SpecOf<'current'>, { body, random }: Mount): SimulatedDevice {
  const [base] = specsOf(body.model, 'base').values();
  const [wheels, lever] = base ? [wheelsOf(base), leverOf(base)] : [[], 0];
  /** Metres that each wheel has rolled since the last sample. */
  const rolled = wheels.map(() => 0);
  let before = body.stance;

  return {
    period: spec.period,
    follow(seconds) {
      for (const [index, speed] of body.wheelSpeeds.entries()) rolled[index] = (rolled[index] ?? 0) + speed * seconds;
    },
    read() {
      const { pitch = 0 } = body.stance;
      const [tried, { x, y, heading }] = [twistFrom(wheels, rolled), relativeTo(before, body.stance)];
      const made = { forward: x / Math.cos(pitch), sideways: tried.sideways && y, turn: heading };
      const spun = wheelSpeed(tried, lever);
      const lost = spun && Math.max(0, 1 - wheelSpeed(made, lever) / spun);
      const moving = spec.running + spec.climbing * Math.max(0, Math.sin(-pitch) * Math.sign(tried.forward));
      const effort = Math.min(1, spun / (CREEP * spec.period));
      before = body.stance;
      rolled.fill(0);
      return { current: effort * (moving + (spec.blocked - moving) * lost) + random.normal(spec.noise) };
    },
  };
}
