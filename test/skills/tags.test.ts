// The one test file that loads OpenCV for tags.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jest } from '@jest/globals';
import { encode as encodePng } from 'fast-png';
import { encode as encodeJpeg } from 'jpeg-js';
import { composeInSpace, quaternionOf, relativeInSpace } from '../../algorithms/geometry/rotation.ts';
import { loadOpenCv, type OpenCv } from '../../algorithms/vision/opencv.ts';
import { detectTags } from '../../algorithms/vision/tags/detect.ts';
import { tagToPng, tagToSvg } from '../../algorithms/vision/tags/draw.ts';
import { locateTag } from '../../algorithms/vision/tags/locate.ts';
import { cornersOf } from '../../algorithms/vision/tags/pattern.ts';
import { TAG_FAMILIES } from '../../core/world/tag.ts';
import { readPicture } from '../../language/pictures.ts';
import { replayRecording } from '../../verify/index.ts';
import { recordingPath } from '../support/bench-site.ts';
import { problemsOf, runText } from '../support/missions.ts';
import { describeWithOutsideData, outsideData } from '../support/outside-data.ts';
import { folderWith, marsupial, marsupialJson } from '../support/project.ts';

const DEGREE = Math.PI / 180;
let cv: OpenCv;
beforeAll(async () => {
  cv = await loadOpenCv();
}, 60_000);

const placeOf = (pose) => ({ x: 0, y: 0, z: 0, roll: 0, pitch: 0, heading: 0, ...pose });

function expectNear(found, wanted, metres = 0.01, radians = 1.5 * DEGREE) {
  const truth = placeOf(wanted);
  expect(Math.hypot(found.x - truth.x, found.y - truth.y, found.z - truth.z)).toBeLessThan(metres);
  expect(2 * Math.acos(Math.min(1, Math.abs(quaternionOf(found).dot(quaternionOf(truth)))))).toBeLessThan(radians);
}

describe('a drawn tag', () => {
  const drawn = (family, id) => join(folderWith({ 'tag.png': tagToPng({ family, id }) }), 'tag.png');
  const shrunk = ({ width, pixel }) => ({ width: width / 8, height: width / 8, pixel: (u, v) => pixel(8 * u, 8 * v) });

  test.each(['36h11', '25h9', '16h5', '4x4_50', '5x5', '6x6_250', '7x7', 'aruco_original'])(
    'of %s is read back, upright',
    (family) => {
      const id = TAG_FAMILIES.get(family).count - 2;
      const picture = shrunk(readPicture(drawn(family, id)));
      const [near, far] = [expect.closeTo(7.5, 1), expect.closeTo(picture.width - 8.5, 1)];
      const corners = [
        { u: near, v: far },
        { u: far, v: far },
        { u: far, v: near },
        { u: near, v: near },
      ];
      expect(detectTags(cv, picture, { family })).toEqual([{ id, corners }]);
      expect(detectTags(cv, picture, { family, ids: [0, 1] })).toEqual([]);
    },
  );

  test("has the code that apriltag's tag36h11.c gives it", () => {
    const { pixel } = readPicture(drawn('36h11', 0));
    const bitAt = (bit) => pixel(64 * (2 + (bit % 6)), 64 * (2 + Math.floor(bit / 6))) & 1;
    expect(Number.parseInt(Array.from({ length: 36 }, (_, bit) => bitAt(bit)).join(''), 2)).toBe(0xd5d628584);
  });

  test('is found on a transparent background that is stored as black', () => {
    const { width, height, pixel } = shrunk(readPicture(drawn('36h11', 7)));
    const data = new Uint8Array(2 * width * height);
    for (let at = 0; at < width * height; at++) data[2 * at + 1] = ~pixel(at % width, Math.floor(at / width));
    const file = join(folderWith({ 'tag.png': encodePng({ width, height, data, channels: 2 }) }), 'tag.png');
    expect(detectTags(cv, readPicture(file), { family: '36h11' })).toMatchObject([{ id: 7 }]);
  });

  test('prints with a black square of its size', () => {
    const svg = tagToSvg({ family: '36h11', id: 3, size: 0.12 });
    expect(svg).toContain('width="170mm" height="170mm" viewBox="-10 -10 170 170"');
    expect(svg).toContain('<path d="M15 15H135V');
  });

  test('is read by the command, whose ArUco corners run clockwise from the top left', async () => {
    const { code, tags } = await marsupialJson(['tags', drawn('4x4', 7), '--family', 'DICT_4X4_50']);
    const [near, far] = [expect.closeTo(63.5, 1), expect.closeTo(447.5, 1)];
    const corners = [
      { u: near, v: near },
      { u: far, v: near },
      { u: far, v: far },
      { u: near, v: far },
    ];
    expect({ code, tags }).toEqual({ code: 0, tags: [{ id: 7, corners }] });
  }, 60_000);

  test('does not replace a photograph', async () => {
    const { code, stderr } = await marsupial(['tags', '--draw', 'a.png', '--id', '1'], folderWith({ 'a.png': 'mine' }));
    expect([code, stderr]).toEqual([2, expect.stringContaining('a tag that "tags" drew')]);
  }, 60_000);
});

