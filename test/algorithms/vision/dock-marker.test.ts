import fc from 'fast-check';
import { isGreen, isRed } from '../../../algorithms/vision/colours.ts';
import { findDockMarker, type MarkerDetection } from '../../../algorithms/vision/dock-marker.ts';
import { locateMarker, type MarkerPose } from '../../../algorithms/vision/marker-geometry.ts';
import { locateEdge } from '../../../algorithms/vision/sub-pixel-edge.ts';
import { GREEN, MARKER, marker, OPTICS, paintedFrame, patch, RED } from './painted-frame.ts';

/**
 * The published slope model: the `k_h` that a marker shows. It is zero when the camera looks along the normal, has the
 * sign of `heading`, and grows as the camera nears.
 */
function boundarySlope({ x, y, rise, heading }: MarkerPose, tilt: number): number {
  const [sin, cos] = [Math.sin(heading), Math.cos(heading)];
  return (rise * sin) / ((y * sin + x * cos + rise * Math.tan(tilt) * cos) * Math.cos(tilt));
}

const DEGREE = Math.PI / 180;
const ahead = (x: number, y = 0, heading = 0): MarkerPose => ({ x, y, rise: 0.23, heading });

function seen(...args: Parameters<typeof findDockMarker>): MarkerDetection {
  const sighting = findDockMarker(...args);
  if (!sighting) throw new Error('the marker was not found');
  return sighting;
}

// In the source's frame: x right and y forward in cm, and the normal's angle from x.
describe.each([
  { x: 0, y: 60, angle: 70, slope: -0.13099, width: 150.0 },
  { x: 0, y: 60, angle: 110, slope: 0.13099, width: 150.0 },
  { x: 10, y: 100, angle: 80, slope: -0.0389, width: 99.5 },
  { x: 0, y: 47, angle: 89, slope: -0.00782, width: 198.3 },
])('a marker at ($x, $y) cm with its normal at $angle deg', ({ x, y, angle, slope, width }) => {
  const pose = ahead(y / 100, -x / 100, (angle - 90) * DEGREE);
  const frame = paintedFrame([marker(pose)], { noise: 4 });

  test('has the tabled slope by the model', () => {
    expect(boundarySlope(pose, OPTICS.tilt)).toBeCloseTo(slope, 5);
  });

  test('shows the tabled slope and width to the published detector', () => {
    expect(Math.abs(seen(frame).slope - slope)).toBeLessThan(0.004);
    expect(Math.abs(seen(frame).width - width)).toBeLessThan(4);
  });

  test('shows them five times as finely with the sub-pixel edge', () => {
    const sighting = seen(frame, { subPixel: true });
    expect(Math.abs(sighting.slope - slope)).toBeLessThan(0.0008);
    expect(Math.abs(sighting.width - width)).toBeLessThan(0.3);
  });
});

test('a colour counts when it is 5% above both other channels', () => {
  expect([0x6b6464, 0x6a6464, 0x6b6466, 0x000000, 0xffffff].map(isRed)).toEqual([true, false, false, false, false]);
  expect([0x646b64, 0x646a64, 0x666b64, 0xc82828].map(isGreen)).toEqual([true, false, false, false]);
});

test('an edge is placed by its share of the pixel that it crosses, and a plain row has none', () => {
  const row = [9, 9, 9, 9, 3, 1, 1, 1, 1];
  expect(locateEdge((u) => row[u] ?? 0, 4)).toBeCloseTo(3.75);
  expect(locateEdge(() => 7, 4)).toBeUndefined();
});

test('the pose comes back from the pixels, in any light', () => {
  const between = (min: number, max: number): fc.Arbitrary<number> => fc.double({ min, max, noNaN: true });
  const poses = fc.tuple(between(0.42, 1), between(-0.08, 0.08), between(-0.5, 0.5));
  fc.assert(
    fc.property(poses, between(0.6, 1.2), fc.nat(), ([x, y, heading], brightness, seed) => {
      const frame = paintedFrame([marker(ahead(x, y, heading))], { noise: 4, brightness, seed });
      const found = locateMarker(seen(frame, { subPixel: true }), OPTICS, MARKER.width);
      expect(Math.abs(found.x / x - 1)).toBeLessThan(0.005);
      expect(Math.abs(found.y - y)).toBeLessThan(0.001);
      expect(Math.abs(found.heading - heading)).toBeLessThan(DEGREE);
    }),
    { numRuns: 20 },
  );
});

