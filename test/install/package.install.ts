// These install the package as a user would, which takes minutes. `npm run test:install` runs them.
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterThisTest, eventually, viewerOf } from '../support/inspector.ts';
import { checkout, execute, folderWith } from '../support/project.ts';

const TEN_MINUTES = 600_000;
const QUIETLY = ['--prefer-offline', '--no-audit', '--no-fund'];
const tool = (name) => join(checkout, 'node_modules/.bin', name);
const succeeds = async (program, args, cwd) => {
  const { code, stdout, stderr } = await execute(program, args, cwd);
  expect({ code, printed: code === 0 ? '' : stdout + stderr }).toEqual({ code: 0, printed: '' });
  return stdout + stderr;
};

let packed = '';
beforeAll(async () => {
  const folder = folderWith();
  await succeeds('npm', ['pack', '--pack-destination', folder]);
  packed = join(folder, readdirSync(folder)[0]);
}, TEN_MINUTES);

async function installed(source) {
  const folder = folderWith({ 'package.json': '{ "private": true, "type": "module" }' });
  await succeeds('npm', ['install', ...QUIETLY, source], folder);
  return folder;
}

async function expectInspectorToServe(folder) {
  const child = spawn(join(folder, 'node_modules/.bin/marsupial'), ['run', 'dock', '--inspect', '0'], { cwd: folder });
  afterThisTest(() => child.kill('SIGKILL'));
  let printed = '';
  child.stderr.on('data', (text) => (printed += text));
  const url = await eventually(() => /(http:\S+)\n/.exec(printed)[1]);
  const assets = [...(await (await fetch(url)).text()).matchAll(/(?:src|href)="([^"]+)"/g)];
  expect(assets.length).toBeGreaterThan(1);
  for (const [, asset] of assets) expect((await fetch(new URL(asset, url))).status).toBe(200);
  const viewer = await viewerOf(url);
  const state = expect.stringMatching(/^linking/);
  await eventually(() => expect(viewer.events).toContainEqual(expect.objectContaining({ state })));
  child.kill('SIGKILL');
}

test.each([
  ['a packed file', () => packed],
  ['a git URL of the last commit', () => `git+${pathToFileURL(checkout).href.replace(/\/$/, '')}#HEAD`],
])(
  '%s gives a docking, the inspector, and a new project whose tests pass',
  async (_, source) => {
    const folder = await installed(source());
    expect(await succeeds('npx', ['--no', 'marsupial', 'run', 'dock'], folder)).toContain('success after');
    await expectInspectorToServe(folder);
    await succeeds('npx', ['--no', 'marsupial', 'init', 'robot'], folder);
    const project = join(folder, 'robot');
    await succeeds('npm', ['install', ...QUIETLY], project);
    expect(await succeeds('npm', ['start'], project)).toContain('success after');
    expect(await succeeds('npm', ['test'], project)).toMatch(/Test Suites: 2 passed/);
  },
  TEN_MINUTES,
);

test('publint and arethetypeswrong find nothing', async () => {
  expect(await succeeds(tool('publint'), ['run', packed, '--strict'])).toContain('All good');
  await succeeds(tool('attw'), [packed]);
});

test('every runtime dependency is JavaScript or WebAssembly, or ships a build for arm64', () => {
  const { packages } = JSON.parse(readFileSync(join(checkout, 'package-lock.json'), 'utf8'));
  const runtime = Object.entries(packages).filter(
    ([path, { dev, devOptional, peer }]) => path && !dev && !devOptional && !peer,
  );
  const native = runtime.flatMap(([path, { cpu }]) => {
    const files = cpu ? [] : readdirSync(join(checkout, path), { recursive: true });
    if (!cpu && !files.some((file) => /\.node$|^binding\.gyp$/.test(file))) return [];
    return [[path, files.some((file) => /linux[-/]arm64.*\.node$/.test(file))]];
  });
  expect(native).toEqual([
    ['node_modules/@serialport/bindings-cpp', true],
    ['node_modules/zeromq', true],
  ]);
});
