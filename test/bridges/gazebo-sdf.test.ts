import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { parseXml } from '@rgrove/parse-xml';
import { parse } from 'yaml';
import { composeInSpace } from '../../algorithms/geometry/rotation.ts';
import { gazeboFilesOf, unwritableName } from '../../drivers/gazebo/sdf/index.ts';
import { loadMission } from '../../language/load-mission.ts';
import { loadRig } from '../../language/load-rig.ts';
import { startMission } from '../../runtime/start-mission.ts';
import { recipeOf } from '../../sim/camera/frame.ts';
import { folderWith, marsupial } from '../support/project.ts';

/** Follows a path such as `model=scout/link=body/pose`, in which `=` gives a name. */
const all = (element, path: string) =>
  path.split('/').reduce(
    (found, step) => {
      const [tag, name] = step.split('=');
      const isMeant = (child) => child.name === tag && (name === undefined || child.attributes.name === name);
      return found.flatMap(({ children }) => children.filter(isMeant));
    },
    [element],
  );
const numbers = (element, path: string): number[] => all(element, path)[0].text.split(' ').map(Number);
function poseOf(element) {
  const [x, y, z, roll, pitch, heading] = numbers(element, 'pose');
  return { x, y, z, roll, pitch, heading };
}
const near = (values: object) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 6)]));

async function written(source, variation = {}) {
  const mission = await loadMission(source);
  const plan = mission.plan(variation);
  const { sdf, rig, omissions } = gazeboFilesOf({ ...plan, bodiless: [] });
  return { mission, plan, omissions, rig: parse(rig), world: all(parseXml(sdf), 'sdf/world')[0] };
}

test.each([2, 5])("with seed %i, Gazebo's camera is where the simulator's truly is, with its optics", async (seed) => {
  const { mission, world } = await written('dock', { seed });
  const run = startMission(mission, { seed });
  const frame = await new Promise((resolve) => run.events.subscribe(({ value }) => value?.pixel && resolve(value)));
  await run.stop();
  const { view } = recipeOf(frame);

  const chain = ['', '/link=servo.pan', '/link=servo.pan/sensor'].map((path) => all(world, `model=scout${path}`)[0]);
  const { x, y, z, roll, heading, tilt, focalLength, principalPoint } = view;
  expect(Math.abs(roll)).toBeGreaterThan(1e-3);
  expect(chain.map(poseOf).reduce(composeInSpace)).toEqual(near({ x, y, z, roll, heading, pitch: -tilt }));
  const lens = ['fx', 'cx', 'cy'].flatMap((key) => numbers(chain[2], `camera/lens/intrinsics/${key}`));
  const corner = [focalLength, principalPoint.u + 0.5, principalPoint.v + 0.5];
  expect(lens).toEqual(corner.map((value) => expect.closeTo(value, 4)));
});

test("the seed's errors are in the wheels, the marker and the rig, and not in what skills are told", async () => {
  const { mission, plan, world, rig } = await written('dock', { seed: 3 });
  const [mother, scout] = plan.robots.map(({ errors }) => errors);
  const [left, right] = ['left', 'right'].map((side) => poseOf(all(world, `model=scout/link=wheel.${side}`)[0]).y);
  const [told] = numbers(world, 'model=scout/plugin=gz::sim::systems::DiffDrive/wheel_separation');
  expect((left - right) / told).toBeCloseTo(1 + scout['base.track'], 6);

  const cell = (name) => poseOf(all(world, `model=mother/link=body/visual=marker.0.${name}`)[0]);
  const [topLeft, topRight] = [cell('0.0'), cell('0.1')];
  expect((topRight.z - topLeft.z) / (topRight.y - topLeft.y)).toBeCloseTo(mother['markers.0.roll'], 3);
  expect(topRight.y - topLeft.y).toBeCloseTo(0.08, 3);

  expect(rig.robots.scout.drivers.gazebo.devices.base.errors.deadBand.left).toBe(scout['base.deadBand.left']);
  const { devices } = mission.plan({ rig: await loadRig(rig) }).robots[1];
  for (const name of ['base', 'camera', 'pan'])
    expect(devices.get(name).spec).toEqual(plan.robots[1].model.devices[name]);
});

