import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, folderWith, marsupial } from '../support/project.ts';

test('a new project installs, runs, passes its test, and can make another', async () => {
  const project = join(folderWith(), 'Mon Röbot');
  expect((await marsupial(['init', project])).code).toBe(0);
  expect(JSON.parse(readFileSync(join(project, 'package.json'), 'utf8')).name).toBe('mon-robot');

  expect(await execute('npm', ['install', '--prefer-offline', '--no-audit'], project)).toMatchObject({ code: 0 });
  expect(await execute('npm', ['start'], project)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('success after'),
  });
  expect(await execute('npm', ['test'], project)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('3 passed'),
  });
  expect(await execute('npx', ['--no', 'marsupial', 'init', 'another'], project)).toMatchObject({ code: 0 });
  expect(readdirSync(join(project, 'another'))).toEqual(
    expect.arrayContaining(['.gitignore', 'mission.yaml', 'vendor']),
  );
}, 400_000);

test('it overwrites nothing', async () => {
  const folder = folderWith({ 'mission.yaml': 'mine' });
  expect(await marsupial(['init', folder])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('already has mission.yaml'),
  });
  expect(readdirSync(folder)).toEqual(['mission.yaml']);
});
