// How many tags are found, how fast and how truly, beside OpenCV's detector and solver with their defaults.
// Usage: node bench/tags.js [views for each range] [folder of photographs, each with a .txt of ids and corners]
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'jpeg-js';
import { wrapAngle } from '../dist/modules/algorithms/geometry/angles.js';
import { greyMatOf, loadOpenCv, withOpenCv } from '../dist/modules/algorithms/vision/opencv.js';
import { detectTags } from '../dist/modules/algorithms/vision/tags/detect.js';
import { locateTag } from '../dist/modules/algorithms/vision/tags/locate.js';
import { createRandom } from '../dist/modules/core/kernel/random.js';
import { readPicture } from '../dist/modules/language/pictures.js';
import { frameFromJpeg } from '../dist/modules/protocols/jpeg.js';
import { renderFrame } from '../dist/modules/sim/camera/frame.js';
import { createScene } from '../dist/modules/sim/camera/scene.js';
import { worldSchema } from '../dist/modules/sim/world.js';
import { machine, median, sorted } from './support/measure.js';

const [views = 40, folder] = process.argv.slice(2);
const SIZE = 0.1;
const optics = { width: 640, height: 480, focalLength: 600 };
const lens = { x: 0, y: 0, z: 0.5, roll: 0, pitch: 0, heading: 0 };
const THIRTY = { family: '36h11', ids: Array.from({ length: 30 }, (_, id) => id) };
const cv = await loadOpenCv();
const random = createRandom(1);

function frameOf(tags) {
  const walls = [{ through: [-9, 9].map((y) => ({ x: 6, y })) }];
  const scene = createScene(worldSchema.parse({ version: 1, walls, tags }), []);
  const [view, key] = [{ ...lens, ...optics, tilt: 0 }, random.uniform(0, 2 ** 32) | 0];
  return renderFrame(scene, { version: 1, time: 0, view, bodies: {}, brightness: 1, noise: 4, key });
}

const tagAt = (x, id = 0, bearing = random.uniform(-0.3, 0.3)) => ({
  id,
  size: SIZE,
  at: { x, y: x * bearing, z: lens.z + x * random.uniform(-0.1, 0.1) },
  facing: Math.PI + random.uniform(-0.7, 0.7),
});

function plainDetections(picture, dictionary = 'APRILTAG_36h11') {
  return withOpenCv(cv, (own) => {
    const parts = [
      cv.getPredefinedDictionary(cv[`DICT_${dictionary}`]),
      new cv.aruco_DetectorParameters(),
      new cv.aruco_RefineParameters(10, 3, true),
    ];
    const [outlines, ids] = [own(new cv.MatVector()), own(new cv.Mat())];
    own(new cv.aruco_ArucoDetector(...parts.map(own))).detectMarkers(own(greyMatOf(cv, picture)), outlines, ids);
    return Array.from(ids.data32S, (id, index) => {
      const at = own(outlines.get(index)).data32F;
      return { id, corners: [1, 0, 3, 2].map((corner) => ({ u: at[2 * corner], v: at[2 * corner + 1] })) };
    });
  });
}

function plainPose(corners) {
  return withOpenCv(cv, (own) => {
    const matrix = (columns, values) => own(cv.matFromArray(values.length / columns, columns, cv.CV_64F, values));
    const square = [-1, 1, 0, 1, 1, 0, 1, -1, 0, -1, -1, 0].map((side) => (side * SIZE) / 2);
    const pixels = corners.toReversed().flatMap(({ u, v }) => [u, v]);
    const camera = matrix(3, [optics.focalLength, 0, 319.5, 0, optics.focalLength, 239.5, 0, 0, 1]);
    const [none, axis, shift, turn] = [0, 0, 0, 0].map(() => own(new cv.Mat()));
    cv.solvePnP(matrix(3, square), matrix(2, pixels), camera, none, axis, shift, false, cv.SOLVEPNP_IPPE_SQUARE);
    cv.Rodrigues(axis, turn);
    const [right, down, ahead] = shift.data64F;
    return { x: ahead, y: -right, z: lens.z - down, heading: Math.atan2(-turn.data64F[2], turn.data64F[8]) };
  });
}

const ours = (picture, search = THIRTY) =>
  detectTags(cv, picture, search).map(({ corners }) => locateTag(cv, corners, SIZE, { optics, lens }));
