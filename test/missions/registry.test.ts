import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { loadMission, startMission } from '../../index.ts';
import { shipped } from '../../language/shipped.ts';
import { SYSTEMS } from '../../missions/index.ts';
import { hashFiles } from '../../runtime/recorded-source.ts';
import { checkout, folderWith } from '../support/project.ts';

const filesUnder = (folder) => readdirSync(join(checkout, folder), { recursive: true }).map((it) => `${folder}/${it}`);

test('the registry has every system, and no shipped file hides another', () => {
  const folders = readdirSync(join(checkout, 'missions')).filter((name) => !name.includes('.'));
  const general = ['examples', 'models', 'referees', 'rigs', 'worlds'];
  expect(folders.filter((name) => !general.includes(name))).toEqual([...SYSTEMS].sort());
  const files = filesUnder('missions').filter((file) => /^(?!.*\/(examples|maps)\/).*\.yaml$/.test(file));
  const named = ['mission', 'world', 'model', 'rig'].flatMap((kind) => [...shipped(kind).values()]);
  expect(named.sort()).toEqual(files.map((file) => join(checkout, file)).sort());
});

test.each([...shipped('mission')])("a user's copy of %s finds its world, map and models", async (_, file) => {
  const copy = join(folderWith(), basename(file));
  cpSync(file, copy);
  expect((await loadMission(copy)).plan().warnings).toEqual([]);
});

test("a path into the package's missions may leave out the system, and no other path may", async () => {
  const project = folderWith();
  mkdirSync(join(project, 'node_modules'), { recursive: true });
  symlinkSync(checkout, join(project, 'node_modules/linked'));
  for (const path of ['dock.yaml', 'examples/detour.yaml', 'examples/published-docking/mission.yaml'])
    expect((await loadMission(join(project, 'node_modules/linked/missions', path))).plan().warnings).toEqual([]);
  mkdirSync(join(project, 'missions'));
  await expect(loadMission(join(project, 'missions/dock.yaml'))).rejects.toThrow('There is no mission file');
});

test('a recording names shipped files as the release did, so none counts as changed', async () => {
  const keys = Object.keys(hashFiles((await loadMission('dock')).plan()));
  expect(keys).toEqual(expect.arrayContaining(['shipped:worlds/docking.yaml', 'shipped:models/carrier.yaml']));
});

test('the kernel, the simulator, the runtime and the verifier name no published system or its devices', () => {
  const words = /dock|mother|scout|pusher|watcher|shaper|shape.?shift|tracker|contest|marsupial.?team|['`]transport/i;
  const sources = ['core', 'sim', 'runtime', 'verify'].flatMap(filesUnder).filter((file) => file.endsWith('.ts'));
  const lines = sources.flatMap((file) =>
    readFileSync(join(checkout, file), 'utf8')
      .split('\n')
      .map((line) => `${file}: ${line}`),
  );
  expect(sources).toContain('sim/judge.ts');
  expect(lines.filter((line) => words.test(line))).toEqual([]);
});

test("the referees take up their state from the release's checkpoint, of two children that have docked", async () => {
  const checkpoint = join(folderWith(), 'checkpoint');
  cpSync(join(checkout, 'test/fixtures/release/dock-two.checkpoint'), checkpoint);
  const { status, metrics } = await startMission(await loadMission('dock-two'), { checkpoint, resume: true }).done;
  expect([status, metrics.lateralError, metrics.clearance]).toEqual([
    'success',
    0.0010265618837884804,
    0.008971995212871675,
  ]);
});