test('the tags of a world, an obstacle, an item and a robot are written as paper and ink', async () => {
  const size = { length: 0.4, width: 0.4, height: 0.4 };
  const tags = [{ id: 0, size: 0.16, at: { x: 0.2, z: 0.2 } }];
  const { world } = await written({
    version: 1,
    world: {
      tags,
      obstacles: [{ at: { x: 2, y: 0 }, heading: Math.PI, size, tags }],
      items: { crate: { at: { x: 0, y: 2 }, size, tags } },
    },
    robots: { rover: { model: { size, tags }, do: { wait: 1 } } },
  });
  const papers = ['tag.0.0', 'tag.1.0'].flatMap((name) => all(world, `model/link/visual=${name}`));
  expect(papers.map((paper) => poseOf(paper).x)).toEqual(
    [0.2004, 0.2004, 0.2004, 1.7996].map((x) => expect.closeTo(x, 5)),
  );
  for (const paper of papers) expect(numbers(paper, 'geometry/plane/size')).toEqual([0.2, 0.2]);
  const [topRow] = all(world, 'model=crate/link/visual=tag.0.1');
  expect(poseOf(topRow)).toMatchObject(near({ x: 0.2008, y: 0, z: 0.27 }));
  expect(numbers(topRow, 'geometry/plane/size')).toEqual([0.16, 0.02]);
});

test('walls, obstacles and items stand where the world has them, under any name that SDF can hold', async () => {
  const size = { length: 1, width: 0.5, height: 0.2 };
  const { world, rig, plan } = await written({
    version: 1,
    world: {
      walls: [
        {
          through: [
            { x: 2, y: 0 },
            { x: 2, y: 3 },
          ],
        },
      ],
      obstacles: [{ name: 'R&D <"desk">', at: { x: -2, y: 1 }, heading: 0.3, size }],
      items: { parcel: { on: 'rövér 1', at: { x: 0, y: 0 }, size: { length: 0.1, width: 0.1, height: 0.1 } } },
    },
    robots: { 'rövér 1': { model: 'rover', start: { x: 0, y: -1 }, do: { wait: 1 } } },
  });
  const solid = (name) => all(world, `model/link=${name}/collision`)[0];
  expect(poseOf(solid('a wall'))).toMatchObject(near({ x: 2, y: 1.5, z: 0.5, heading: Math.PI / 2 }));
  expect(numbers(solid('a wall'), 'geometry/box/size')).toEqual([3.1, 0.1, 1]);
  expect(poseOf(solid('R&D <"desk">'))).toMatchObject(near({ x: -2, y: 1, z: 0.1, heading: 0.3 }));
  expect(numbers(solid('R&D <"desk">'), 'geometry/box/size')).toEqual([1, 0.5, 0.2]);
  expect(poseOf(all(world, 'model=parcel')[0])).toMatchObject({ x: 0, y: -1, z: 0.2 });
  expect(rig.robots['rövér 1'].drivers.gazebo.devices.base.topic).toMatch(/^[\w./]+$/);
  expect(unwritableName(plan.world, plan.robots)).toBeUndefined();
  expect(unwritableName(plan.world, [{ ...plan.robots[0], name: 'world' }])).toBe('world');
});

test.each(['dock-two', 'replace-item', 'contest', 'transport', 'shape-shift'])(
  'each device of %s is in the SDF on the topic that the rig names, or is named as left out',
  async (name) => {
    const { plan, world, rig, omissions } = await written(name);
    await loadRig(rig);
    for (const { name: robot, model } of plan.robots) {
      const { devices } = rig.robots[robot].drivers.gazebo;
      const inSdf = all(world, `model=${robot}`)[0].text.split(/\s+/);
      expect(inSdf).toEqual(expect.arrayContaining(JSON.stringify(devices).match(/\/model\/[^"]+/g)));
      for (const device of Object.keys(model.devices).filter((it) => !devices[it]))
        expect(omissions).toContainEqual(expect.stringContaining(`${robot}'s ${device} `));
    }
  },
);

test('the command says what is left out and how to go on, and replaces no file that was edited', async () => {
  const folder = folderWith();
  const words = ['sdf', 'square', '--set', 'side=50 cm', '--out', 'lab'];
  const { code, stdout, stderr } = await marsupial(words, folder);
  expect(code).toBe(0);
  expect(stdout).toContain("marsupial run square --seed 1 --set 'side=50 cm' --rig lab/rig.yaml");
  expect(stderr).toContain("robot's battery is not in Gazebo");
  expect(existsSync(join(folder, 'lab/rig.yaml'))).toBe(true);

  writeFileSync(join(folder, 'lab/world.sdf'), 'edited');
  expect(await marsupial(words, folder)).toMatchObject({ code: 2, stderr: expect.stringContaining('not overwritten') });
  expect(readFileSync(join(folder, 'lab/world.sdf'), 'utf8')).toBe('edited');
});
