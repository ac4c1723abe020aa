import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, marsupial } from '../support/project.ts';

test('a new project is named after its folder, carries the package, and its mission runs', async () => {
  const project = join(folderWith(), 'Mon Röbot');
  expect((await marsupial(['init', project])).code).toBe(0);
  const { name, dependencies } = JSON.parse(readFileSync(join(project, 'package.json'), 'utf8'));
  expect(name).toBe('mon-robot');
  expect(`file:vendor/${readdirSync(join(project, 'vendor'))}`).toBe(dependencies['marsupial-robotics']);
  expect((await marsupial(['run', 'mission.yaml'], project)).stdout).toContain('success after');
});

test('it overwrites nothing', async () => {
  const folder = folderWith({ 'mission.yaml': 'mine' });
  expect(await marsupial(['init', folder])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('already has mission.yaml'),
  });
  expect(readdirSync(folder)).toEqual(['mission.yaml']);
});
