import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { length } from '../../core/values/quantities.ts';
import { defineNode, loadTree } from '../../trees/index.ts';
import { TreeError } from '../../trees/node.ts';
import { mission, mistakes, ticks, tree } from './mission.ts';

const measure = defineSkill({
  name: 'measure',
  summary: '',
  inputs: { beyond: length },
  outputs: { range: length, isClear: z.boolean() },
  run: ({ inputs }) => ({ range: inputs.beyond + 1, isClear: true }),
});
const uses = [measure];

test('set works out all of its values before it writes any', async () => {
  expect((await mission('[set: { a: 1, b: 2 }, set: { a: $b, b: $a }, say: $a $b]')).said).toEqual(['0: 2 1']);
});

test("a skill's outputs go into keys, in SI units", async () => {
  const text = '[{ measure: 50 cm, into: r }, { measure: $r, into: { range: s, isClear: ok } }, say: $r $s $ok]';
  expect((await mission(text, { uses })).said).toEqual(['0: 1.5 2.5 true']);
});

test('a wrong value fails its node at run time, by the name of the port', async () => {
  const { reason } = await mission('[set: { r: 3 s }, measure: $r]', { uses });
  expect(reason).toMatch(/sequence\/measure: bad input "beyond". "3 s" is a duration/);
});

test.each([
  ['measure: 3 s', /^1:10 Bad "beyond" for measure. "3 s" is a duration/],
  ['measure: $(2 m / 1 s)', /is a speed. Write a length/],
  ['measure', /measure needs the input "beyond"/],
  ['measure: { beyon: 1 m }', /Unknown input "beyon". Did you mean "beyond"\?/],
  ['{ measure: 1 m, into: { rang: r } }', /Unknown output "rang". Did you mean "range"\?/],
  ['{ skill: measure, beyond: 1 m }', /It is an input: put it under "with"/],
  ['{ wait: 1 s, say: hi }', /are two nodes/],
  ['{ wait: 1 s, as: x }', /"as" goes with "for-each"/],
  ['{ wait: 1 s, retry: 0 }', /whole number from 1 up/],
  ['{ wait: 1 s, timeout: }', /timeout needs the input/],
  ['{ wait: 1 s, finally: }', /Expected a node, but it is blank/],
  ['sequence: []', /has nothing to run/],
  ['{ if: a, else: succeed }', /has no "then"/],
  ['condition: battery.level = 1', /^1:26 .*Write "==" to compare/],
  ['condition: pose.x', /neither true nor false/],
  ['- wait:1 s', /Put a space after the colon/],
  ['', /Expected a node, but it is blank/],
])('the mistake in "%s" is named', (text, message) => expect(mistakes(text, uses)).toMatch(message));

test('keys may be written in any letter case, with hyphens or underscores', async () => {
  const { said } = await mission('Reactive_Sequence: [{ SAY: hi, Delay: 2S, runOnce: Yes }]');
  expect(said).toEqual(['2: hi']);
});

describe('subtrees', () => {
  const file = (subtrees, main) => `{ version: 1, params: { pace: 3 }, subtrees: { ${subtrees} }, do: ${main} }`;

  test('have keys of their own, and exchange only params and outputs', async () => {
    const double = 'double: { params: { n: , by: 2 }, outputs: [r], do: [set: { x: 0, r: $(n * by + pace) }] }';
    const main = '[set: { x: 5 }, { double: $x, into: y }, { double: { n: 1, by: 10 }, into: z }, say: $x $y $z]';
    expect((await mission(file(double, main))).said).toEqual(['0: 5 13 13']);
    const { reason } = await mission(file('peek: { say: $x }', '[set: { x: 5 }, peek]'));
    expect(reason).toMatch(/nothing has been written to "x"/);
  });

  test('start blank each time', async () => {
    const { said } = await mission(file('job: [say: $(defined(x)), set: { x: 1 }]', '{ do: job, repeat: 2 }'));
    expect(said).toEqual(['0: false', '0: false']);
  });

  test('can test for a part of an argument that is left out', async () => {
    const go = `go: { params: [to], say: "$(defined(to.heading) ? to.heading : 'any')" }`;
    const { said } = await mission(file(go, '[go: { to: { x: 1 } }, go: { to: { heading: 2 } }]'));
    expect(said).toEqual(['0: any', '0: 2']);
  });

  test('are checked with the arguments of each use', () => {
    const nap = 'nap: { params: [time], wait: $time }';
    expect(mistakes(file(nap, '[nap: 1 s, nap: 1 m]'))).toMatch(/"1 m" is a length/);
    expect(mistakes(file(nap, 'nap'))).toMatch(/nap needs the input "time"/);
  });

  test('cannot use themselves, nor multiply past the limit', () => {
    expect(mistakes(file('a: [b], b: [a]', 'a'))).toMatch(/uses itself: a -> b -> a/);
    const doubling = Array.from({ length: 40 }, (_, n) => `s${n}: [s${n + 1}, s${n + 1}]`);
    expect(mistakes(file(`${doubling}, s40: succeed`, 's0'))).toMatch(/over 200000 nodes/);
  });
});

