import { checkFile } from '../../language/check-file.ts';
import { IN_THE_YARD, missionOf, problemsOf } from '../support/missions.ts';
import { checkout, folderWith, marsupialJson } from '../support/project.ts';

const problemsOfNode = (node, more = '') => problemsOf(`${IN_THE_YARD}do: ${node}\n${more}`);

test.each([
  ['wait 5 s', 'Put a colon after its name: "wait: 5 s".'],
  ['{ selector: [succeed] }', 'Did you mean "fallback"?'],
  ['{ sleep: 1 s }', 'Did you mean "wait"?'],
  ['{ while: true, do: succeed }', 'Write "guard" beside the node'],
  ['{ repeat: { times: 3, do: succeed } }', 'Put "do" beside "repeat", not under it.'],
  ['{ drive: , distance: 1 m }', 'It is an input: indent it under "drive".'],
  ['{ skill: drive, distance: 1 m }', 'It is an input: put it under "with".'],
  ['""', '4:5 error: Expected a node'],
  ['{ skill: "" }', '4:14 error: Unknown skill ""'],
  ['{ "": 1 }', '4:7 error: Unknown node ""'],
  ['{ wait-until: battery < 20 % }', '4:19 error: "battery" is a whole sample. Name a field, such as "battery.level".'],
  ['{ wait-until: not battery }', '"battery" is a whole sample'],
  ['{ wait-until: battery }', '"battery" is a whole sample'],
  ['{ wait-until: battery == true }', '"battery" is a whole sample'],
  ['{ wait-until: battery.level < 20 }', '4:19 warning: A bare 20 is 2000 %. Did you mean "20 %"?'],
  ['{ wait-until: 90 <= pose.heading }', 'warning: A bare 90 is in radians. Did you mean "90 deg"?'],
])('%s gets its likely fix', async (node, fix) => {
  expect(await problemsOfNode(node)).toContainEqual(expect.stringContaining(fix));
});

test.each([
  '{ wait-until: battery.level < 0.2 and pose.x > 20 }',
  '{ wait-until: "distance(pose, places.gate) < 1 m and defined(battery)" }',
  '[set: { battery: 3 }, condition: battery < 20]',
])('%s is no slip', async (node) => {
  expect(await problemsOfNode(node)).toEqual([]);
});

test('a misspelt param is pointed to the right one, and a bare percentage is doubted through a param', async () => {
  expect(await problemsOfNode('[log: $lap, condition: battery.level > low]', 'params: { laps: 1, low: 15 }')).toEqual([
    expect.stringContaining('Did you mean "laps"?'),
    expect.stringContaining('Did you mean "15 %"?'),
  ]);
});

test('a bare percentage in --set is doubted', async () => {
  const mission = await missionOf('version: 1\nparams: { low: 15 % }\ndo: succeed\n');
  expect(mission.plan({ set: { low: '20' } }).warnings).toMatchObject([{ message: expect.stringContaining('"20 %"') }]);
  expect(mission.plan({ set: { low: '0.2' } }).warnings).toEqual([]);
});

test("a subtree's misspelt key is one mistake", async () => {
  expect(await problemsOfNode('{ say: hi }', 'subtrees: { say: { parms: [word], do: { log: $word } } }')).toEqual([
    'mission.yaml:5:20 error: Unknown key "parms". Did you mean "params"?',
  ]);
});

test('a range with an unknown end is one mistake', async () => {
  expect(await problemsOfNode('succeed', 'params: { a: { between: [$b, 2] } }')).toEqual([
    expect.stringContaining('Unknown param "b"'),
  ]);
});

test.each([
  ['{ on: { go: { target: { toString: 1 } } } }', 'Expected a name'],
  ['{ type: [final] }', 'Expected a name'],
  ['{ id: { toString: 1 } }', 'Expected a name'],
  ['{ entry: { type: {} } }', 'Expected a name'],
  ['{ entry: { params: {} } }', 'Add "type"'],
  ['{ on: { go: { guard: {} } } }', 'Add "type"'],
])('the state %s is one mistake', async (state, fix) => {
  expect(await problemsOf(`id: m\ninitial: a\nstates:\n  a: ${state}\n`)).toEqual([
    expect.stringMatching(new RegExp(`:4:\\d+ error: .*${fix}`)),
  ]);
});

test('a version that is a mapping is refused at its place', async () => {
  expect(await problemsOf('version: { toString: 1 }\ndo: succeed\n')).toEqual([expect.stringMatching(/1:10 error/)]);
});

test('a world or a model can be checked on its own, from its folder', async () => {
  const files = ['campus.yaml', 'rover.yaml'];
  expect(await marsupialJson(['check', ...files], `${checkout}/docs/guide/tutorial`)).toMatchObject({ problems: [] });
  const folder = folderWith({ 'site.yaml': 'version: 1\nlink: { los: 2 % }\n' });
  expect(await checkFile(`${folder}/site.yaml`)).toMatchObject([{ line: 2, column: 9 }]);
});

test.each([
  ['id: m\ninitial: a\nstates: { a: { invoke: { src: "" } } }\n', /3:\d+ \w+: Unknown skill ""/],
  ['version: { toString: 1 }\nplaces: {}\n', /1:10 error: This release reads version 1/],
  ['version: 1\ndevices: { base: { kind: { toString: 1 } } }\n', /2:\d+ error: Bad "kind"/],
])('%j is reported at its place', async (text, pattern) => {
  expect(await problemsOf(text)).toContainEqual(expect.stringMatching(pattern));
});

test('a name that a broken file may define is no error of its own', async () => {
  expect(await problemsOf('version: 1\nuse: door.yaml\ndo: door\n', { 'door.yaml': 'id: door\n\tstates: {}' })).toEqual(
    [
      expect.stringMatching(/^door.yaml:\d:\d+ error: This is not valid YAML/),
      expect.stringMatching(/^mission.yaml:3:5 warning: Unknown node "door"/),
    ],
  );
});
