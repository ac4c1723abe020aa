import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { loadTree } from '../../../trees/index.ts';
import { file, load, problemsIn, subtree } from './xml.ts';

test('every mistake is reported in one pass, with its line, column and a likely fix', () => {
  const xml = `<root BTCPP_format="4" main_tree_to_execute="Mian">
<BehaviorTree ID="Main">
  <Sequense>
    <Repeat num_cycle="3"><AlwaysSuccess/></Repeat>
    <Sleep msec="soon" _skipif="1"/>
    <Inverter/>
    <Timeout><AlwaysSuccess ID="x"/></Timeout>
    <Parallel success_count="3"><SubTree ID="Mainn"/></Parallel>
    <LoopInt queue="1;2" value="item"><Action/></LoopInt>
    <Switch2 variable="{mode"><AlwaysSuccess/></Switch2>
    AlwaysSuccess/>
  </Sequense>
</BehaviorTree>
<Behaviortree/>
</root>`;
  expect(problemsIn(xml)).toEqual([
    '1:24 error: There is no tree "Mian". Did you mean "Main"?',
    '3:3 error: Unknown node "Sequense". Did you mean "Sequence"?',
    '4:13 error: Repeat has no port "num_cycle". Did you mean "num_cycles"?',
    '5:12 error: Bad "msec" for Sleep. Expected a number, not "soon".',
    '5:24 warning: "_skipif" has no effect. Did you mean "_skipIf"?',
    '6:5 error: Inverter takes 1 child, not 0. Add what is missing.',
    '7:5 error: Timeout needs the input "msec". A time in milliseconds.',
    '7:29 error: <AlwaysSuccess> takes no ID. For a label, write name="...".',
    '8:15 error: success_count is 3, but Parallel has only 1 child. Lower it.',
    '8:33 error: There is no tree "Mainn". Did you mean "Main"?',
    '9:26 error: "value" is an output, so it needs a key. Write "{item}".',
    '9:39 error: <Action> does not say which node it is. Add ID="...".',
    '10:5 error: Switch2 takes 3 children, not 1. Add what is missing.',
    '10:14 warning: "{mode" is taken as text. For a key, write both braces.',
    '11:5 warning: Text inside <Sequense> has no effect. Remove it, or make it a comment.',
    '14:1 warning: <Behaviortree> has no effect here. Did you mean "BehaviorTree"?',
  ]);
});

test.each([
  ['<root>\n <!-- 🤖🤖 -->\n <A n="🤖"><B></A></root>', /^3:15 error: Missing end tag for element B\. Close it/],
  ['<root a=“1”/>', /^1:9 error: .*straight quotes/],
  ['<root a="1" a="2"/>', /Duplicate attribute: a\. Remove one/],
  ['<root>\n<!-- oops</root>', /^2:1 error: The comment never ends/],
  ['', /^1:1 error: .*Start the file with <root/],
  ['<launch/>', /outermost element is <launch>/],
  ['<root/>', /holds no tree/],
  [file('<AlwaysSuccess/>', '', 'btcpp_format="4"'), /^1:7 warning: .*Did you mean "BTCPP_format"/],
  [file('<PersistentSequence current_child_idx="0"><AlwaysSuccess/></PersistentSequence>'), /in an entry/],
  [file('<AlwaysSuccess/><AlwaysSuccess/>'), /exactly one node, not 2\. Group them/],
  [file('<SubTree ID="T" _autoremap="ture"/>', subtree('T', '<AlwaysSuccess/>')), /Bad "_autoremap"/],
  [file('<AlwaysSuccess/>', subtree('Main', '<AlwaysFailure/>')), /warning: This replaces the tree "Main"/],
  [file('<SequenceStar><AlwaysSuccess/></SequenceStar>'), /warning: SequenceStar belongs to version 3/],
  [file('<Sleep msec="0,5"/>'), /Bad "msec"/],
  [file('<ForceSuccess result="failure"><AlwaysSuccess/></ForceSuccess>'), /has no port "result"/],
  [file('<AlwaysSuccess constructor="x"/>'), /has no port "constructor"/],
])('%j gets one message that names the cause', (xml, message) => {
  expect(problemsIn(xml)).toEqual([expect.stringMatching(message)]);
});

test('what the project would supply is a warning when lenient, once for each type, and a model checks its ports', () => {
  const model = '<TreeNodesModel><Action ID="Fly"><input_port name="height"/></Action></TreeNodesModel>';
  expect(problemsIn(file('<Sequence><Fly/><Fly hieght="2"/></Sequence>', model), { lenient: true })).toEqual([
    expect.stringMatching(/warning: Unknown node "Fly"/),
    expect.stringMatching(/warning: The model of Fly has no port "hieght". Did you mean "height"/),
  ]);
});

test('XML as lax as BehaviorTree.CPP takes loads, and bare and escaped signs mean the same', () => {
  const xml = `\uFEFF\r\n<!-- a -- b <c " -->\r\n<?xml version="1.0"?>\r\n<root xmlns:xsi="x" BTCPP_format="4">
    <BehaviorTree ID="Tür"><Script _description="R&D" code="a := 1 < 2 && 2 &lt; 3 &amp;&amp;\r\n 2>1;&#10;b := 'x &c; <!-- y'"/></BehaviorTree>
    <TreeNodesModel><Action ID="A"><input_port name="p">It's this & that</input_port></Action></TreeNodesModel></root>`;
  expect(problemsIn(xml)).toEqual([]);
  const lax = loadTree(xml);
  lax.tick();
  expect([lax.blackboard.get('a'), lax.blackboard.get('b')]).toEqual([1, 'x &c; <!-- y']);
});