describe('messages', () => {
  const withPeer = (text) => ({ robots: ['rover', 'peer'], before: (bench) => bench.start(tree(text), {}, 'peer') });

  test('carry data, and are kept in order for a tree that is busy', async () => {
    const peer = withPeer('{ for-each: [1, 2], send: box, to: rover, data: { n: $item } }');
    const text = '[wait: 3 s, { repeat: 2, do: [{ receive: box, into: { data: d, from: f } }, say: $d.n $f] }]';
    expect((await mission(text, peer)).said).toEqual(['3: 1 peer', '3: 2 peer']);
  });

  test('are passed over if they are too old, or from someone else', async () => {
    const peer = withPeer('[{ send: go, to: rover }, { send: go, to: rover, delay: 8 s }]');
    expect((await mission('[wait: 3 s, { receive: go, max-age: 1 s }]', peer)).at).toBe(8);
    expect((await mission('{ receive: go, from: operator, timeout: 20 s }', peer)).reason).toMatch(/timed out/);
  });

  test('to nobody end the tree with a likely name', async () => {
    expect((await mission('{ send: go, to: pear }', withPeer('succeed'))).reason).toMatch(/Did you mean "peer"\?/);
  });
});

describe("a user's own node", () => {
  const node = (name, more) => defineNode({ name, summary: '', ...more });

  test('can be a leaf with ports and memory, which starts afresh after each result', () => {
    const count = node('count', {
      inputs: { to: z.int().default(2) },
      outputs: { seen: z.array(z.int()) },
      memory: [],
      tick(self) {
        self.memory.push(self.memory.length);
        self.output('seen', self.memory);
        return self.memory.length < self.input('to') ? 'running' : 'success';
      },
    });
    const loaded = loadTree('{ count: , into: seen }', { nodes: [count] });
    const answers = [1, 2, 3].map(() => [loaded.tick(), loaded.blackboard.get('seen')]);
    expect(answers).toEqual([
      ['running', [0]],
      ['success', [0, 1]],
      ['running', [0]],
    ]);
  });

  test('can be a decorator, as a key on any node, or a control node', () => {
    const unless = node('unless', {
      kind: 'decorator',
      inputs: { test: z.boolean() },
      tick: (self) => (self.input('test') ? 'skipped' : self.child.tick()),
    });
    const last = node('last', { kind: 'control', tick: ({ children }) => children.at(-1).tick() });
    const text = '[{ do: a, unless: $(time > 0) }, last: [a, b]]';
    expect(ticks(text, { a: 'S', b: 'S' }, 2, { nodes: [unless, last] })).toEqual(['a b: S', 'b: S']);
  });

  test('that throws ends the tree past any fallback, and the wheels stop', async () => {
    const bang = node('bang', { tick: () => JSON.parse('{') });
    const run = await mission('fallback: [parallel: [drive, { do: bang, delay: 1 s }], succeed]', { uses: [bang] });
    expect(run).toMatchObject({ reason: expect.stringMatching(/parallel\/bang: .*JSON/), paces: ['0: 1', '1: stop'] });
  });

  test('that throws as it is halted keeps nothing else from halting', async () => {
    const sticky = node('sticky', { tick: () => 'running', halt: () => JSON.parse('{') });
    const run = await mission('{ parallel: [sticky, drive], timeout: 1 s }', { uses: [sticky] });
    expect(run).toMatchObject({ paces: ['0: 1', '1: stop'], warnings: [expect.stringMatching(/clean-up threw/)] });
  });

  test('must answer a status', () => {
    const loaded = loadTree('vague', { nodes: [node('vague', { tick: () => 'SUCCESS' })] });
    expect(() => loaded.tick()).toThrow(TreeError);
    expect(() => loaded.tick()).toThrow(/vague: tick must return success, .* not "SUCCESS"/);
  });
});
