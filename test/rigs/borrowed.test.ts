import { join } from 'node:path';
import { Problems } from '../../core/files/problem.ts';
import { loadRig } from '../../language/load-rig.ts';
import { problemsOf } from '../support/missions.ts';
import { folderWith } from '../support/project.ts';

const ROVER = 'version: 1\nparams: { port: a }\ndrivers:\n  create2: { port: $port }\nlimits: { speed: 0.4 m/s }\n';
const teamOf = (...robots) => `version: 1\nrobots:\n${robots.map((robot) => `  ${robot}\n`).join('')}`;

test("a robot takes the keys that it leaves out from the rig that it names, by that rig's own params and modules", async () => {
  const folder = folderWith({
    'parts/rover.yaml': `${ROVER.replace('drivers:', 'use: lamp.js\ndrivers:\n  lamp:')}`,
    'parts/lamp.js': `export const lamp = { kind: 'driver', name: 'lamp', settings: {}, devices: () => ({}), open() {} };`,
    'parts/slow.yaml': 'version: 1\nparams: { tty: b }\nrig: rover\nwith: { port: $tty }\nlimits: { speed: 0.1 m/s }\n',
    'team.yaml': `${teamOf('one: { rig: parts/rover }', 'two: { rig: parts/slow.yaml, with: { tty: $port } }')}params: { port: c }`,
  });
  const { robots } = (await loadRig(join(folder, 'team.yaml'))).settle({ port: 'd' }, new Problems());
  const told = [...robots].map(([name, { drivers, limits }]) => [name, drivers[1].settings.port, limits.speed]);
  expect(told).toEqual([
    ['one', 'a', 0.4],
    ['two', 'd', 0.1],
  ]);
});

test.each([
  [teamOf('one: { rig: craete2 }'), /^rig.yaml:3:15 error: There is no rig "craete2".*"create2"/],
  [teamOf('one: { rig: rover, with: { prot: b } }'), /^rig.yaml:3:30 .*has no param "prot".*"port"/],
  [teamOf('one: { simulated: all, with: { port: b } }'), /^rig.yaml:3:26 .*sets the params of a "rig"/],
  [teamOf('one: { rig: rover }', 'two: { rig: rover }'), /^rover.yaml:4:20 error: Another robot's driver has a too/],
  [teamOf('one: { rig: dock }'), /^rig.yaml:3:15 .*Name a rig for one robot/],
  [teamOf('one: { rig: late }'), /Unknown key, in a rig that another names, "startUp"/],
  [teamOf('one: { rig: }'), /^rig.yaml:3:10 error: "rig" is blank/],
  ['version: 1\nrig: rig.yaml', /^rig.yaml:2:6 .*leads back to itself/],
])('check finds the one mistake in %j', async (text, expected) => {
  expect(await problemsOf(text, { 'rover.yaml': ROVER, 'late.yaml': `${ROVER}startUp: 1 min` }, 'rig.yaml')).toEqual([
    expect.stringMatching(expected),
  ]);
});
