import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { clamp } from '../../algorithms/numbers.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import { specsOf } from '../../core/world/robot-model.ts';
import { locate } from '../true-poses.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateBattery(spec: SpecOf<'battery'>, { body, space, world, savepoint }: Mount): SimulatedDevice {
  const [base] = specsOf(body.model, 'base').values();
  const chargers = world.chargers.map((charger) => ({ ...charger, at: locate(charger.at, world, space) }));
  const charger = () => chargers.find(({ at, radius }) => distanceBetween(at, body.stance) <= radius);
  let level = 0;

  const setLevel = (value: number): void => {
    level = clamp(value, 0, 1);
    body.powered = level > 0;
  };

  /** A share of a full charge each second, which grows evenly with the wheels' mean speed. */
  const drain = (): number => {
    const speed = body.wheelSpeeds.reduce((mean, wheel) => mean + Math.abs(wheel) / body.wheelSpeeds.length, 0);
    const effort = base ? speed / base.topSpeed : 0;
    return (1 - effort) / spec.idleLife + effort / spec.drivingLife;
  };

  setLevel(savepoint?.recall<number>() ?? spec.level);
  savepoint?.keep(() => level);
  return {
    period: spec.period,
    follow(seconds) {
      const fillsIn = charger()?.fillsIn;
      setLevel(level + seconds * (fillsIn === undefined ? -drain() : 1 / fillsIn));
    },
    read: () => ({ level, charging: charger() !== undefined }),
    set: (value) => setLevel(Number(value)),
  };
}
