import { InputError, loadTree } from '../../../trees/index.ts';

const load = (json: object, options = {}) => loadTree(JSON.stringify(json), options);

function scripted(letters: string) {
  const leaf = () =>
    ({ S: 'success', F: 'failure', R: 'running' })[letters[Math.min(leaf.ticks++, letters.length - 1)]];
  leaf.ticks = 0;
  return leaf;
}

function problemsIn(text: string): string[] {
  try {
    loadTree(text, { format: 'behaviortree', file: 'dog.json', actions: { bark: () => true } });
  } catch (error) {
    if (error instanceof InputError)
      return error.problems.map(({ line, column, message }) => `${line}:${column} ${message}`);
    throw error;
  }
  return [];
}

test.each([
  [{ type: 'invert' }, 'RRS', ['running', 'running', 'failure']],
  [{ type: 'succeed' }, 'RF', ['running', 'success']],
  [{ type: 'cooldown' }, 'RS', ['running', 'success', 'failure']],
  [{ type: 'loop', loop: 2 }, 'RSRS', ['running', 'running', 'success']],
  [{ type: 'loop' }, 'SSRSF', ['running', 'failure']],
])('%j waits for a branch that is running', (decorator, script, statuses) => {
  const tree = load(
    { ...decorator, node: { type: 'sequence', nodes: [{ type: 'a' }] } },
    { actions: { a: scripted(script) } },
  );
  expect(statuses.map(() => tree.tick())).toEqual(statuses);
});

test('an endless loop of a task that always succeeds gives way', () => {
  const a = scripted('S');
  expect(load({ type: 'loop', node: { type: 'a' } }, { actions: { a } }).tick()).toBe('running');
  expect(a.ticks).toBe(1000);
});

test('random repeats with its seed, and differs with another', () => {
  const json = {
    type: 'random',
    nodes: [
      { type: 'sequence', nodes: [] },
      { type: 'selector', nodes: [] },
    ],
  };
  const draws = (seed: number) => {
    const tree = load(json, { seed });
    return Array.from({ length: 20 }, () => tree.tick());
  };
  expect(draws(5)).toEqual(draws(5));
  expect(draws(5)).not.toEqual(draws(6));
});

test('a tree that is saved midway carries on in another', () => {
  const json = { type: 'loop', loop: 3, node: { type: 'a' } };
  const first = load(json, { actions: { a: scripted('SSR') } });
  first.tick();
  const a = scripted('S');
  const second = load(json, { actions: { a } });
  second.restore(first.save());
  expect([second.tick(), a.ticks]).toEqual(['success', 1]);
});

test("a leaf's other keys are its inputs", () => {
  const heard: unknown[] = [];
  load({ type: 'say', text: 'costs $5' }, { actions: { say: (node) => void heard.push(node.input('text')) } }).tick();
  expect(heard).toEqual(['costs $5']);
});

test('tabs, CRLF, a byte order mark and letter case change nothing', () => {
  const text = JSON.stringify({ Type: 'Invert', node: { type: 'BARK' } }, null, '\t').replaceAll('\n', '\r\n');
  expect(loadTree(`\ufeff${text}`, { format: 'behaviortree', actions: { bark: () => true } }).tick()).toBe('failure');
});

test('every mistake is reported at once, with its place and a fix', () => {
  const text = `{ "type": "selecter", "nodes": [
  { "type": "brak" },
  { "type": "invert" },
  { "type": "random", "nodes": [] },
  { "type": "cooldown", "cooldown": "3 m", "node": { "type": "bark" } },
  { "type": "loop", "loops": 2, "loop": -1, "node": { "type": "bark" } },
  { "type": "bark", "node": { "type": "task" } },
  "bark"
] }`;
  expect(problemsIn(text)).toEqual(
    [
      '1:11 Unknown type "selecter". Did you mean "selector"?',
      '2:13 Unknown type "brak". Did you mean "bark"?',
      '3:13 invert takes one child',
      '4:23 random has nothing to run',
      '5:37 Bad "cooldown". "3 m" is a length',
      '6:21 loop ignores the key "loops". Did you mean "loop"?',
      '6:41 Bad "loop"',
      '7:21 bark is a leaf',
      '7:39 A "task" has no code in JSON',
      '8:3 A node needs a "type". Write it as { "type": "bark" }',
    ].map((start) => expect.stringContaining(start)),
  );
});

test.each([
  ['', 'needs a "type"'],
  ['// My dog.\n{\n"type": "bark"\n}', '1:1 "//" is neither YAML nor JSON'],
  ['[1]', 'needs a "type"'],
  ['{ "type": {} }', 'Expected the name of a type'],
  ['{ "type": "constructor" }', 'Unknown type'],
  ['{ "type": "sequence", "nodes": [', 'not valid'],
  ['{"type":"invert","node":'.repeat(50_000), 'levels deep'],
])('bad text %# is refused with its cause', (text, cause) => {
  expect(problemsIn(text)).toEqual([expect.stringContaining(cause)]);
});
