import { Beams } from '../../algorithms/geometry/beams.ts';
import { compose } from '../../algorithms/geometry/pose.ts';
import type { Scan } from '../../core/contracts/device-kinds.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import type { Random } from '../../core/kernel/random.ts';
import { fixedSolids } from '../layout.ts';
import { blocksOf, placeBlock, type Stance } from '../shape.ts';
import { boundsMeet, type Solid } from '../solid.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

/** Ranges come in whole millimetres, as a real laser's do. */
const COUNTS_A_METRE = 1000;
const ROUNDING = 1e-9;

/** A scan's ranges are worked out only when they are read, so a laser that nothing reads takes no time. */
export function simulateLaser(spec: SpecOf<'laser'>, { body, space, world, clock, random }: Mount): SimulatedDevice {
  const { at, step, minRange, maxRange } = spec;
  // In a full turn, the last beam would lie on the first.
  const count = Math.min(Math.floor(spec.sweep / step + ROUNDING) + 1, Math.ceil((2 * Math.PI) / step - ROUNDING));
  const firstAngle = spec.facing - ((count - 1) * step) / 2;
  const beams = new Beams(firstAngle, step, count);
  const others = space.bodies.filter((other) => other !== body);
  let fixed: readonly Solid[] | undefined;

  const measure = (own: Stance, stances: readonly Stance[], chance: Random): number[] => {
    fixed ??= fixedSolids(world);
    const from = compose(own, at);
    const height = own.z + at.z;
    const view = {
      west: from.x - maxRange,
      east: from.x + maxRange,
      south: from.y - maxRange,
      north: from.y + maxRange,
    };
    const moving = others.flatMap(({ model }, index) =>
      blocksOf(model).map((block) => placeBlock(block, stances[index] as Stance)),
    );
    const outlines = [...fixed, ...moving]
      .filter(({ bottom, top, bounds }) => bottom <= height && height < top && boundsMeet(view, bounds))
      .map(({ outline }) => outline);
    return beams.cast(from, outlines).map((exact) => {
      if (exact > maxRange || chance.uniform() < spec.dropouts) return Infinity;
      const range = Math.round((exact + chance.normal(spec.noise)) * COUNTS_A_METRE) / COUNTS_A_METRE;
      return range < minRange || range > maxRange ? Infinity : range;
    });
  };

  return {
    period: spec.period,
    standby: spec.standby,
    read(): Scan {
      const [time, own, stances] = [clock.now(), body.stance, others.map(({ stance }) => stance)];
      let ranges: number[] | undefined;
      return {
        get ranges() {
          ranges ??= measure(own, stances, random.fork(String(time)));
          return ranges;
        },
        firstAngle,
        angleStep: step,
        minRange,
        maxRange,
        at: { x: at.x, y: at.y },
      };
    },
  };
}