test.each([-3, 3])('a roll of %i deg is not taken for a heading, as it is by the slope alone', (degrees) => {
  const [cos, sin] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
  const upright = marker(ahead(0.6, 0.1, 0.2));
  const rolled = (u: number, v: number) =>
    upright(319.5 + cos * (u - 319.5) - sin * (v - 239.5), 239.5 + sin * (u - 319.5) + cos * (v - 239.5));
  const sighting = seen(paintedFrame([rolled]), { subPixel: true });
  const errorOf = (detection: MarkerDetection) => Math.abs(locateMarker(detection, OPTICS, MARKER.width).heading - 0.2);
  expect(errorOf(sighting)).toBeLessThan(0.7 * DEGREE);
  expect(errorOf({ ...sighting, slant: undefined })).toBeGreaterThan(6 * DEGREE);
});

test('at 2.6 m a marker 8 cm tall is found, and one 6 cm tall is too small', () => {
  const far = (height: number): MarkerDetection | undefined =>
    findDockMarker(paintedFrame([marker(ahead(2.6), { width: 0.16, height })], { noise: 4, brightness: 0.6 }));
  expect(far(0.08)?.u).toBeCloseTo(319.5, 0);
  expect(far(0.06)).toBeUndefined();
});

describe('among red and green patches', () => {
  const patches = [
    ...[patch(RED, 20, 300, 60, 40), patch(GREEN, 20, 340, 60, 40)],
    ...[patch(GREEN, 500, 400, 40, 60), patch(RED, 540, 400, 40, 60)],
    ...[patch(RED, 100, 40, 30, 30), patch(GREEN, 130, 40, 30, 30), patch(GREEN, 100, 70, 30, 30)],
    // A checker with its colours exchanged.
    ...[patch(GREEN, 500, 40, 30, 30), patch(RED, 530, 40, 30, 30)],
    ...[patch(RED, 500, 70, 30, 30), patch(GREEN, 530, 70, 30, 30)],
  ];

  test('the marker is found', () => {
    expect(seen(paintedFrame([marker(ahead(1.5)), ...patches], { noise: 4 })).u).toBeCloseTo(319.5, 0);
  });

  test.each([1, 2, 3])('nothing is found without it (seed %i)', (seed) => {
    expect(findDockMarker(paintedFrame(patches, { noise: 4, brightness: 0.6, seed }))).toBeUndefined();
  });
});

describe.each([false, true])("at the picture's edge, with subPixel %s", (subPixel) => {
  test.each([0.26, -0.26])('a marker %f m to the side is found, and said to be cut', (y) => {
    const sighting = seen(paintedFrame([marker(ahead(0.6, y))], { noise: 4 }), { subPixel });
    expect(sighting.cut).toBe(true);
    expect(Math.abs(sighting.u - (319.5 - (679 * y) / 0.6391))).toBeLessThan(1);
    expect(Math.abs(sighting.slope)).toBeLessThan(0.005);
  });

  test('a marker whose top is cut off is whole enough', () => {
    expect(seen(paintedFrame([marker(ahead(0.36))]), { subPixel }).cut).toBe(false);
  });

  test.each([ahead(0.33), ahead(0.6, 0.31)])('one whose centre is outside is not found', (pose) => {
    expect(findDockMarker(paintedFrame([marker(pose)]), { subPixel })).toBeUndefined();
  });
});

test('looking near the last sighting reads a third of the pixels, and a wrong hint does no harm', () => {
  const [scanned, tracked] = [paintedFrame([marker(ahead(1))]), paintedFrame([marker(ahead(1))])];
  const sighting = seen(scanned);
  expect(seen(tracked, { near: { u: sighting.u + 30, v: sighting.v - 5 } })).toEqual(sighting);
  expect(tracked.reads).toBeLessThan(scanned.reads / 3);
  expect(seen(tracked, { near: { u: 639, v: 0 } })).toEqual(sighting);
});
