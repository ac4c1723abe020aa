import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkFile } from '../../language/check-file.ts';
import { loadMission } from '../../language/load-mission.ts';
import { loadRig } from '../../language/load-rig.ts';
import { shipped } from '../../language/shipped.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { execute, folderWith, nodeFlags } from '../support/project.ts';

const MISSIONS = [
  ...['dock', 'dock-fixed', 'dock-guided', 'dock-two', 'serve-bays', 'follow', 'patrol', 'replace-item'],
  ...['place-item', 'transport', 'shape-shift', 'contest', 'grid-run', 'map-sites'],
];
/** What a builder measures, and skills compute with. */
const MEASURED = {
  base: ['track', 'topSpeed'],
  camera: [
    'at',
    'facing',
    'tilt',
    'pan',
    'arm',
    'width',
    'height',
    'focalLength',
    'principalPoint',
    'period',
    'latency',
  ],
  lift: ['travel', 'speed', 'levels', 'platform'],
  arm: ['at', 'upperArm', 'forearm', 'tool'],
  gripper: ['at', 'lifts', 'flip'],
  shaper: ['shapes'],
};
const measured = ({ devices }) =>
  Object.entries(devices)
    .flatMap(([name, spec]) => (MEASURED[spec.kind] ?? []).map((key) => [`${name}.${key}`, spec[key]]))
    .sort(([a], [b]) => a.localeCompare(b));

test.each(MISSIONS)('%s passes check on its rig, which has the dimensions of its models', async (name) => {
  expect(await checkFile(shipped('mission').get(name), { rig: name })).toEqual([]);
  const [modelled, rigged] = [(await loadMission(name)).plan(), (await loadMission(name, { rig: name })).plan()];
  for (const { name: robot, model } of modelled.robots) {
    const { devices, simulated } = rigged.rig.robots.get(robot);
    const specs = Object.fromEntries([...devices].map(([device, { kind, spec }]) => [device, { ...spec, kind }]));
    if (simulated !== 'all') expect(measured({ devices: specs })).toEqual(measured(model));
  }
});

test("a user's copy of a model does not hide the shipped rig of its name", async () => {
  const folder = folderWith();
  copyFileSync(shipped('model').get('carrier'), join(folder, 'carrier.yaml'));
  await expect(loadRig({ version: 1, rig: 'carrier' }, { folder })).resolves.toBeDefined();
});

/** Through the real drivers, against emulated devices that a simulated world moves. */
async function runOnRig(options) {
  const { stdout, stderr } = await execute(process.execPath, [
    ...nodeFlags,
    'test/support/emulated-rig/run.js',
    JSON.stringify(options),
  ]);
  const result = stdout ? JSON.parse(stdout) : stderr;
  expect(result).toMatchObject({ status: 'success', faults: [], metrics: { collisions: 0 } });
  return result;
}

describeWithPrograms('socat')('over pseudo-terminals', () => {
  test('the scout docks', async () => {
    const set = { distance: '0.6 m', bearing: '25 deg', heading: '-155 deg' };
    expect((await runOnRig({ mission: 'dock', set, pty: true })).metrics.lateralError).toBeLessThan(0.01);
  });
});

test('the pushers deliver the box by sight, behind a watcher with a depth camera in ROS', async () => {
  const { metrics } = await runOnRig({ mission: 'transport', set: { goalX: 2.5 } });
  expect(metrics.travelled).toBeGreaterThan(1.5);
});

test('the shape-shifter feels a step by its current, and crosses it in another shape', async () => {
  expect((await runOnRig({ mission: 'shape-shift' })).metrics.miss).toBeLessThan(5);
});

test('the competition robot keeps its pose by its floor sensors', async () => {
  const { maxErrorX, maxErrorY } = (await runOnRig({ mission: 'grid-run', step: 0.001 })).metrics;
  expect(Math.max(maxErrorX, maxErrorY)).toBeLessThan(0.019);
});
