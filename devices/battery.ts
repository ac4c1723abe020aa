import { z } from 'zod';
import { wrapAngle } from '../algorithms/geometry/angles.ts';
import { distanceBetween } from '../algorithms/geometry/pose.ts';
import { clamp } from '../algorithms/numbers.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import { period, share } from '../core/values/fields.ts';
import { duration, ratio } from '../core/values/quantities.ts';
import { locate } from '../sim/truth.ts';
import { specsOf } from './specs.ts';

export const battery = defineDevice({
  kind: 'battery',
  summary: 'A battery. When it is empty the wheels stop.',
  spec: {
    level: share.default(1).describe('How full it is at the start.'),
    idleLife: duration.positive().describe('How long a full charge lasts at rest.'),
    drivingLife: duration.positive().describe('How long a full charge lasts at top speed.'),
    period: period('200 ms'),
  },
  sample: { level: ratio, charging: z.boolean() },
  staleAfter: '5 s',
  single: true,
  state: ({ level }) => ({ level: share.default(level) }),
  check({ spec, refuse }) {
    if (spec.drivingLife > spec.idleLife)
      refuse(['drivingLife'], 'A charge cannot last longer when driving than at rest. Make it at most idleLife.');
  },
  simulate({ spec, state, engine: { body, space, world } }) {
    const [base] = specsOf(body.model, 'base').values();
    const chargers = world.chargers.map((charger) => ({ ...charger, at: locate(charger.at, world, space) }));
    const charger = () =>
      chargers.find(
        ({ at, radius, headingTolerance = Math.PI }) =>
          distanceBetween(at, body.stance) <= radius &&
          Math.abs(wrapAngle(body.stance.heading - (at.heading ?? 0))) <= headingTolerance,
      );

    const setLevel = (value: number): void => {
      state.level = clamp(value, 0, 1);
      body.powered = state.level > 0;
    };

    /** A share of a full charge each second, which grows evenly with the wheels' mean speed. */
    const drain = (): number => {
      const speed = body.wheelSpeeds.reduce((mean, wheel) => mean + Math.abs(wheel) / body.wheelSpeeds.length, 0);
      const effort = base ? speed / base.topSpeed : 0;
      return (1 - effort) / spec.idleLife + effort / spec.drivingLife;
    };

    setLevel(state.level);
    return {
      period: spec.period,
      follow(seconds) {
        const fillsIn = charger()?.fillsIn;
        setLevel(state.level + seconds * (fillsIn === undefined ? -drain() : 1 / fillsIn));
      },
      read: () => ({ level: state.level, charging: charger() !== undefined }),
      onSet: () => setLevel(state.level),
    };
  },
});
