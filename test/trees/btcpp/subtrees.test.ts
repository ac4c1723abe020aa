import { file, load, problemsIn, subtree, ticks } from './xml.ts';

/** The outer blackboard after a subtree has run a script. */
function after(use, code, { model = '', marker, blackboard = { a: 1 } } = {}) {
  const body = code.startsWith('<') ? code : `<Script code="${code}"/>`;
  const tree = load(file(use, subtree('T', body) + model, marker), { blackboard });
  tree.tick();
  return Object.fromEntries(tree.blackboard.keys().map((key) => [key, tree.blackboard.get(key)]));
}

test('a subtree inherits nothing but its aliases and the global keys', () => {
  expect(after('<SubTree ID="T" x=" {a} "/>', 'x += 1; own := 1; @g := x')).toEqual({ a: 2, g: 2 });
  expect(after('<SubTree ID="T" a="{=}"/>', 'a = 5')).toEqual({ a: 5 });
  expect(() => after('<SubTree ID="T"/>', 'b := a')).toThrow(/T\/Script: .*nothing has been written to "a"/);
});

test('a literal is a local number or text', () => {
  expect(after('<SubTree ID="T" a="2" s="2 m"/>', '@n := a * 2; @t := s')).toEqual({ a: 1, n: 4, t: '2 m' });
});

test('_autoremap reads and creates keys in the parent, except private ones and literals', () => {
  expect(after('<SubTree ID="T" _autoremap="true" c="3"/>', 'b := a + c; _p := 1')).toEqual({ a: 1, b: 4 });
});

test('each use has its own blackboard, which lasts as long as the tree', () => {
  const use = '<SubTree ID="T" n="0"/>';
  const xml = file(`<Sequence>${use}${use}</Sequence>`, subtree('T', '<A _skipIf="(n += 1) != 2"/>'));
  expect(ticks(xml, 3)).toEqual(['skipped', 'A:S A:S success', 'skipped']);
});

test("a model's defaults fill in the ports that are left out, unless keys are remapped", () => {
  const model = (port) => `<TreeNodesModel><SubTree ID="T"><input_port ${port}/></SubTree></TreeNodesModel>`;
  expect(after('<SubTree ID="T"/>', '@v := p', { model: model('name="p" default="7"') })).toEqual({ a: 1, v: 7 });
  expect(after('<SubTree ID="T"/>', 'p = 2', { model: model('name="p" default="{a}"') })).toEqual({ a: 2 });
  const using = (use) => problemsIn(file(use, subtree('T', '<AlwaysSuccess/>') + model('name="p"')));
  expect(using('<SubTree ID="T"/>')).toEqual([expect.stringMatching(/error: T needs the port "p"/)]);
  expect(using('<SubTree ID="T" _autoremap="1"/>')).toEqual([]);
});

describe('in version 3', () => {
  const write = '<SetBlackboard value="new" output_key="{x}"/>';
  const old = (use, body = write) => after(use, body, { marker: '', blackboard: { a: 'old' } });

  test('a bare name is an alias, and __shared_blackboard shares everything', () => {
    expect(old('<SubTree ID="T" x="a"/>')).toEqual({ a: 'new' });
    expect(old('<SubTree ID="T" x="a" __shared_blackboard="true"/>')).toEqual({ a: 'old', x: 'new' });
  });

  test('SubTreePlus takes braces, literals as text, and __autoremap', () => {
    expect(old('<SubTreePlus ID="T" x="{a}"/>')).toEqual({ a: 'new' });
    const copy = '<SetBlackboard value="{n}" output_key="x"/>';
    expect(old('<SubTreePlus ID="T" n="1" __autoremap="1"/>', copy)).toEqual({ a: 'old', x: '1' });
  });

  test('a bare name in a file that shows no version gets a warning', () => {
    const found = (marker) => problemsIn(file('<SubTree ID="T" x="a"/>', subtree('T', '<AlwaysSuccess/>'), marker));
    expect(found('')).toEqual([
      expect.stringMatching(/warning: The file gives no version, so "a" is read .* as a key/),
    ]);
    expect([found('BTCPP_format="3"'), found('BTCPP_format="4"')]).toEqual([[], []]);
  });
});

test('the caller picks among several trees, and a sole tree needs no name', () => {
  const xml = `<root>${subtree('Yes', '<AlwaysSuccess/>')}${subtree('No', '<AlwaysFailure/>')}</root>`;
  expect(load(xml, { tree: 'No' }).tick()).toBe('failure');
  expect(() => load(xml)).toThrow(/does not say which tree to run.*Yes, No/);
  expect(() => load(xml, { tree: 'Yess' })).toThrow(/Did you mean "Yes"/);
  expect(load('<root><BehaviorTree><AlwaysSuccess/></BehaviorTree></root>', { format: undefined }).tick()).toBe(
    'success',
  );
});

test('a subtree that is not there can be stubbed by its name', () => {
  expect(ticks('<SubTree ID="Elsewhere"/>', 1, { Elsewhere: 'F' })).toEqual(['Elsewhere:F failure']);
});