test('a damaged file gets problems and never an exception', () => {
  const lines = readFileSync(new URL('../../fixtures/conformance/btcpp.jsonl', import.meta.url), 'utf8').split('\n');
  const insert = fc.constantFrom(
    '',
    '<',
    '>',
    '"',
    "'",
    '&',
    '/',
    '=',
    '<!--',
    '<?',
    '<![CDATA[',
    '{',
    ' ',
    '🤖',
    '\u0001',
    ' ID="Main"',
  );
  fc.assert(
    fc.property(fc.nat(299), fc.nat(), fc.nat(12), insert, (index, position, cut, text) => {
      const { xml } = JSON.parse(lines[index]);
      const at = position % xml.length;
      for (const problem of problemsIn(xml.slice(0, at) + text + xml.slice(at + cut), { lenient: true }))
        expect(problem).toMatch(/^1:\d+ (error|warning): .*[.?]$/);
    }),
    { numRuns: 500 },
  );
});

describe('input past a limit is refused', () => {
  const many = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');
  const chain = (count, width) =>
    file(
      '<SubTree ID="T0"/>',
      many(count, (n) =>
        subtree(
          `T${n}`,
          `<Sequence>${(n + 1 < count ? `<SubTree ID="T${n + 1}"/>` : '<AlwaysSuccess/>').repeat(width)}</Sequence>`,
        ),
      ),
    );
  const entities = many(9, (n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`);

  test.each([
    [
      'an entity bomb',
      () => `<!DOCTYPE root [<!ENTITY e0 "x">${entities}]>${file('<A a="&e9;"/>')}`,
      /may not declare entities/,
    ],
    [
      '50,000 nested nodes',
      () => file(`${'<Inverter>'.repeat(5e4)}<A/>${'</Inverter>'.repeat(5e4)}`),
      /nests more than 256/,
    ],
    [
      'a subtree that uses itself',
      () => file('<SubTree ID="T"/>', subtree('T', '<SubTree ID="Main"/>')),
      /Main -> T -> Main/,
    ],
    ['a subtree explosion', () => chain(40, 10), /over 200000 nodes/],
    ['a long chain of subtrees', () => chain(1000, 1), /nests more than 500/],
    ['50,000 subtrees', () => chain(5e4, 1), /at most 5000 trees/],
    ['a script of 50,000 brackets', () => file(`<Script code="${'('.repeat(5e4)}"/>`), /nests more than 100/],
  ])('%s', (_, make, message) => expect(problemsIn(make())).toEqual([expect.stringMatching(message)]));

  test('and input at the limit runs', () => {
    expect(load(`${'<Inverter>'.repeat(255)}<AlwaysFailure/>${'</Inverter>'.repeat(255)}`).tick()).toBe('success');
    expect(load(`<ScriptCondition code="${'1+'.repeat(5e4)}1 == 50001"/>`).tick()).toBe('success');
  });
});

describe('includes', () => {
  const folder = mkdtempSync(join(tmpdir(), 'btcpp-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const save = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  };
  const source = { file: join(folder, 'main.xml') };
  const using = (includes) => file('<SubTree ID="T"/>', includes);

  test('start at the including file, may repeat, and may be saved on Windows', () => {
    save('parts/a.xml', `<root><include path="b.xml"/>${subtree('T', '<SubTree ID="Ü"/>')}</root>`);
    save('parts/b.xml', Buffer.from(`\uFEFF<root>\r\n${subtree('Ü', '<AlwaysFailure/>')}</root>`, 'utf16le'));
    const xml = using('<include path="parts\\a.xml"/><include path="./parts/b.xml"/>');
    expect([problemsIn(xml, source), load(xml, source).tick()]).toEqual([[], 'failure']);
  });

  test('report a mistake in the file that has it, and a missing file where it is named', () => {
    save('bad.xml', `<root>\n${subtree('T', '<Sleep/>')}</root>`);
    expect(() => load(using('<include path="bad.xml"/>'), source)).toThrow(/bad.xml:2:22: error: Sleep needs/);
    expect(() => load(using('\n<include path="gone.xml"/>'), source)).toThrow(
      /main.xml:2:1: error: Cannot read .*gone.xml/,
    );
  });

  test('may not form a cycle, even through a link', () => {
    save('one.xml', `<root><include path="two.xml"/>${subtree('T', '<AlwaysSuccess/>')}</root>`);
    save('two.xml', '<root><include path="link/one.xml"/></root>');
    symlinkSync(folder, join(folder, 'link'));
    expect(problemsIn(using('<include path="one.xml"/>'), source)).toEqual([
      expect.stringMatching(/error: The files include each other: one.xml -> two.xml -> one.xml/),
    ]);
  });

  test('find a ROS package on AMENT_PREFIX_PATH', () => {
    save('install/share/pkg/t.xml', `<root>${subtree('T', '<AlwaysSuccess/>')}</root>`);
    const xml = using('<include ros_pkg="pkg" path="t.xml"/>');
    expect(() => load(xml)).toThrow(/"pkg" is not on AMENT_PREFIX_PATH/);
    const { env } = process;
    process.env = { ...env, AMENT_PREFIX_PATH: `${folder}:${join(folder, 'install')}` };
    const problems = problemsIn(xml);
    process.env = env;
    expect(problems).toEqual([]);
  });
});