describe('a picture', () => {
  const jpeg = encodeJpeg({ width: 16, height: 8, data: Buffer.alloc(16 * 8 * 4) }).data;
  const read = (name, bytes) => readPicture(join(folderWith({ [name]: bytes }), name));

  test('is known by its bytes, whatever its name', () => {
    expect(read('photo.jfif', jpeg).width).toBe(16);
    expect(read('tag.jpg', tagToPng({ family: '36h11', id: 0 })).width).toBe(640);
  });

  test('that is damaged or huge is refused as such', () => {
    expect(() => read('cut.jpg', jpeg.subarray(0, 100))).toThrow('it is a damaged JPEG');
    const huge = Buffer.from(jpeg);
    huge.writeUInt32BE(9000 * 0x10001, huge.indexOf('ffc0', 0, 'hex') + 5);
    expect(() => read('huge.jpg', huge)).toThrow('it is 9000 by 9000, over the limit');
  });
});

describeWithOutsideData('in photographs', () => {
  function compare(name, family, ids, order) {
    const file = join(outsideData, 'tags', name);
    const found = detectTags(cv, readPicture(`${file}.jpg`), { family, ids });
    const listed = readFileSync(`${file}.txt`, 'utf8').trim().split('\n');
    const isFound = ([id, ...places]) =>
      found.some(
        (tag) =>
          tag.id === id &&
          order(tag.corners).every(({ u, v }, at) => Math.hypot(u - places[2 * at], v - places[2 * at + 1]) < 2.5),
      );
    return { found, share: listed.filter((line) => isFound(line.match(/[\d.]+/g).map(Number))).length / listed.length };
  }

  test('three quarters of the AprilTags are found, and no other id', () => {
    const { found, share } = compare('34085369442_304b6bafd9_c', '36h11', undefined, (corners) => corners);
    expect(share).toBeGreaterThan(0.75);
    expect(found.filter(({ id }) => id !== 0)).toEqual([]);
  }, 60_000);

  test('every ArUco marker is found, and nothing else', () => {
    const { found, share } = compare('singlemarkersoriginal', '6x6_250', undefined, (corners) => corners.toReversed());
    expect([found.length, share]).toEqual([6, 1]);
  }, 60_000);
});

test("a model's own tracker, which knows the truth, gives no sample beside a service's", async () => {
  const { events } = await runText(`version: 1
world:
  items:
    box:
      at: { x: 1 m, y: 0 }
      size: { length: 40 cm, width: 40 cm, height: 40 cm }
      tags: &box [{ id: 1, size: 20 cm, at: { x: -20 cm, z: 20 cm }, facing: 180 deg }]
model: pusher
services: [track-tags: { tags: *box }]
do: { wait: 1 s }
`);
  const tracked = events.filter(({ type, sensor }) => type === 'sample' && sensor === 'tracker');
  expect(new Set(tracked.map(({ derived }) => derived))).toEqual(new Set([true]));
});

describe('the two poses of a plane', () => {
  const view = { optics: { width: 640, height: 480, focalLength: 500 }, lens: placeOf({}) };
  const seenAt = (pose) =>
    cornersOf({ x: 0, y: 0, z: 0, width: 0.1, height: 0.1 })
      .map((corner) => composeInSpace(pose, corner))
      .map(({ x, y, z }) => ({ u: 319.5 - (500 * y) / x, v: 239.5 - (500 * z) / x }));

  test('are told apart from near, also if the tag leans', () => {
    const pose = placeOf({ x: 0.5, z: -0.1, heading: 150 * DEGREE, pitch: 20 * DEGREE });
    const found = locateTag(cv, seenAt(pose), 0.1, view);
    expectNear(found, pose, 1e-4, 1e-3);
    expect(found.alternative).toBeUndefined();
  });

  test('are fitted also to a tag that spans a thousandth of a radian', () => {
    const { x } = locateTag(cv, seenAt(placeOf({ x: 100, heading: Math.PI })), 0.1, view);
    expect(x).toBeCloseTo(100, 0);
  });

  test('are both given from afar, and the plumb one comes first even if the other fits better', () => {
    const pose = placeOf({ x: 3, z: -0.6, heading: 160 * DEGREE });
    const { alternative } = locateTag(cv, seenAt(pose), 0.1, view);
    expect(Math.abs(alternative.pitch)).toBeGreaterThan(15 * DEGREE);
    expectNear(locateTag(cv, seenAt(alternative), 0.1, view), pose);
  });
});

