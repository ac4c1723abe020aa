import { shipped } from '../../language/shipped.ts';
import { folderWith, marsupial, marsupialJson } from '../support/project.ts';

const levels = Array.from(
  { length: 9 },
  (_, level) => `  l${level + 1}: &l${level + 1} [${Array(9).fill(`*l${level}`)}]`,
);
const doubling = Array.from({ length: 40 }, (_, level) => `  s${level + 1}: [s${level}, s${level}]`);
const entities = Array.from({ length: 9 }, (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`);
const xmlTree = (body) => `<root BTCPP_format="4"><BehaviorTree ID="A">${body}</BehaviorTree></root>`;

const folder = folderWith({
  'typo.yaml': 'version: 1\ndo: { wiat: 1 s }\n',
  'dead.yaml': 'version: 1\ndo: [fail, succeed]\n',
  'aliases.yaml': `version: 1\nparams:\n  l0: &l0 [ha]\n${levels.join('\n')}\ndo: succeed\n`,
  'doubling.yaml': `version: 1\nsubtrees:\n  s0: succeed\n${doubling.join('\n')}\ndo: s40\n`,
  'cycle.yaml': 'version: 1\ninclude: other.yaml\ndo: succeed\n',
  'other.yaml': 'version: 1\ninclude: cycle.yaml\n',
  'cycle.xml': '<root BTCPP_format="4"><include path="cycle.xml"/></root>',
  'deep.yaml': `version: 1\ndo: ${'{ sequence: ['.repeat(50_000)}succeed${'] }'.repeat(50_000)}\n`,
  'deep-block.yaml': `version: 1\ndo:\n  ${'- '.repeat(50_000)}succeed\n`,
  'deep.json': `${'{"type":"invert","node":'.repeat(50_000)}{"type":"a"}${'}'.repeat(50_000)}`,
  'deep.xml': xmlTree(`${'<Sequence>'.repeat(50_000)}<A/>${'</Sequence>'.repeat(50_000)}`),
  'entities.xml': `<!DOCTYPE root [<!ENTITY e0 "ha">${entities.join('')}]>${xmlTree('<A name="&e9;"/>')}`,
  'huge.yaml': `version: 1\n${'#'.repeat(9 << 20)}`,
  'binary.yaml': Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13, 1, 2]),
});

test('every shipped file is free of problems', async () => {
  const files = ['mission', 'world', 'model'].flatMap((kind) => [...shipped(kind).values()]);
  expect(await marsupialJson(['check', ...files])).toEqual({ code: 0, ok: true, problems: [] });
});

test('its last line counts the problems, wherever they lie, or else the files', async () => {
  expect((await marsupial(['check', 'typo.yaml', 'dead.yaml'], folder)).stdout).toMatch(/\n1 error and 1 warning\.\n$/);
  expect((await marsupial(['check', 'square'], folder)).stdout).toBe('No problems in 1 file.\n');
});

test('it goes on from one file to the next, and a warning alone is ok', async () => {
  const warning = { file: 'dead.yaml', line: 2, column: 12, severity: 'warning', message: expect.any(String) };
  const error = {
    file: 'typo.yaml',
    line: 2,
    column: 7,
    severity: 'error',
    message: 'Unknown node "wiat". Did you mean "wait"?',
  };
  expect(await marsupialJson(['check', 'typo.yaml', 'dead.yaml'], folder)).toEqual({
    code: 2,
    ok: false,
    problems: [error, warning],
  });
  expect(await marsupialJson(['check', 'dead.yaml'], folder)).toEqual({ code: 0, ok: true, problems: [warning] });
});

test.each([
  ['aliases.yaml', /aliases stand for over/],
  ['doubling.yaml', /over 200000 nodes/],
  ['cycle.yaml', /include each other: cycle.yaml -> other.yaml -> cycle.yaml/],
  ['deep.yaml', /levels deep/],
  ['deep-block.yaml', /levels deep/],
  ['deep.json', /levels deep/],
  ['deep.xml', /levels deep/],
  ['entities.xml', /entit|DOCTYPE/i],
  ['huge.yaml', /8 MiB/],
  ['binary.yaml', /not text|binary/],
])('%s is refused with its cause, and no stack trace', async (file, cause) => {
  const { code, stdout, stderr } = await marsupial(['check', file], folder);
  expect([code, stderr]).toEqual([2, '']);
  expect(stdout).toMatch(/^\w[\w.-]+:\d+:\d+: error: /);
  expect(stdout).toMatch(cause);
});
