import { join, relative } from 'node:path';
import { checkFile } from '../../language/check-file.ts';
import { loadMission } from '../../language/load-mission.ts';
import { loadRig } from '../../language/load-rig.ts';
import { problemsOf } from '../support/missions.ts';
import { folderWith } from '../support/project.ts';

const CREATE2 = 'version: 1\ndrivers:\n  create2: { port: a }\n';

it.each(['create2', 'arduino-bridge', 'marsupial-board'])('square suits the rig %s', async (rig) => {
  const plan = (await loadMission('square', { rig, set: { port: 'here', side: '2 m' } })).plan();
  expect([plan.world, plan.params.side]).toEqual([undefined, '2 m']);
  expect(plan.rig.robots.get('robot').drivers[0].settings.port).toBe('here');
});

it.each([
  ['version: 1\ndrivers:\n  craete2: { port: a }', /^rig.yaml:3:3 error: There is no driver.*"create2"/],
  ['version: 1\ndrivers:\n  create2: { prot: a, port: a }', /^rig.yaml:3:14 error: Unknown key "prot"/],
  ['version: 1\ndrivers:\n  create2: {}', /^rig.yaml:3:3 error: "port" is missing/],
  ['version: 2\ndrivers: { create2: { port: a } }', /^rig.yaml:1:10 .*Update Marsupial/],
  [`${CREATE2}  hokuyo: { port: a }`, /^rig.yaml:4:19 error: The driver at line 3 has a too/],
  [`${CREATE2}  ld19: { port: b }\n  hokuyo: { port: c }`, /^rig.yaml:5:3 .*rename: { laser: hokuyo-laser }/],
  [`${CREATE2}limits: { speed: 1 m }`, /^rig.yaml:4:18 error: Bad "speed"/],
  [`${CREATE2}limits: { sped: 1 m/s }`, /^rig.yaml:4:11 .*"speed"/],
  [`${CREATE2}staleAfter: { odometri: 1 s }`, /^rig.yaml:4:15 .*"odometry"/],
  [`${CREATE2}emergencyStop: switches.bumber`, /^rig.yaml:4:16 .*"bumper"/],
  [`${CREATE2}emergencyStop: a or b`, /^rig.yaml:4:16 error: This is no pin/],
  [`${CREATE2}use: nothing.ts`, /^rig.yaml:4:6 error/],
])('check finds the one mistake in %j', async (text, expected) => {
  expect(await problemsOf(text, {}, 'rig.yaml')).toEqual([expect.stringMatching(expected)]);
});

async function against(mission, rig, options = {}) {
  const folder = folderWith({ 'mission.yaml': `version: 1\n${mission}`, 'rig.yaml': rig });
  const problems = await checkFile(join(folder, 'mission.yaml'), { rig: join(folder, 'rig.yaml'), ...options });
  return problems.map(({ file, line, message }) => `${relative(folder, file)}:${line} ${message}`).join('\n');
}

it("checks a mission against the rig's devices, and not its model's", async () => {
  const mission = 'model: rover\ndo: { set-output: true }';
  expect(await against(mission, CREATE2)).toMatch(/^mission.yaml:3 .*has no output/);
  expect(await against(mission, `${CREATE2}simulated: [lamp]`)).toBe('');
  expect(await against(mission, `${CREATE2}simulated: [lamp, lamb]`)).toMatch(/^rig.yaml:4 .*no "lamb"/);
  expect(await against('do: { wait-until: switches.cliff }', CREATE2)).toBe('');
});

it("gives a mission the rig's places in place of its world's", async () => {
  const mission = 'world: yard\nservices: dead-reckoning\ndo: { go-to: gate }';
  expect(await against(mission, CREATE2)).toBe('');
  expect(await against(mission, `${CREATE2}places: yard`)).toBe('');
  expect(await against(mission, `${CREATE2}places: { door: { x: 1, y: 0 } }`)).toMatch('no place "gate"');
});

it('needs to know which robot of a team it is for', async () => {
  const team = 'robots: { a: { do: { drive: 1 m } }, b: { do: { drive: 1 m } } }';
  expect(await against(team, CREATE2)).toMatch('Say which it is with --as');
  expect(await against(team, CREATE2, { as: 'b' })).toBe('');
});

it('refuses a param that nothing has', async () => {
  await expect(loadMission('square', { rig: 'create2', set: { prot: 'a' } })).rejects.toThrow(/Neither.*"port"/);
  await expect(loadRig('create2', { set: { prot: 'a' } })).rejects.toThrow(/The rig has no param.*"port"/);
});
