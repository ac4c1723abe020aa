import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadMission } from '../../language/load-mission.ts';
import { injectFaults } from '../../verify/faults/inject.ts';
import { checkout, execute, folderWith } from '../support/project.ts';
import { textOf } from './support/blocks.ts';

const PAGE = 'docs/guide/testing.md';

test("the manual's tests pass in Jest, and fail as it shows once a transition is gone", async () => {
  const courier = textOf('docs/guide/machines.md', 'id: courier');
  const folder = folderWith({
    'courier.yaml': courier,
    'test/tree.test.js': textOf(PAGE, 'traceTree'),
    'test/courier.test.js': textOf(PAGE, 'generateTests'),
    'package.json': '{ "type": "module", "jest": { "transform": {} } }',
    'node_modules/.keep': '',
  });
  symlinkSync(checkout, join(folder, 'node_modules/marsupial-robotics'));
  const jest = (...words) =>
    execute(
      process.execPath,
      ['--experimental-vm-modules', join(checkout, 'node_modules/jest/bin/jest.js'), '-i', ...words],
      folder,
    );

  expect(await jest()).toMatchObject({ code: 0, stderr: expect.stringContaining('5 passed, 5 total') });
  writeFileSync(join(folder, 'courier.yaml'), courier.replace('on: { go: driving }', ''));
  const { code, stderr } = await jest('courier');
  expect(code).toBe(1);
  const shown = textOf(PAGE, 'courier leaves');
  for (const line of shown.trim().split('\n')) expect(stderr).toContain(line);
});

test('each fault in the manual suits the mission dock', async () => {
  const plan = (await loadMission('dock')).plan();
  const [section] = /^## Faults$[\s\S]*?^#/m.exec(readFileSync(join(checkout, PAGE), 'utf8'));
  const faults = [...section.matchAll(/`([a-z]+ [^`]+)`/g)]
    .map(([, text]) => text)
    .filter((text) => !text.startsWith('every '));
  expect(faults.length).toBeGreaterThan(10);
  expect(() => injectFaults(faults, plan)).not.toThrow();
});
