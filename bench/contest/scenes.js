// Random views of the contest's floor under its nominal light and camera, each with its truth.

import { loadMission } from '../../dist/index.js';
import { rectangle } from '../../dist/modules/algorithms/geometry/polygon.js';
import { compose, distanceBetween } from '../../dist/modules/algorithms/geometry/pose.js';
import { createRandom } from '../../dist/modules/core/kernel/random.js';
import { trueOptics } from '../../dist/modules/devices/camera/index.js';
import { renderFrame } from '../../dist/modules/sim/camera/frame.js';
import { createScene } from '../../dist/modules/sim/camera/scene.js';

const mission = await loadMission('contest');
const { world, robots } = mission.plan({ seed: 1 });
const [robot, rival] = ['robot', 'raider'].map((wanted) => robots.find(({ name }) => name === wanted));
const field = createScene(world, []);
/** Only the fence is left, so that what is set out is surely in view. */
const openFloor = createScene({ ...world, walls: world.walls.slice(0, 1), obstacles: [] }, [rival]);
const onPosts = Object.entries(world.items).filter(([, { level }]) => level > 0);

export const { lines } = world;
export const SIDE = world.items['white-7'].size.length;
export const WHITE = world.items['white-7'].colour;

/** The robot's camera, with `zoom` times as many pixels each way. */
export function cameraOf(zoom) {
  const { camera } = robot.model.devices;
  return {
    ...camera,
    width: camera.width * zoom,
    height: camera.height * zoom,
    focalLength: camera.focalLength * zoom,
  };
}

/** The hidden errors that a match with this seed gives the camera. */
function cameraErrorsOf(seed) {
  const { errors } = mission.plan({ seed }).robots.find(({ name }) => name === 'robot');
  const of = (name) => errors[`camera.${name}`];
  const principalPoint = { u: of('principalPoint.u'), v: of('principalPoint.v') };
  return {
    y: of('at.y'),
    tilt: of('tilt'),
    roll: of('roll'),
    focalLength: of('focalLength'),
    k1: of('k1'),
    principalPoint,
  };
}

export function viewsOf(seed, camera) {
  const random = createRandom(seed);
  const { uniform } = random;
  const errors = cameraErrorsOf(seed);
  const optics = trueOptics(camera, errors);
  const mount = { x: camera.at.x, y: camera.at.y + errors.y, heading: uniform(-camera.yawError, camera.yawError) };
  const attitude = { z: camera.at.z, tilt: camera.tilt + errors.tilt, roll: errors.roll };
  const brightness = uniform(world.light.dimmest, world.light.brightest);
  const standing = (pose, z = 0) => ({ heading: 0, ...pose, z, lifts: {} });
  const shoot = (scene, pose, bodies) => {
    const view = { ...optics, ...compose(pose, mount), ...attitude };
    const key = uniform(0, 2 ** 32) | 0;
    return renderFrame(scene, { version: 1, time: 0, view, bodies, brightness, noise: camera.noise, key });
  };
  const inField = (pose) => ({
    pose,
    frame: shoot(field, pose, Object.fromEntries(onPosts.map(([name, { at, level }]) => [name, standing(at, level)]))),
  });

  // A block on one side of the picture and a rival on the other, both wholly in it.
  const pose = { x: uniform(-1, 1), y: uniform(-1, 1), heading: uniform(-Math.PI, Math.PI) };
  const side = uniform() < 0.5 ? -1 : 1;
  const ahead = (x, y) => compose(pose, { x: camera.at.x + x, y: side * y, heading: uniform(0, Math.PI) });
  const [toBlock, toRival] = [uniform(0.75, 2.3), uniform(1, 2.4)];
  const block = ahead(toBlock, uniform(0.1, 0.3 * toBlock));
  const obstacle = ahead(toRival, -uniform(0.33, 0.33 * toRival));
  const frame = shoot(openFloor, pose, { 'white-7': standing(block), raider: standing(obstacle) });
  const outlines = [rectangle(obstacle, rival.model.size.length, rival.model.size.width), rectangle(block, SIDE, SIDE)];

  const facingFence = { x: uniform(1, 3.5), y: uniform(-2, 2), heading: uniform(-0.15, 0.15) };
  return {
    start: inField(robot.start),
    anywhere: inField({ x: side * uniform(0.5, 4.3), y: uniform(-3.6, 3.6), heading: uniform(-Math.PI, Math.PI) }),
    setOut: { pose, frame, block, outlines },
    fence: { pose: facingFence, frame: shoot(openFloor, facingFence, {}), edge: lines.to.x },
  };
}

/** From a point to the nearest edge of a polygon. */
export function distanceToOutline(outline, point) {
  const gaps = outline.map((from, corner) => {
    const to = outline[(corner + 1) % outline.length];
    const along =
      ((point.x - from.x) * (to.x - from.x) + (point.y - from.y) * (to.y - from.y)) / distanceBetween(from, to) ** 2;
    const share = Math.min(Math.max(along, 0), 1);
    return distanceBetween(point, { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
  });
  return Math.min(...gaps);
}
