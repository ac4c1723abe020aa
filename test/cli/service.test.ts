import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, serving } from '../support/inspector.ts';
import { folderWith, marsupial } from '../support/project.ts';

const folder = folderWith({
  'mission.yaml': `version: 1
name: night "shift"
use: [noisy.mjs]
world: yard
robots:
  rover:
    model: rover
    do: [noisy, { fail: no soap, force: success }, scheduler: { actions: { nap: succeed, rest: wait }, jobs: { from: desk } }]
  desk:
    do: [team-queue: { jobs: [{ type: nap }, { type: rest }], types: { nap: { needsGoal: false }, rest: { needsGoal: false } } }]
`,
  'noisy.mjs': `import { defineSkill } from 'marsupial-robotics';
export const noisy = defineSkill({ name: 'noisy', summary: '', run: async () => console.log('not JSON') });`,
  'my robot 100%/mission.yaml': 'version: 1',
});

test('a service tells its health, metrics and log, has no controls, and takes SIGTERM for a clean stop', async () => {
  const flags = ['--health', '0', '--log', 'json', '--fault', 'kill rover.odometry at 1s'];
  const { url, child, ended } = await serving(['run', 'mission.yaml', ...flags], {
    cwd: folder,
    env: { MARSUPIAL_TOKEN: 'open-sesame' },
  });
  const get = (path, headers = { authorization: 'Bearer open-sesame' }) => fetch(new URL(path, url), { headers });
  expect(await Promise.all([get('/'), get('/metrics', {})]).then((all) => all.map(({ status }) => status))).toEqual([
    404, 403,
  ]);

  const metrics = await eventually(async () => {
    const text = await (await get('/metrics')).text();
    expect(text).toContain('marsupial_job_outcomes_total{robot="desk",outcome="done"} 1\n');
    expect(text).toContain('marsupial_device_up{robot="rover",device="odometry"} 0\n');
    return text;
  });
  expect(metrics).toContain('marsupial_skill_outcomes_total{robot="rover",skill="noisy",outcome="success"} 1\n');
  expect(metrics).toMatch(/^marsupial_battery_level_ratio\{robot="rover",device="battery"\} 0\.\d+$/m);
  expect(metrics.match(/^(?!#|marsupial_).+/gm)).toBeNull();
  const health = await get('/health');
  expect([health.status, await health.json()]).toMatchObject([
    503,
    { status: 'unwell', problems: expect.arrayContaining([expect.stringMatching(/^rover: odometry: /)]) },
  ]);

  child.kill('SIGTERM');
  const { code, stdout, stderr } = await ended;
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([code, lines.at(-1).msg]).toEqual([0, 'stopped: stopped by SIGTERM']);
  expect(lines).toContainEqual(
    expect.objectContaining({ level: 'warn', robot: 'rover', msg: 'fail failure: no soap', mission: 'night "shift"' }),
  );
  expect(lines.map(({ time }) => new Date(time).toISOString())).toEqual(lines.map(({ time }) => time));
  expect(stderr).toContain('not JSON');
});

test('init adds a unit to a project, with its path quoted as systemd reads it, and replaces none', async () => {
  expect((await marsupial(['init', 'my robot 100%', '--systemd'], folder)).code).toBe(0);
  const unit = readFileSync(join(folder, 'my robot 100%/my-robot-100.service'), 'utf8');
  expect(unit).toMatch(
    /^ExecStart="[^"]+" "[^"]+\/my robot 100%%\/node_modules\/\.bin\/marsupial" run mission\.yaml .*--resume/m,
  );
  expect(/^ExecReload=.* reload (--checkpoint \S+)$/m.exec(unit)[1]).toBe(/--checkpoint \S+/.exec(unit)[0]);
  expect(await marsupial(['init', 'my robot 100%', '--systemd'], folder)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/exists/),
  });
});
