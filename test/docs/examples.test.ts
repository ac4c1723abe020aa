import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { IN_THE_YARD, problemsOf } from '../support/missions.ts';
import { checkout, execute, folderWith, marsupialJson } from '../support/project.ts';

const blocksOf = (page, language) =>
  [...readFileSync(join(checkout, page), 'utf8').matchAll(/```(\w+)\n(.*?)```/gs)].flatMap(([, kind, text]) =>
    kind === language ? [text] : [],
  );

/** Most examples are only a part of a mission. */
function asMission(text) {
  if (text.startsWith('version')) return text;
  return IN_THE_YARD + (text.startsWith('subtrees') ? text : `do:\n${text.replace(/^/gm, '  ')}`);
}

const PAGES = ['README.md', ...['missions', 'scheduler', 'jobs', 'planning'].map((name) => `docs/${name}.md`)];

test.each(PAGES.flatMap((page) => blocksOf(page, 'yaml')))('this passes the check:\n%s', async (text) => {
  expect(await problemsOf(asMission(text))).toEqual([]);
});

test('the team of the manual fetches', async () => {
  const folder = folderWith({ 'fetch.yaml': blocksOf('docs/teams.md', 'yaml')[0] });
  expect(await marsupialJson(['run', 'fetch.yaml'], folder)).toMatchObject({ status: 'success', seconds: 0 });
});

test('the machine of the manual takes its orders, and drives', async () => {
  const folder = folderWith({
    'courier.yaml': blocksOf('docs/machines.md', 'yaml')[0],
    'mission.yaml': `version: 1
use: courier.yaml
world: yard
robots:
  rover: { model: rover, do: { machine: courier, with: { boss: chief } } }
  chief: { do: [wait: 1 s, { send: go, to: rover }, receive: arrived] }
`,
  });
  const { status, transitions } = await marsupialJson(['run', 'mission.yaml'], folder);
  expect([status, ...transitions.map(({ state }) => state)]).toEqual(['success', 'waiting', 'driving', 'arrived']);
});

describe('the TypeScript of the manual', () => {
  const skills = Object.fromEntries(blocksOf('docs/skills.md', 'ts').map((text, index) => [`skill${index}.ts`, text]));
  const [program, built] = blocksOf('docs/library.md', 'ts');
  const folder = folderWith({
    ...skills,
    'program.mjs': program,
    'program.ts': program,
    'built.ts': built,
    'template.ts': readFileSync(join(checkout, 'template/skills.ts')),
    'tutorial.ts': readFileSync(join(checkout, 'docs/tutorial/skills.ts')),
    'tsconfig.json': readFileSync(join(checkout, 'template/tsconfig.json')),
    'package.json': '{ "type": "module" }',
    'node_modules/.keep': '',
    'mission.yaml': `${IN_THE_YARD}use: [${Object.keys(skills)}]
services: [mileage]
filters: [stop-while-pressed]
do:
  - { polygon: 3, every-other: true, repeat: 2 }
  - { creep-to-wall: 30 cm/s, into: far }
  - condition: far > 3 m and abs(trip.distance - far) < 5 cm
`,
  });
  symlinkSync(checkout, join(folder, 'node_modules/marsupial-robotics'));
  symlinkSync(join(checkout, 'node_modules/rxjs'), join(folder, 'node_modules/rxjs'));

  test('compiles', async () => {
    expect(await execute(join(checkout, 'node_modules/.bin/tsc'), [], folder)).toMatchObject({ code: 0, stdout: '' });
  });

  test.each(['mission.yaml', 'built.ts'])('runs in %s', async (file) => {
    expect(await marsupialJson(['run', file], folder)).toMatchObject({ code: 0, status: 'success' });
  });

  test('runs as a program', async () => {
    expect((await execute(process.execPath, ['program.mjs'], folder)).stdout).toMatch(/scout docked\n.*success/s);
  });
});
