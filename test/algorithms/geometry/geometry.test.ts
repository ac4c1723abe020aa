import fc from 'fast-check';
import { wrapAngle } from '../../../algorithms/geometry/angles.ts';
import { contains, penetration, rectangle } from '../../../algorithms/geometry/polygon.ts';
import { advance, bearingTo, compose, distanceBetween, ORIGIN, relativeTo } from '../../../algorithms/geometry/pose.ts';

const between = (min: number, max: number) => fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000);
const poses = fc.record({ x: between(-2, 2), y: between(-2, 2), heading: between(-3, 3) });
const sides = fc.tuple(between(1, 3), between(1, 3));

test('a wrapped angle points the same way, and lies above -π and up to π', () => {
  expect(wrapAngle(-Math.PI)).toBe(Math.PI);
  fc.assert(
    fc.property(between(-1000, 1000), (angle) => {
      const wrapped = wrapAngle(angle);
      expect(Math.abs(wrapped)).toBeLessThanOrEqual(Math.PI);
      expect(Math.cos(wrapped - angle)).toBeCloseTo(1, 9);
    }),
  );
});

test('x is ahead, y is to the left, and angles run counter-clockwise', () => {
  const north = { x: 1, y: 1, heading: Math.PI / 2 };
  expect(distanceBetween(compose(north, { x: 2, y: 1 }), { x: 0, y: 3 })).toBeCloseTo(0);
  expect(bearingTo(north, { x: 0, y: 1 })).toBeCloseTo(Math.PI / 2);
});

test('relativeTo undoes compose', () => {
  fc.assert(
    fc.property(poses, poses, (frame, local) => {
      const back = relativeTo(frame, compose(frame, local));
      expect(distanceBetween(back, local) + Math.abs(back.heading - local.heading)).toBeCloseTo(0, 9);
    }),
  );
});

test('a steady twist follows its arc exactly, however long the step', () => {
  expect(distanceBetween(advance(ORIGIN, { forward: 1, turn: 1 }, Math.PI), { x: 0, y: 2 })).toBeCloseTo(0, 9);
  fc.assert(
    fc.property(poses, poses, (start, { x: forward, y: sideways, heading: turn }) => {
      const twist = { forward, sideways, turn };
      const inTwo = advance(advance(start, twist, 0.3), twist, 0.7);
      expect(distanceBetween(inTwo, advance(start, twist, 1))).toBeCloseTo(0, 9);
    }),
  );
});

test('a rectangle contains just the points within half its length and width', () => {
  fc.assert(
    fc.property(poses, sides, poses, (centre, [length, width], point) => {
      const { x, y } = relativeTo(centre, point);
      const margin = Math.min(length / 2 - Math.abs(x), width / 2 - Math.abs(y));
      fc.pre(Math.abs(margin) > 1e-9);
      expect(contains(rectangle(centre, length, width), point)).toBe(margin > 0);
    }),
  );
});

test('a penetration is a move that just parts two shapes', () => {
  fc.assert(
    fc.property(poses, sides, poses, sides, (a, sidesOfA, b, sidesOfB) => {
      const fixed = rectangle(b, ...sidesOfB);
      const push = penetration(rectangle(a, ...sidesOfA), fixed);
      if (!push) return expect(contains(fixed, a)).toBe(false);
      const pushed = (by: number) => rectangle({ ...a, x: a.x + push.x * by, y: a.y + push.y * by }, ...sidesOfA);
      expect(penetration(pushed(push.depth + 1e-9), fixed)).toBeUndefined();
      expect(penetration(pushed(push.depth - 1e-6), fixed)).toBeDefined();
    }),
  );
});
