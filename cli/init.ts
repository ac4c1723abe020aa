import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { PACKAGE_FOLDER } from '../core/files/package-folder.ts';
import { messageOf } from '../core/files/problem.ts';
import { readManifest } from '../language/shipped.ts';
import { isTaken } from '../recording/series.ts';
import { systemdUnit } from './systemd-unit.ts';
import { print, printable, UsageError } from './terminal.ts';

export function addInit(program: Command): void {
  program
    .command('init')
    .description('make a project with a robot, a world, a mission, a skill, a machine and their tests')
    .argument('<folder>', 'a new folder, or one that has none of these files yet')
    .option('--systemd', 'also write a unit that runs it as a service; in a project that exists, only that')
    .addHelpText('after', '\nExamples:\n  marsupial init my-robot\n  marsupial init my-robot --systemd')
    .action(init);
}

function init(folder: string, { systemd }: { systemd?: boolean }): void {
  if (!systemd || !isTaken(join(folder, 'mission.yaml'))) makeProject(folder);
  if (systemd) writeUnit(folder);
}

function writeUnit(folder: string): void {
  const unit = resolve(folder, `${nameOf(folder)}.service`);
  if (isTaken(unit)) throw new UsageError(`${unit} exists. Move it, if you want a new one.`);
  writeFileSync(unit, systemdUnit(nameOf(folder), folder));
  print(`Wrote ${printable(unit)}. It runs mission.yaml on rig.yaml. Once that works by hand:`);
  print(`  sudo systemctl enable --now ${JSON.stringify(printable(unit))}`);
}

function makeProject(folder: string): void {
  const files = createProject(folder);
  print(`Made a project in ${printable(folder)}:`);
  for (const file of files) print(`  ${file}`);
  print(`\nIn that folder:\n  npm install\n  npm start    runs the mission\n  npm test     tests it`);
}

const TEMPLATE = join(PACKAGE_FOLDER, 'template');

/** Writes a new project, and gives the names of its files. It never overwrites one. */
function createProject(folder: string): string[] {
  const { name, version } = readManifest();
  const vendored = `vendor/${name}-${version}.tgz`;
  const files = new Map<string, string | Buffer>([...templateFiles(), ['package.json', manifestFor(folder, vendored)]]);
  const names = [...files.keys(), vendored];
  const taken = names.filter((file) => isTaken(join(folder, file)));
  if (taken.length > 0) throw new UsageError(`${folder} already has ${taken.join(', ')}. Name a new folder.`);

  files.set(vendored, packOwnPackage());
  try {
    for (const [file, content] of files) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), content, { flag: 'wx' });
    }
  } catch (error) {
    throw new UsageError(`Cannot write to ${folder}: ${messageOf(error)}. Name another folder.`);
  }
  return names;
}

/** npm leaves a `.gitignore` out of a package, so the template has it without the dot. */
function templateFiles(): [string, Buffer][] {
  const entries = readdirSync(TEMPLATE, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map(({ parentPath, name }) => join(parentPath, name)).sort();
  return paths.map((path) => [relative(TEMPLATE, path).replace(/^gitignore$/, '.gitignore'), readFileSync(path)]);
}

/** As npm and systemd can spell it. */
function nameOf(folder: string): string {
  const words = basename(resolve(folder))
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g);
  return words?.join('-') ?? 'robot';
}

function manifestFor(folder: string, vendored: string): string {
  const own = readManifest();
  const versions = { ...own.devDependencies, ...own.dependencies };
  const versionsOf = (names: string[]) => Object.fromEntries(names.map((name) => [name, versions[name]]));
  const manifest = {
    name: nameOf(folder),
    private: true,
    type: 'module',
    scripts: {
      start: 'marsupial run mission.yaml',
      pretest: 'tsc',
      test: 'node --experimental-vm-modules --disable-warning=ExperimentalWarning node_modules/jest/bin/jest.js',
    },
    dependencies: { [own.name]: `file:${vendored}`, ...versionsOf(['rxjs', 'xstate']) },
    devDependencies: versionsOf(['@jest/globals', '@swc/core', '@swc/jest', '@types/node', 'jest', 'typescript']),
    jest: {
      extensionsToTreatAsEsm: ['.ts'],
      transform: { '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }] },
      testTimeout: 60_000,
    },
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

/**
 * The package is on no registry, so a project carries the very copy that made it. That is packed without its scripts,
 * since some releases of npm run `prepare` even when told not to, and an installed copy has nothing to build from.
 */
function packOwnPackage(): Buffer {
  const manifest = readManifest();
  const stage = mkdtempSync(join(tmpdir(), 'marsupial-'));
  try {
    for (const entry of [...manifest.files, 'LICENSE', 'README.md']) {
      if (existsSync(join(PACKAGE_FOLDER, entry)))
        cpSync(join(PACKAGE_FOLDER, entry), join(stage, entry), { recursive: true });
    }
    writeFileSync(join(stage, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }, null, 2));
    const { status, stderr } = spawnSync('npm pack --silent', { cwd: stage, shell: true, encoding: 'utf8' });
    if (status !== 0) throw new Error(`"npm pack" failed: ${stderr.trim()}. Check that npm is installed.`);
    return readFileSync(join(stage, `${manifest.name}-${manifest.version}.tgz`));
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}
