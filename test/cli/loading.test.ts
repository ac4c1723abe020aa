import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkout, command, execute, folderWith, marsupial, marsupialJson } from '../support/project.ts';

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

test('a run on a rig loads no physics, page or MQTT', async () => {
  const { stdout, loaded } = await modulesOf('run', 'square', '--rig', 'create2', '--set', 'port=absent');
  expect(stdout).toMatch('absent does not exist');
  const unwanted = /rapier|opencv|elkjs|jiti|node_modules\/(mqtt|ws)\//;
  expect(loaded.filter((url) => unwanted.test(url))).toEqual([]);
});

test('with a rig, TypeScript is compiled in another process, and its errors keep their lines', async () => {
  const folder = folderWith({
    'm.yaml': 'version: 1\nuse: a.ts\ndo: succeed\n',
    'a.ts': `import { createRequire } from 'node:module';
import { hasFile } from './b.ts';
throw new Error(['jiti.cjs', 'babel.cjs'].map((name) => hasFile(createRequire(import.meta.url).cache, name)).join());`,
    'b.ts': Buffer.from(
      '\uFEFFexport const hasFile = (cache: object, name: string) => Object.keys(cache).some((it) => it.endsWith(name));',
      'utf16le',
    ),
  });
  const { stdout, stderr } = await marsupial(['run', 'm.yaml', '--rig', 'create2', '--set', 'port=absent'], folder);
  expect(stdout + stderr).toMatch(/a.ts:3:\d+: error: Cannot load a.ts: true,false/);
});

test('a simulated run loads a few chunks of ours, and no other command', async () => {
  const { stdout, loaded } = await modulesOf('run', 'square', '--quiet');
  expect(stdout).toMatch('success after');
  const files = loaded.filter((url) => url.startsWith('file:'));
  expect(files.length).toBeLessThan(25);
  expect(files.filter((url) => /node_modules|commands|drivers/.test(url))).toEqual([]);
});

test('a run in a world with tags loads no OpenCV, unless a service looks for them', async () => {
  const mission =
    'version: 1\nworld: { tags: [{ id: 0, size: 1, at: { x: 2 } }] }\nmodel: tracked-scout\ndo: { wait: 0.2 s }';
  const { stdout, loaded } = await modulesOf('run', join(folderWith({ 'm.yaml': mission }), 'm.yaml'), '--quiet');
  expect(stdout).toMatch('success after');
  expect(loaded.filter((url) => url.includes('node_modules/@techstark'))).toEqual([]);
});

const PROBE = `import { defineMachine, defineSkill, length, z as ourZod } from 'marsupial-robotics';
import { wait } from 'marsupial-robotics/skills';
import { Observable } from 'rxjs';
import { assign } from 'xstate';
import { z } from 'zod';

export const probe = defineSkill({
  name: 'probe',
  summary: 'Fails with what it sees.',
  inputs: { box: z.object({ side: length.default('50 cm'), count: z.number().max(3) }).describe('A box.') },
  reads: ['odometry'],
  async run({ inputs: { box }, odometry }) {
    const isShared = [odometry.samples$ instanceof Observable, length instanceof z.ZodType, z.string() instanceof ourZod.ZodString];
    throw new Error(JSON.stringify({ box, isShared }));
  },
});
const nap = { entry: assign({ count: 2 }), invoke: { src: wait.name, input: { for: 1 }, onDone: 'up' } };
const up = { always: { guard: ({ context }) => context.count === 2, target: 'done' } };
export const napper = defineMachine({
  config: { id: 'napper', context: { count: 0 }, initial: 'nap', states: { nap, up, done: { type: 'final' } } },
});`;

test.each([
  ['lent packages', 'probe.ts', []],
  ['installed packages', 'probe.mjs', ['rxjs', 'xstate', 'zod']],
])("a user's module shares classes, schemas and actors with the command, with %s", async (_, file, installed) => {
  const mission = (count) =>
    `version: 1\nuse: ${file}\nmodel: rover\ndo: [napper, { probe: { box: { count: ${count} } } }]\n`;
  const folder = folderWith({
    [file]: PROBE,
    'good.yaml': mission(2),
    'bad.yaml': mission(4),
    'node_modules/.keep': '',
  });
  for (const name of installed) symlinkSync(join(checkout, 'node_modules', name), join(folder, 'node_modules', name));
  if (installed.length > 0) symlinkSync(checkout, join(folder, 'node_modules/marsupial-robotics'));
  const { reason } = await marsupialJson(['run', 'good.yaml'], folder);
  expect(reason).toMatch(/probe: \{"box":\{"side":0.5,"count":2\},"isShared":\[true,true,true\]\}$/);
  expect((await marsupial(['check', 'bad.yaml'], folder)).stdout).toMatch(/^bad.yaml:4:\d+: error: .*3/);
});

describe('a stack trace names the line of the source', () => {
  const lineAt = (stack, name) => {
    const [, file, line] = new RegExp(`at ${name} \\((.*\\.ts):(\\d+):\\d+\\)`).exec(stack);
    return readFileSync(file, 'utf8').split('\n')[line - 1];
  };

  test('in the command', async () => {
    const { stderr } = await execute('env', ['MARSUPIAL_DEBUG=1', process.execPath, command, 'run', 'absent']);
    expect(lineAt(stderr, 'findFile')).toMatch('There is no');
  });

  test('in a program, whose own frames stay as they are', async () => {
    const program = `import { startMission } from ${JSON.stringify(pathToFileURL(join(checkout, 'dist/index.js')))};\nstartMission();`;
    const { stderr } = await execute(process.execPath, ['own.mjs'], folderWith({ 'own.mjs': program }));
    expect(lineAt(stderr, 'startMission')).toMatch('startMission takes what');
    expect(stderr).toMatch(/at file:.*own\.mjs:2:1\n/);
  });
});

test('the build removes what has no source, and lists the licences of what it has bundled', async () => {
  const stale = ['chunks/gone.js', 'modules/core/gone.js', 'core/gone.d.ts'].map((it) => join(checkout, 'dist', it));
  for (const path of stale) writeFileSync(path, '');
  expect(await execute(process.execPath, ['scripts/bundle.js'])).toMatchObject({ code: 0, stderr: '' });
  expect(stale.filter(existsSync)).toEqual([]);
  expect(readFileSync(join(checkout, 'dist/licenses.md'), 'utf8')).toMatch(/## jpeg-js.*Apache.*## yaml.*## zod/s);
});

test('only startMission assembles a run', async () => {
  const { stdout } = await execute('grep', [
    '-rlE',
    'new (Run|Checkpoint|Recorder)\\(',
    'cli',
    'inspector',
    'verify',
    'runtime',
  ]);
  expect(stdout).toBe('runtime/start-mission.ts\n');
});
