import { clamp } from '../../../algorithms/numbers.ts';
import { findRings } from '../../../algorithms/vision/ring-marker.ts';
import { createRandom } from '../../../core/kernel/random.ts';

const [BLUE, GREY] = [
  [25, 40, 115],
  [130, 130, 130],
];

test('a dim ring is found in every noisy image, wherever its rim falls between the pixels', () => {
  const random = createRandom(1);
  const found = Array.from({ length: 200 }, () => {
    const [middle, radius] = [{ u: random.uniform(40, 41), v: random.uniform(40, 41) }, random.uniform(28, 32)];
    const pixel = (u: number, v: number): number => {
      const out = Math.hypot(u - middle.u, v - middle.v);
      const blue = out < radius / 2 ? 0 : clamp(radius - out + 0.5, 0, 1);
      const channels = BLUE.map((level, index) => blue * level + (1 - blue) * GREY[index] + random.normal(6));
      return channels.reduce((colour, level) => (colour << 8) | Math.round(Math.max(level, 0)), 0);
    };
    return findRings({ width: 80, height: 80, time: 0, pixel }, 'blue').length;
  });
  expect(found.filter((rings) => rings !== 1)).toEqual([]);
});
