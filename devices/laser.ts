import { z } from 'zod';
import { Beams } from '../algorithms/geometry/beams.ts';
import { compose, distanceBetween } from '../algorithms/geometry/pose.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import type { Random } from '../core/kernel/random.ts';
import { period, share } from '../core/values/fields.ts';
import { angle, length } from '../core/values/quantities.ts';
import { position } from '../core/world/appearance.ts';
import type { Body } from '../sim/body.ts';
import { fixedSolids } from '../sim/layout.ts';
import { placeBlock, type Stance } from '../sim/shape.ts';
import { boundsMeet, type Solid } from '../sim/solid.ts';

/** Radians: 0.05 deg, or 7,200 beams in a turn. */
const FINEST_STEP = Math.PI / 3600;

/** Ranges come in whole millimetres, as a real laser's do. */
const COUNTS_A_METRE = 1000;
const ROUNDING = 1e-9;

/** In a full turn, the last beam would lie on the first. */
export const beamCountOf = ({ sweep, step }: { readonly sweep: number; readonly step: number }): number =>
  Math.min(Math.floor(sweep / step + ROUNDING) + 1, Math.ceil((2 * Math.PI) / step - ROUNDING));

export const laser = defineDevice({
  kind: 'laser',
  summary: 'A level laser scanner. It sees walls, obstacles, items and other robots at its own height.',
  spec: {
    at: position.describe('Where its beams start.'),
    facing: angle.default(0).describe('How far to the left of straight ahead its middle beam points.'),
    sweep: angle
      .positive()
      .default('240 deg')
      .refine((value) => value <= 2 * Math.PI, 'It must be at most 360 deg.')
      .describe('The angle that its beams cover.'),
    step: angle
      .default('0.36 deg')
      .refine((value) => value >= FINEST_STEP * (1 - 1e-9), 'It must be at least 0.05 deg.')
      .describe('The angle between two beams.'),
    minRange: length.nonnegative().default('2 cm').describe('Anything nearer gives no return.'),
    maxRange: length.positive().default('4 m').describe('Anything farther gives no return.'),
    noise: length.nonnegative().default(0).describe('The standard deviation of each range.'),
    dropouts: share.default(0).describe('The chance that a beam gives no return.'),
    standby: z
      .boolean()
      .default(false)
      .describe('Whether it gives no scans, even to a recording, until something reads it.'),
    period: period('100 ms'),
  },
  sample: {
    ranges: z.array(z.number()),
    firstAngle: angle,
    angleStep: angle,
    minRange: length,
    maxRange: length,
  },
  check({ spec, refuse }) {
    if (spec.minRange >= spec.maxRange) refuse(['maxRange'], 'It must be above minRange.');
  },
  // A scan's ranges are worked out only when they are read, so a laser that nothing reads takes no time.
  simulate({ spec, clock, random, engine: { body, space, world } }) {
    const { at, step, minRange, maxRange } = spec;
    const count = beamCountOf(spec);
    const firstAngle = spec.facing - ((count - 1) * step) / 2;
    const beams = new Beams(firstAngle, step, count);
    const others = space.bodies.filter((other) => other !== body);
    let fixed: readonly Solid[] | undefined;

    const reach = maxRange + Math.hypot(at.x, at.y);
    const isInRange = ({ stance, radius }: Body): boolean => distanceBetween(stance, body.stance) <= reach + radius;

    const measure = (own: Stance, seen: readonly Pick<Body, 'blocks' | 'stance'>[], chance: Random): number[] => {
      fixed ??= fixedSolids(world);
      const from = compose(own, at);
      const height = own.z + at.z;
      const view = {
        west: from.x - maxRange,
        east: from.x + maxRange,
        south: from.y - maxRange,
        north: from.y + maxRange,
      };
      const moving = seen.flatMap(({ blocks, stance }) => blocks.map((block) => placeBlock(block, stance)));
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
      read() {
        const [time, own, seen] = [
          clock.now(),
          body.stance,
          others.filter(isInRange).map(({ blocks, stance }) => ({ blocks, stance })),
        ];
        let ranges: number[] | undefined;
        return {
          get ranges() {
            ranges ??= measure(own, seen, random.fork(String(time)));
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
  },
});
