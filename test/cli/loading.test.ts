import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { command, execute, folderWith, marsupial } from '../support/project.ts';

const HOOKS = `import { appendFileSync } from 'node:fs';
export function load(url, context, next) {
  appendFileSync('loaded.txt', url + '\\n');
  return next(url, context);
}`;

async function modulesOf(...words) {
  const folder = folderWith({ 'hooks.mjs': HOOKS });
  const register = `import { register } from 'node:module'; register('${pathToFileURL(join(folder, 'hooks.mjs'))}');`;
  const flags = ['--import', `data:text/javascript,${register}`];
  const { stdout } = await execute(process.execPath, [...flags, command, ...words], folder);
  return { stdout, loaded: readFileSync(join(folder, 'loaded.txt'), 'utf8').split('\n') };
}

test('a run on a rig loads no physics, page, MQTT or MCAP', async () => {
  const { stdout, loaded } = await modulesOf('run', 'square', '--rig', 'create2', '--set', 'port=absent');
  expect(stdout).toMatch('absent does not exist');
  const unwanted = /rapier|opencv|elkjs|node_modules\/(mqtt|ws|jiti|@mcap)\//;
  expect(loaded.filter((url) => unwanted.test(url))).toEqual([]);
});

test('a misspelt skill is still told the one that it means, and one named only in an imported module still runs', async () => {
  const folder = folderWith({
    'typo.yaml': 'version: 1\ndo: search-for-dok\n',
    'hidden.yaml': 'version: 1\nuse: machine.mjs\ndo: napper\n',
    'machine.mjs': "export { napper } from './inner.mjs';",
    'inner.mjs': `import { defineMachine } from ${JSON.stringify(pathToFileURL(join(command, '../../index.js')))};
      const states = { nap: { invoke: { src: 'wait', input: { for: 1 }, onDone: 'up' } }, up: { type: 'final' } };
      export const napper = defineMachine({ config: { id: 'napper', initial: 'nap', states } });`,
  });
  expect((await marsupial(['run', 'typo.yaml'], folder)).stderr).toMatch('Did you mean "search-for-dock"?');
  expect(await marsupial(['run', 'hidden.yaml'], folder)).toMatchObject({ code: 0, stderr: '' });
});
