import { z } from 'zod';
import { clamp } from '../../algorithms/numbers.ts';
import { defineDevice } from '../../core/contracts/define-device.ts';
import { length } from '../../core/values/quantities.ts';
import { liftHeight } from '../../sim/shape.ts';
import { liftFields } from './spec.ts';

export const lift = defineDevice({
  kind: 'lift',
  summary: 'A platform that starts flush with the floor, and carries what stands on it.',
  spec: liftFields,
  sample: { height: length, moving: z.boolean() },
  onChange: true,
  command: length,
  verb: 'moveTo',
  stop: 'halt',
  idempotent: true,
  check({ spec: { levels, travel }, refuse }) {
    for (const [level, height] of Object.entries(levels))
      if (height > travel) refuse(['levels', level], `It is above the lift's travel of ${travel} m.`);
  },
  checkCommand(height, { name, spec: { travel } }) {
    if (travel !== undefined && (height < 0 || height > travel))
      throw new RangeError(`${name} goes from 0 to ${travel} m, and cannot reach ${height}`);
  },
  // A lift that jams keeps trying, and reports that it is not moving.
  simulate({ name, spec: { speed, travel, homing }, engine: { body, space } }) {
    const height = (): number => liftHeight(body.stance, name);
    let goal: number | undefined;
    let isHomed = !homing;
    let moving = false;

    return {
      command(wanted) {
        goal = wanted;
      },
      stop() {
        goal = undefined;
      },
      act(seconds) {
        isHomed ||= goal !== undefined && height() === travel;
        const aim = goal === undefined ? height() : isHomed ? goal : travel;
        const next = clamp(aim, height() - speed * seconds, height() + speed * seconds);
        moving = next !== height() && space.moveLift(body, name, next, speed) && next !== goal;
      },
      read: () => (isHomed ? { height: height(), moving } : undefined),
    };
  },
});