const plain = (picture) => plainDetections(picture).map(({ corners }) => plainPose(corners));

function printSpeed(title, picture) {
  const { width, height } = optics;
  const colours = Int32Array.from({ length: width * height }, (_, at) => picture.pixel(at % width, (at / width) | 0));
  const decoded = { width, height, pixel: (u, v) => colours[v * width + u] };
  const data = Uint8Array.from({ length: 4 * colours.length }, (_, at) => colours[at >> 2] >> (16 - 8 * (at & 3)));
  const jpeg = encode({ width, height, data }, 80).data;
  const rateOf = (work) => {
    const costs = Array.from({ length: 21 }, () => {
      const before = process.cpuUsage();
      work();
      const { user, system } = process.cpuUsage(before);
      return user + system;
    });
    return 1e6 / median(costs);
  };
  const baseline = rateOf(() => plain(decoded));
  const rowOf = (rate) => ({ 'frames a second': Math.round(rate), ratio: Number((rate / baseline).toFixed(1)) });
  console.log(`${title}: 640 x 480 with ${ours(decoded).length} tags, by CPU time, with their poses`);
  console.table({
    "OpenCV's defaults, 587 ids": rowOf(baseline),
    '587 ids': rowOf(rateOf(() => ours(decoded, { family: '36h11' }))),
    '30 ids': rowOf(rateOf(() => ours(decoded))),
    '30 ids, and decoding a JPEG': rowOf(rateOf(() => ours(frameFromJpeg(jpeg, 0)))),
  });
}

function printAccuracy() {
  const rows = {};
  for (const range of [0.5, 1, 2, 3]) {
    const tags = Array.from({ length: views }, () => tagAt(range));
    const frames = tags.map((tag) => frameOf([tag]));
    for (const [name, find] of Object.entries({ ours, "OpenCV's defaults": plain })) {
      const pairs = tags.flatMap((tag, index) => find(frames[index]).map((pose) => ({ tag, pose })));
      const spread = (errorOf) => {
        const errors = sorted(pairs.map(errorOf));
        return [0.5, 0.95].map((share) => errors[Math.floor(share * errors.length)]?.toFixed(1)).join(', ');
      };
      rows[`${range} m, ${name}`] = {
        found: pairs.length,
        mm: spread(({ tag: { at }, pose }) => 1000 * Math.hypot(pose.x - at.x, pose.y - at.y, pose.z - at.z)),
        deg: spread(({ tag, pose }) => (Math.abs(wrapAngle(pose.heading - tag.facing)) * 180) / Math.PI),
      };
    }
  }
  console.log(`A simulated tag of 10 cm in ${views} views: the median and 95th percentile of its pose's error`);
  console.table(rows);
}

function printPhotographs() {
  const rows = {};
  let busiest = { count: 0 };
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.jpg'))) {
    const picture = readPicture(join(folder, name));
    const lines = readFileSync(join(folder, name.replace(/jpg$/, 'txt')), 'utf8')
      .trim()
      .split('\n');
    const listed = lines.map((line) => line.match(/[\d.]+/g).map(Number));
    const isAt = ({ id, corners }, [wanted, u, v]) =>
      id === wanted && corners.some((corner) => Math.hypot(corner.u - u, corner.v - v) < 3);
    const tally = (found) => {
      const strangers = found.filter(({ id }) => !listed.some(([wanted]) => wanted === id));
      return `${listed.filter((tag) => found.some((it) => isAt(it, tag))).length}, and ${strangers.length} other ids`;
    };
    rows[name] = {
      listed: listed.length,
      ours: tally(['36h11', '6x6_250'].flatMap((family) => detectTags(cv, picture, { family }))),
      "OpenCV's defaults": tally(['APRILTAG_36h11', '6X6_250'].flatMap((it) => plainDetections(picture, it))),
    };
    if (listed.length > busiest.count) busiest = { count: listed.length, picture };
  }
  console.table(rows);
  printSpeed('The photograph with the most tags', busiest.picture);
}

console.log(machine);
printSpeed('Simulated', frameOf([-0.3, -0.1, 0.1, 0.3].map((bearing, id) => tagAt(1.2, id, bearing))));
printAccuracy();
if (folder) printPhotographs();
