import { encode as encodePng } from 'fast-png';
import { encode } from 'jpeg-js';
import { rosbridge } from '../../drivers/rosbridge/index.ts';
import { parseExact, stringifyStrict } from '../../recording/exact-json.ts';
import { fromFoxglove, toFoxglove } from '../../recording/foxglove.ts';
import { frameMaker } from '../../runtime/recorded-frames.ts';
import { afterTest, openDriver } from '../support/drivers.ts';
import { RosbridgeEmulator } from '../support/emulators/rosbridge.ts';
import { until } from '../support/pty.ts';

const stamped = (milliseconds, message) => ({ header: { stamp: { sec: 7, nanosec: milliseconds * 1e6 } }, ...message });
const colours = (grey) => ({
  format: 'rgb8; jpeg compressed bgr8',
  data: encode({ width: 4, height: 2, data: Buffer.alloc(32, grey) }).data.toString('base64'),
});

/** Each row has three bytes of padding. */
function image(encoding, isBig, rows) {
  const [size, type] = encoding === '32FC1' ? [4, 'Float'] : [2, 'UInt16'];
  const [width, height, step] = [rows[0].length, rows.length, rows[0].length * size + 3];
  const data = Buffer.alloc(step * height, 0xab);
  for (const [v, row] of rows.entries())
    for (const [u, value] of row.entries()) data[`write${type}${isBig ? 'BE' : 'LE'}`](value, v * step + u * size);
  return { width, height, step, encoding, is_bigendian: Number(isBig), data: data.toString('base64') };
}

/** As image_transport makes it, for depths of up to 10 m. */
function compressed(encoding, counts) {
  const header = Buffer.from(Float32Array.of(0, 10_100, -1009).buffer);
  const png = encodePng({ width: 4, height: 2, depth: 16, channels: 1, data: Uint16Array.from(counts) });
  return { format: `${encoding}; compressedDepth png`, data: Buffer.concat([header, png]).toString('base64') };
}

async function openCamera(depth = '/depth') {
  const server = await RosbridgeEmulator.open();
  afterTest(() => server.close());
  const camera = { topic: '/colour', type: 'CompressedImage', width: 4, height: 2, depth, depthRange: 8, period: 1e-4 };
  const { samples, faults, devices } = openDriver(rosbridge, {
    url: server.url,
    silence: 60,
    startUp: 60,
    topics: { camera },
  });
  await until(() => server.heard.filter(({ op }) => op === 'subscribe').length === 2);
  return { server, frames: samples.camera, faults: faults.camera, spec: devices.camera.spec };
}

const depthsOf = (frame) => [0, 1].flatMap((v) => [0, 1, 2, 3].map((u) => Number(frame.depth(u, v).toFixed(3))));
const MILLIMETRES = [
  [500, 1000, 2000, 4000],
  [0, 0, 9000, 2500],
];
const METRES = [
  [0.5, 1, 2, 4],
  [Number.NaN, -Infinity, Infinity, 2.5],
];
const SEEN = [0.5, 1, 2, 4, Infinity, Infinity, Infinity, 2.5];

test.each([
  ['16UC1', image('16UC1', false, MILLIMETRES)],
  ['big-endian 16UC1', image('16UC1', true, MILLIMETRES)],
  ['32FC1', image('32FC1', false, METRES)],
  ['big-endian 32FC1', image('32FC1', true, METRES)],
  ['compressed 16UC1', compressed('16UC1', MILLIMETRES.flat())],
  ['compressed 32FC1', compressed('32FC1', [19_191, 9091, 4041, 1516, 0, 0, 113, 3031])],
])('%s gives metres, and Infinity for what is not within range', async (_, message) => {
  const topic = message.format ? '/depth/compressedDepth' : '/depth';
  const { server, frames, spec } = await openCamera(topic);
  server.publish(topic, message);
  server.publish('/colour', colours(100));
  expect(depthsOf(await until(() => frames[0]))).toEqual(SEEN);
  expect(spec.depthRange).toBe(8);
});

test('smaller depths are scaled, go with the colours of their stamp, and are kept in a recording', async () => {
  const { server, frames } = await openCamera();
  for (const index of [0, 1, 2]) server.publish('/colour', stamped(33 * index, colours(100 * index)));
  server.publish('/depth', stamped(35, image('16UC1', false, [[1000, 3000]])));
  const value = await until(() => frames[0]);
  const { message } = toFoxglove({ type: 'sample', t: 0, robot: 'a', sensor: 'camera', value }, { kind: 'camera' });
  const replayed = frameMaker({})(fromFoxglove(parseExact(stringifyStrict(message))).value);
  for (const frame of [value, replayed])
    expect([frame.pixel(0, 0), depthsOf(frame)]).toEqual([0x646464, [1, 1, 3, 3, 1, 1, 3, 3]]);
});

test.each([
  [image('rgb8', false, MILLIMETRES), 'in 16UC1 or 32FC1'],
  [{ ...image('16UC1', false, MILLIMETRES), height: 3 }, 'are not 3 rows'],
  [image('16UC1', false, [[1, 2, 3]]), 'aligned to the colours'],
  [stamped(500, image('16UC1', false, MILLIMETRES)), 'Have the camera synchronise them'],
])('unfit depths fail the camera: %#', async (message, reason) => {
  const { server, faults } = await openCamera();
  server.publish('/colour', stamped(0, colours(0)));
  for (let count = 0; count < 6; count++) server.publish('/depth', message);
  expect(await until(() => faults[0])).toMatch(reason);
});
