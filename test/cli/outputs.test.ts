import { linkSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { COMMANDS } from '../../cli/commands.ts';
import { createProgram } from '../../cli/program.ts';
import { loadMission, startMission } from '../../index.ts';
import { checkout, folderWith, marsupial } from '../support/project.ts';

const FILES = {
  'm.yaml': 'version: 1\nmodel: rover\ndo: { wait: 0.1 s }\n',
  'door.yaml': 'id: door\ninitial: shut\nstates: { shut: { on: { open: ajar } }, ajar: { type: final } }\n',
  'graph.g2o': 'VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 1 0 0\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n',
  'hall.map': 'type octile\nheight 1\nwidth 2\nmap\n..\n',
  'notes.csv': 'day,mass\n1,2\n',
  'old.csv': 't,body,x,y,z,heading\n',
  'photo.png': encode({ width: 1, height: 1, data: new Uint8Array(4) }),
  'logo.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  'sketch.mmd': 'flowchart TB\n  a --> b\n',
  'index.html': '<!doctype html>\n<p>Our lab',
  'jest.xml': '<?xml version="1.0"?>\n<testsuites name="jest"></testsuites>',
  'thesis.tmp': 'Chapter 1',
  'seats.reserve': 'Ann, Bo',
  'empty.yaml': '',
};
const PLAN = 'plan hall.map --from=0,0 --to=1,0';

const contentOf = (folder) =>
  readdirSync(folder).map((name) => {
    const path = join(folder, name);
    return [name, statSync(path, { throwIfNoEntry: false })?.isFile() && readFileSync(path, 'latin1')];
  });

test.each([
  ['run m.yaml --trace m.yaml', /is an input/],
  ['run m.yaml --trace link.yaml', /is an input/],
  ['run m.yaml --trace twin.yaml', /is an input/],
  ['run m.yaml --rig empty.yaml --trace empty.yaml', /is an input/],
  ['run m.yaml --trace door.yaml', /is not a trace/],
  ['run m.yaml --trace notes.csv', /is not a trace/],
  ['run m.yaml --trace sub.d', /is a folder/],
  ['run m.yaml --record notes.csv', /is not a recording/],
  ['run m.yaml --trace a.mcap --record sub.d/../a.mcap', /--record writes it too/],
  ['run m.yaml --trace dangling.csv --record new.mcap', /--record writes it too/],
  ['run m.yaml --trace here.d/a.mcap --record a.mcap', /--record writes it too/],
  ['run m.yaml --trace a.2.mcap --record a.mcap', /--record writes it too/],
  ['run m.yaml --checkpoint a.31.mcap --record a.mcap', /--record writes it too/],
  ['run m.yaml --checkpoint a.mcap --record a.mcap', /--checkpoint writes it too/],
  ['run m.yaml --checkpoint a.ck --trace a.ck.tmp', /--checkpoint writes it too/],
  ['run m.yaml --checkpoint a.ck --record a.ck.lock', /--checkpoint writes it too/],
  ['run m.yaml --checkpoint a.ck --trace a.ck.reserve', /--checkpoint writes it too/],
  ['run m.yaml --checkpoint here.d/seats', /is not a checkpoint's mark/],
  ['run m.yaml --checkpoint old.csv --trace old.csv', /--checkpoint writes it too/],
  ['run m.yaml --checkpoint thesis.tmp', /not a checkpoint/],
  ['run m.yaml --checkpoint here.d/thesis', /is not a checkpoint's draft/],
  ['world m.yaml --trace door.yaml', /is not a trace/],
  ['trials m.yaml --junit jest.xml', /is not a JUnit report of trials/],
  ['trials m.yaml --html index.html', /is not a report of trials/],
  ['trials m.yaml --html link.yaml', /is an input/],
  ['trials m.yaml --html a.xml --junit here.d/a.xml', /--html writes it too/],
  ['map graph.g2o --out notes.csv', /is not a table of poses/],
  ['map graph.g2o --out photo.csv', /photo.png exists and is not a picture/],
  [`${PLAN} --out photo.png`, /is not a picture/],
  ['draw m.yaml --out logo.svg', /is not a diagram/],
  ['draw m.yaml --out sketch.mmd', /is not a diagram/],
  ['draw m.yaml --format svg --out m.yaml', /is an input/],
])('%s is refused, and changes no file', async (line, message) => {
  const folder = folderWith(FILES);
  const at = (name) => `${folder}/${name}`;
  mkdirSync(at('sub.d'));
  linkSync(at('m.yaml'), at('twin.yaml'));
  for (const [name, to] of Object.entries({ 'link.yaml': 'm.yaml', 'dangling.csv': 'new.mcap', 'here.d': '.' }))
    symlinkSync(to, at(name));
  const before = contentOf(folder);
  const words = line.split(' ').map((word) => (word.includes('.') ? at(word) : word));
  await expect(createProgram(COMMANDS).parseAsync(words, { from: 'user' })).rejects.toThrow(message);
  expect(contentOf(folder).filter(([name]) => !name.endsWith('.lock'))).toEqual(before);
});

test.concurrent.each([
  'run m.yaml --trace a.csv',
  'trials m.yaml --runs 1 --threads 1 --junit a.xml --html a.html',
  'map graph.g2o --out a.csv',
  `${PLAN} --out a.png`,
  'draw m.yaml --out a.svg',
  'draw m.yaml --out a.mmd',
  'draw door.yaml --out a.mmd',
])('%s may replace what it wrote before', async (line) => {
  const folder = folderWith(FILES);
  expect(await marsupial(line.split(' '), folder)).toMatchObject({ code: 0 });
  const program = createProgram(COMMANDS);
  const admitted = [];
  for (const command of program.commands) command.action(() => void admitted.push(command.name()));
  const words = line.split(' ').map((word) => (word.includes('.') ? join(folder, word) : word));
  await program.parseAsync(words, { from: 'user' });
  expect(admitted).toEqual([words[0]]);
});

test('a service that restarts with one --record keeps every recording, and says where it records', async () => {
  const folder = folderWith(FILES);
  const [mission, record] = [await loadMission(join(folder, 'm.yaml')), join(folder, 'run.mcap')];
  await startMission(mission, { record }).done;
  const first = readFileSync(record);
  // As a power cut leaves one.
  writeFileSync(join(folder, 'run.2.mcap'), Buffer.alloc(100));
  const { code, stderr } = await marsupial(['run', 'm.yaml', '--record', 'run.mcap', '--trace', '/dev/null'], folder);
  expect([code, stderr]).toEqual([0, expect.stringContaining('Recording in run.3.mcap')]);
  await startMission(mission, { record }).done;
  expect(readFileSync(record).equals(first)).toBe(true);
  expect(readdirSync(folder).filter((name) => name.endsWith('.mcap'))).toHaveLength(4);
});

test('a program is refused the same', async () => {
  const folder = folderWith(FILES);
  const [mission, path] = [await loadMission(join(folder, 'm.yaml')), join(folder, 'run.mcap')];
  const before = contentOf(folder);
  expect(() => startMission(mission, { record: path, checkpoint: path })).toThrow(/checkpoint writes it too/);
  expect(() => startMission(mission, { record: mission.file })).toThrow(/is not a recording/);
  expect(() => startMission(mission, { checkpoint: join(folder, 'thesis') })).toThrow(/draft/);
  expect(contentOf(folder)).toEqual(before);
});

test.concurrent('verify keeps the tests of earlier findings, which it could not write again', async () => {
  const team = ['mother', 'child'].map((name) =>
    join(checkout, `missions/marsupial-team/examples/published-docking/${name}.yaml`),
  );
  const earlier = '// Written by "marsupial verify --test". Each test fails until its fault is fixed.\n// Fixed in May';
  const folder = folderWith({ 'stuck.test.js': earlier });
  const { stderr } = await marsupial(['verify', ...team, '--test', 'stuck.test.js'], folder);
  expect(stderr).toContain('to stuck.2.test.js, since stuck.test.js holds other tests');
  expect(readFileSync(join(folder, 'stuck.test.js'), 'utf8')).toBe(earlier);
});
