import { readFileSync } from 'node:fs';
import { cameraOf, cameraSettings, defineDriver, loadMission } from '../../index.ts';
import { folderWith } from '../support/project.ts';

const [YAML, INI] = ['ost.yaml', 'ost.txt'].map((file) => readFileSync(`test/fixtures/camera-info/${file}`, 'utf8'));

const open = () => ({ close() {} });
const own = defineDriver({
  ...{ name: 'own', summary: 'A camera.', settings: cameraSettings, open },
  devices: (settings) => ({ camera: cameraOf({ ...settings, width: 640, height: 480, period: 0.1 }) }),
});
const bare = defineDriver({
  name: 'bare',
  summary: 'A camera.',
  open,
  devices: () => ({ camera: { kind: 'camera', spec: { pan: 'pan' } } }),
});

const DRIVERS = {
  ffmpeg: (camera) => ({ ffmpeg: { source: 'tail.mp4', ...camera } }),
  rosbridge: (camera) => ({
    rosbridge: {
      url: 'ws://127.0.0.1:9090',
      topics: { camera: { topic: '/image', type: 'CompressedImage', ...camera } },
    },
  }),
  own: (camera) => ({ own: camera }),
};

/** The spec that the follower's skills would get, on a rig whose camera alone is real. */
async function specOn(drivers, files = {}) {
  const robots = { leader: { simulated: 'all' }, follower: { simulated: ['base', 'pan'], drivers } };
  const written = { version: 1, use: [own, bare], robots };
  const mission = await loadMission('follow', { rig: written, folder: folderWith(files) });
  return mission.plan().robots[1].devices.get('camera').spec;
}

const OPTICS = {
  focalLength: 679.25,
  verticalFocalLength: 681,
  principalPoint: { u: 322.5, v: 235 },
  distortion: { k1: -0.21, k2: 0.08, p1: 0.0015, p2: -0.002 },
};

describe.each(Object.entries(DRIVERS))('the camera of %s', (_, driversWith) => {
  test('takes all that a simulated one does', async () => {
    const spec = await specOn(driversWith({ ...OPTICS, pan: 'pan', at: { z: '15 cm' }, latency: '130 ms' }));
    expect(spec).toMatchObject({ ...OPTICS, pan: 'pan', at: { x: 0, y: 0, z: 0.15 }, latency: 0.13, tilt: 0 });
  });

  test("takes its optics from ROS's file beside the rig, scaled to its own size", async () => {
    const spec = await specOn(driversWith({ pan: 'pan', cameraInfo: 'ost.yaml' }), { 'ost.yaml': YAML });
    expect(spec).toMatchObject({ ...OPTICS, width: 640, height: 480 });
    expect(spec).not.toHaveProperty('cameraInfo');
  });
});

const withFile = (text, more = {}) => specOn(DRIVERS.ffmpeg({ pan: 'pan', cameraInfo: 'ost', ...more }), { ost: text });

test.each([
  ['the INI format', INI],
  ['it with CRLF', INI.replaceAll('\n', '\r\n')],
  ["OpenCV's own file", `%YAML:1.0\n---\n${YAML.replace('camera_matrix:', '$& !!opencv-matrix')}`],
  ['a file with no model', YAML.replace(/distortion_model.*\n/, '')],
])('%s gives the same optics', async (_, text) => expect(await withFile(text)).toMatchObject(OPTICS));

test.each([
  [YAML.replace('plumb_bob', 'equidistant'), {}, /ost:10:.*not as a fisheye/],
  [YAML.replace('1358.5', '0'), {}, /ost:7:.*An uncalibrated camera/],
  [YAML.replace('image_height: 960\n', ''), {}, /"image_height" is missing/],
  [YAML, { height: 360 }, /is for pictures of 1280 x 960, not 640 x 360/],
  [YAML, { focalLength: 600 }, /"cameraInfo" gives the "focalLength" too/],
  [YAML, { cameraInfo: 'lost.yaml' }, /lost\.yaml/],
  [INI + INI, {}, /2 times. Give the calibration of one camera/],
])('a bad calibration file is refused: %#', (text, more, message) =>
  expect(withFile(text, more)).rejects.toThrow(message),
);

test.each([
  [DRIVERS.ffmpeg({}), /follow-leader would fail: its camera is not on a servo/],
  [DRIVERS.ffmpeg({ pan: 'pam' }), /Bad "pan" of camera. There is no servo "pam". Did you mean "pan"/],
  [DRIVERS.ffmpeg({ pan: 'pan', arm: 'arm' }), /There is no arm "arm"/],
  [{ bare: {} }, /follow-leader would fail: its camera's spec lacks width, height, focalLength, at, period/],
])('a rig that lacks what a skill needs of its camera is refused: %j', (drivers, message) =>
  expect(specOn(drivers)).rejects.toThrow(message),
);