describe('in simulation', () => {
  const OPTICS = 'width: 240, height: 180, focalLength: 220, period: 0.2 s, latency: 50 ms, noise: 3';
  const model = (camera = '', more = '') => `
    model:
      size: { length: 30 cm, width: 26 cm, height: 20 cm }
      devices:
        camera: { kind: camera, at: { x: 15 cm, y: 3 cm, z: 25 cm }, ${OPTICS}, ${camera} }
        ${more}`;
  const mission = (world, robot) => `version: 1\nworld: ${world}\nrobots:\n  rover:${robot}\n`;
  const samplesOf = ({ events }, name) => events.flatMap(({ sensor, value }) => (sensor === name ? [value] : []));

  test("find-tags honours the camera's optics, mounting and pan, and the run repeats and replays", async () => {
    const text = mission(
      '{ tags: [{ id: 5, size: 20 cm, at: { x: 0.7, y: 0.75, z: 0.15 }, facing: -160 deg, roll: 10 deg }] }',
      `${model(
        'facing: 15 deg, tilt: -8 deg, pan: neck, distortion: { k1: -0.25, p1: 0.004 }, principalPoint: { u: 125, v: 84 }',
        'neck: { kind: servo, speed: 60 deg/s }',
      )}
    services: [find-tags: { size: 1 m, sizes: { 5: 20 cm }, ids: [4, 5] }]
    do: { race: [turn-servo: 50 deg, wait-until: tags.count > 0 and tags.time > 0.9 s] }`,
    );
    const record = recordingPath();
    const run = await runText(text, {}, { seed: 3, record });
    const samples = samplesOf(run, 'tags');
    expect(run.status).toBe('success');
    expect(samples.map(({ time }) => time)).toEqual([0, 0.2, 0.4, 0.6, 0.8, 1].map((time) => expect.closeTo(time)));
    expect(samples[0].tags).toEqual([]);
    // The servo is still turning in the first two of these.
    for (const { tags } of samples.slice(3))
      expectNear(tags[0], { x: 0.7, y: 0.75, z: 0.15, heading: -160 * DEGREE, roll: 10 * DEGREE }, 0.015);
    expect(samplesOf(await runText(text, {}, { seed: 3 }), 'tags')).toEqual(samples);
    expect(await replayRecording(record)).toMatchObject({ identical: true });
  }, 60_000);

  test("it finds an obstacle's tag, a robot's, and one that lies flat, nearest first", async () => {
    const tag = (id, place) => `tags: [{ id: ${id}, size: 20 cm, ${place} }]`;
    const size = 'size: { length: 30 cm, width: 30 cm, height: 30 cm }';
    const run = await runText(
      mission(
        `{ ${tag(3, 'at: { x: 0.7 }, facing: 180 deg, tilt: 90 deg')},
  obstacles: [{ at: { x: 1.4, y: 0.35 }, heading: 160 deg, ${size}, ${tag(2, 'at: { x: 15 cm, z: 15 cm }')} }] }`,
        `${model('tilt: -15 deg')}
    services: [find-tags: 20 cm]
    do: { wait-until: tags.count == 3, timeout: 0.1 s }
  other:
    model: { ${size}, ${tag(1, 'at: { y: 15 cm, z: 15 cm }, facing: 90 deg')} }
    start: { x: 1.5, y: -0.35, heading: 110 deg }
    do: { wait: 0.1 s }`,
      ),
    );
    const [flat, fixed, carried] = samplesOf(run, 'tags')[0].tags;
    const onFace = (x, y, heading) =>
      composeInSpace({ x, y, z: 0.15, heading: heading * DEGREE }, placeOf({ x: 0.15 }));
    expect([flat.id, fixed.id, carried.id]).toEqual([3, 2, 1]);
    expectNear(flat, { x: 0.7, heading: Math.PI, pitch: -Math.PI / 2 });
    expectNear(fixed, onFace(1.4, 0.35, 160));
    expectNear(carried, onFace(1.5, -0.35, 200));
  }, 60_000);

  const TAGS = `[{ id: 1, size: 24 cm, at: { x: -20 cm, z: 20 cm }, facing: 180 deg },
      { id: 2, size: 24 cm, at: { y: 20 cm, z: 20 cm }, facing: 90 deg }]`;
  const tracking = (stated) =>
    mission(
      `{ items: { box: { at: { x: 1.3, y: 0.1 }, heading: 40 deg, size: { length: 0.4, width: 0.4, height: 0.4 },
    tags: ${TAGS} } } }`,
      `${model('', 'tracker: { kind: tracker, target: box, positionNoise: 1 m }')}
    start: { x: 0.1, heading: 5 deg }
    services: [track-tags: { tags: ${stated} }]
    do: { wait: 0.3 s }`,
    );
  const bySight = (run) => samplesOf(run, 'tracker').filter(({ time }) => time !== undefined);

  test("track-tags gives a body's pose as a tracker does", async () => {
    const truth = relativeInSpace(
      placeOf({ x: 0.1, heading: 5 * DEGREE }),
      placeOf({ x: 1.3, y: 0.1, heading: 40 * DEGREE }),
    );
    const samples = bySight(await runText(tracking(TAGS)));
    expect(samples).toHaveLength(2);
    for (const sample of samples) expectNear(sample, truth, 0.005, 0.5 * DEGREE);
  }, 60_000);

  test('it finds the body again in the very frame in which it has jumped', async () => {
    const jump = 'script: [{ at: 0.1 s, move: { robot: rover, to: { x: 0.1, y: 0, heading: -10 deg } } }], items:';
    const [before, after] = bySight(await runText(tracking(TAGS).replace('items:', jump)));
    expect([before.heading / DEGREE, after.heading / DEGREE]).toEqual([expect.closeTo(35, 0), expect.closeTo(50, 0)]);
  }, 60_000);

  test('a camera on an arm sees a tag in one place from two postures', async () => {
    const run = await runText(
      mission(
        '{ tags: [{ id: 0, size: 6 cm, at: { x: 0.5 }, facing: 180 deg, tilt: 90 deg }] }',
        `${model('arm: arm, tilt: -90 deg', 'arm: { kind: arm, at: { x: 10 cm, z: 20 cm } }').replace('x: 15 cm, y: 3 cm, z: 25 cm', 'x: 3 cm, z: 10 cm')}
    services: [find-tags: { size: 6 cm, ids: [0], rest: 0.4 s }]
    do: [move-arm: { reach: 35 cm, height: 15 cm }, wait: 0.5 s, move-arm: { reach: 35 cm, height: 15 cm, azimuth: 10 deg }, wait: 0.5 s]`,
      ),
    );
    const seen = samplesOf(run, 'tags').flatMap(({ tags }) => tags);
    expect(new Set(seen.map(({ corners }) => Math.round(corners[0].u / 20))).size).toBeGreaterThan(1);
    for (const tag of seen) expectNear(tag, { x: 0.5, heading: Math.PI, pitch: -Math.PI / 2 }, 0.005, 3 * DEGREE);
  }, 60_000);

  test('it gives no pose, and says why, if the tags do not sit as stated', async () => {
    const run = await runText(tracking(TAGS.replace('y: 20 cm', 'y: 50 cm').replace('90 deg', '150 deg')));
    expect(bySight(run)).toEqual([]);
    expect(run.notes).toEqual([expect.stringContaining('No pose fits the tags 1, 2')]);
  }, 60_000);

  test.each([
    ['{ tags: [{ id: 587, size: 1, at: {} }] }', 'find-tags: 1', /ids of 36h11 run from 0 to 586/],
    ['{}', 'find-tags: { size: 1, family: 36h12 }', /no family of tags "36h12".*36h11/],
    ['{}', 'find-tags: { size: 1, family: 4x4_50, ids: [50] }', /ids of 4x4_50 run from 0 to 49/],
    ['{}', `track-tags: { tags: ${TAGS.replace('id: 2', 'id: 1')} }`, /two of its tags have the id 1/],
  ])('check refuses %s with %s', async (world, service, message) => {
    const text = mission(world, `${model()}\n    services: [${service}]\n    do: { wait: 1 s }`);
    expect(await problemsOf(text)).toEqual([expect.stringMatching(message)]);
  });
});

test("finding and locating a tag leaves nothing in OpenCV's memory", () => {
  const { pixel } = readPicture(join(folderWith({ 'tag.png': tagToPng({ family: '36h11', id: 0 }) }), 'tag.png'));
  const picture = { width: 40, height: 40, pixel: (u, v) => pixel(16 * u, 16 * v) };
  const view = { optics: { ...picture, focalLength: 50 }, lens: placeOf({}) };
  // Each handle that embind hands out is made from its class's prototype.
  const handles = Object.getPrototypeOf(cv.Mat.prototype);
  const made = jest.spyOn(Object, 'create');
  const [{ corners }] = detectTags(cv, picture, { family: '36h11', ids: [0] });
  locateTag(cv, corners, 0.1, view);
  const all = made.mock.results
    .map(({ value }) => value)
    .filter((it) => Object.prototype.isPrototypeOf.call(handles, it));
  made.mockRestore();
  expect(all.length).toBeGreaterThan(15);
  expect(all.filter((handle) => !handle.isDeleted())).toEqual([]);
});
