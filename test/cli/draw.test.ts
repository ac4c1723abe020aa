import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import { folderWith, marsupial } from '../support/project.ts';

const ODD = '<script>"a" & b; %%{end}%%';
const folder = folderWith({
  'odd.yaml': `- { wait: 1 s, name: '${ODD}' }\n- { wait: 2 s, name: "bell\\a" }\n`,
  'tree.xml': '<root BTCPP_format="4"><BehaviorTree ID="T"><Fallback><Open/><Smash/></Fallback></BehaviorTree></root>',
  'tree.json': JSON.stringify({ type: 'selector', nodes: [{ type: 'Open' }, { type: 'Smash' }] }),
  'lamp.yaml': `id: lamp
initial: dark
on: { reset: .dark }
states:
  dark: { on: { press: lit }, invoke: { src: not-defined-here } }
  lit: { initial: dim, states: { dim: { after: { 2000: bright } }, bright: { on: { blow: '#lamp.broken' } } } }
  broken: { type: final }`,
  'bad.yaml': 'id: bad\ninitial: a\nstates: { a: { on: { go: nowhere } } }',
});
const draw = (...args) => marsupial(['draw', ...args], folder);

const elementsOf = (element) => [element, ...(element.children ?? []).flatMap(elementsOf)];
const namesIn = (svg) =>
  elementsOf(parseXml(svg)).flatMap(({ attributes, text }) => (attributes?.class === 'name' ? text : []));

function statesIn(svg) {
  const groups = elementsOf(parseXml(svg)).filter(({ attributes }) => attributes?.['data-state']);
  return groups.map(({ attributes, children }) => {
    const [x, y] = attributes.transform.match(/[\d.]+/g).map(Number);
    const { width, height } = children.find(({ name }) => name === 'rect').attributes;
    return { id: attributes['data-state'], x, y, right: x + Number(width), bottom: y + Number(height) };
  });
}

test('a shipped mission is one picture that needs no other file, with its robots and their machines', async () => {
  expect(await draw('dock', '--out', 'dock.SVG')).toEqual({ code: 0, stdout: '', stderr: '' });
  const svg = readFileSync(join(folder, 'dock.SVG'), 'utf8');
  expect(namesIn(svg)).toEqual(expect.arrayContaining(['docking-mother', 'docking-child', 'aligning', 'creeping']));
  expect(svg).not.toMatch(/href|url\(|var\(|NaN/);
});

test('a state lies inside its parent, and overlaps no other', async () => {
  const states = statesIn((await draw('lamp.yaml')).stdout);
  expect(states.map(({ id }) => id)).toEqual(['dark', 'lit', 'lit.dim', 'lit.bright', 'broken']);
  for (const [index, a] of states.entries()) {
    for (const b of states.slice(index + 1)) {
      const isInside = b.x > a.x && b.y > a.y && b.right < a.right && b.bottom < a.bottom;
      const isApart = b.x > a.right || a.x > b.right || b.y > a.bottom || a.y > b.bottom;
      expect([a.id, b.id, b.id.startsWith(`${a.id}.`) ? isInside : isApart]).toEqual([a.id, b.id, true]);
    }
  }
});

test('a lone machine is a Mermaid state diagram', async () => {
  await draw('lamp.yaml', '--out', 'lamp.mmd');
  expect(readFileSync(join(folder, 'lamp.mmd'), 'utf8')).toBe(`stateDiagram-v2
  state "dark<br>do not-defined-here" as s1
  [*] --> s1
  state "lit" as s2
  state s2 {
    state "dim" as s3
    [*] --> s3
    state "bright" as s4
  }
  state "broken" as s5
  s5 --> [*]
  state "any state" as s0
  s0 --> s1 : reset
  s1 --> s2 : press
  s3 --> s4 : after 2 s
  s4 --> s5 : blow
`);
});

test.each(['tree.xml', 'tree.json'])('%s is drawn although its leaves are not defined', async (file) => {
  const { stdout } = await draw(file, '--format', 'Mermaid');
  expect(stdout).toMatch(
    /^flowchart TB\n {2}p0n1\[".*"\]\n {2}p0n1 --> p0n2\("Open"\)\n {2}p0n1 --> p0n3\("Smash"\)\n$/,
  );
});

test('names stay text in both formats', async () => {
  expect(namesIn((await draw('odd.yaml')).stdout)).toEqual(['sequence', ODD, 'bell\uFFFD']);
  const [, label] = /p0n2\("(.*?)<br>/.exec((await draw('odd.yaml', '--format', 'mermaid')).stdout);
  expect(label.replace(/#\d+;/g, '')).toMatch(/^[a-z ]+$/);
  expect(label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code))).toBe(ODD);
});

test.each([
  [['bad.yaml'], /^bad.yaml:3:\d+: error: .*nowhere/],
  [['dok'], /Did you mean "dock"/],
  [['lamp.yaml', '--out', 'lamp.png'], /End it in .svg or .mmd/],
  [['tree.xml', '--out', 'no/such/folder.svg'], /cannot be written/],
])('%j is refused with a reason', async (args, message) => {
  expect(await draw(...args)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});
