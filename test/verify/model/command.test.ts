import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { visit } from '../../support/browser.ts';
import { checkout, commandLine, execute, folderWith, marsupial, marsupialJson } from '../../support/project.ts';

const example = (name) =>
  readFileSync(join(checkout, 'missions/marsupial-team/examples/published-docking', name), 'utf8');
const published = (others = {}) =>
  folderWith({ 'mother.yaml': example('mother.yaml'), 'child.yaml': example('child.yaml'), ...others });
const BOTH = ['verify', 'mother.yaml', 'child.yaml'];

test('a finding exits with 1, a clean team with 0, and a spent budget is never ok', async () => {
  const folder = published();
  expect(await marsupialJson(BOTH, folder)).toMatchObject({ code: 1, ok: false, complete: true, states: 54 });
  expect(await marsupialJson(['verify', 'dock'], folder)).toMatchObject({ code: 0, ok: true, findings: [] });
  const { code, stdout } = await marsupial(['verify', 'dock', '--max-states', '50'], folder);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/Incomplete, because:\n.*Raise --max-states/)]);
});

test.each([
  [['verify', 'child.yaml'], /child.yaml:\d+:\d+: error: .*"mother"/],
  [['verify', 'dock', 'child.yaml'], /Verify one mission at a time/],
  [['verify', '--test', 'mother.yaml', 'child.yaml'], /--test takes the file to write/],
  [[...BOTH, '--test', 'mine.js'], /not a test that verify has written/],
])('%j is refused as bad input', async (args, message) => {
  const { code, stderr } = await marsupial(args, published({ 'mine.js': '// mine' }));
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('the test that it writes fails in a project of its own, and passes once the fault is fixed', async () => {
  const folder = published({ 'package.json': '{ "type": "module", "jest": { "transform": {} } }' });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(checkout, join(folder, 'node_modules/marsupial-robotics'));
  await marsupial([...BOTH, '--test', 'test/stuck.test.js'], folder);
  const jest = ['--experimental-vm-modules', join(checkout, 'node_modules/jest/bin/jest.js'), '-i'];

  const before = await execute(process.execPath, jest, folder);
  expect(before.stderr).toMatch(/Received: "mother can never finish[\s\S]*Tests: +2 failed, 2 total/);
  const patient = 'initial: linking\nafter: { 5 min: .gave-up }';
  const mother = example('mother.yaml').replace('initial: linking', patient);
  writeFileSync(join(folder, 'mother.yaml'), `${mother}  gave-up: { type: final, tags: [failure] }\n`);
  expect((await execute(process.execPath, jest, folder)).stderr).toMatch(/Tests: +2 passed, 2 total/);
});

test('a finding opens in the inspector as a sequence diagram', async () => {
  const server = spawn(process.execPath, [...commandLine, ...BOTH, '--finding', '2', '--inspect', '0'], {
    cwd: published(),
  });
  try {
    const [line] = await once(server.stderr, 'data');
    const { page, panel, reads, sees } = await visit(/http:\S+/.exec(String(line))[0]);
    await reads(page.getByRole('alert'), /mother can never finish/);
    await reads(panel('Messages'), /C2\s[\s\S]*matching\s[\s\S]*C3\s[\s\S]*directed\s+C3\s+lost/);
    await sees('mother', 'running', ['aligning']);
  } finally {
    server.kill();
  }
});
