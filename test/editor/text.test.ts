import fc from 'fast-check';
import { createMachine } from 'xstate';
import { parse } from 'yaml';
import { completionsAt } from '../../editor/text/completions.ts';
import * as machines from '../../editor/text/machine/edits.ts';
import { outlineMachine } from '../../editor/text/machine/outline.ts';
import { allNodes } from '../../editor/text/outline.ts';
import { pictureOf } from '../../editor/text/picture.ts';
import { marked } from '../../editor/text/problems.ts';
import { editTree } from '../../editor/text/tree-edits.ts';
import { editable, storable } from '../../editor/web/line-ends.ts';
import { loadMission } from '../../language/load-mission.ts';
import { describeMachine } from '../../runtime/describe-machine.ts';
import { startMission } from '../../runtime/start-mission.ts';
import { commented, commentsOf, DRAWN, vocabularies } from './support.ts';

/** Makes an edit whose nodes are given by their types. */
function edited(text, { node, port, target, ...edit }) {
  const { format, trees } = pictureOf(text.startsWith('<') ? 'a.xml' : 'a.yaml', text, vocabularies);
  const indexOf = (type) => allNodes(trees).findIndex((it) => it.type === type);
  const ports = node && format.typeOf(node)?.ports;
  return editTree(format, text, {
    ...{ ...edit, node: indexOf(node), port: ports?.find(({ name }) => name === port) },
    target: target && { where: target[0], node: indexOf(target[1]), label: target[2] },
  }).text;
}

const XML = (...lines) =>
  [
    '<root BTCPP_format="4">',
    '\t<BehaviorTree ID="A">',
    ...lines.map((line) => `\t\t${line}`),
    '\t</BehaviorTree>',
    '</root>',
  ].join('\n');

test.each([
  [
    'do: [wait: 1 s,   log: hi] # so',
    { kind: 'add', type: 'fail', target: ['after', 'wait'] },
    'do: [wait: 1 s, fail,   log: hi] # so',
  ],
  [
    'do:\n- wait: 1 s\n\n# why\n- log: hi # so\n',
    { kind: 'move', node: 'log', target: ['before', 'wait'] },
    'do:\n# why\n- log: hi # so\n- wait: 1 s\n\n',
  ],
  ['do:\n  - wait: 1 s # so\n  - fail\n', { kind: 'delete', node: 'wait' }, 'do:\n  # so\n  - fail\n'],
  ['do: [wait: 1 s]', { kind: 'wrap', node: 'wait', type: 'invert' }, 'do: [{ wait: 1 s, invert: true }]'],
  [
    'do: { wait: 1 s, retry: 2 }',
    { kind: 'wrap', node: 'retry', type: 'invert' },
    'do:\n  do: { wait: 1 s, retry: 2 }\n  invert: true',
  ],
  ['do: [log: hi]', { kind: 'port', node: 'log', port: 'message', value: 'a, b: #c' }, 'do: [log: "a, b: #c"]'],
  ['do:\n  Go_To: gate\n', { kind: 'port', node: 'go-to', port: 'to', value: 'shed' }, 'do:\n  Go_To: shed\n'],
  [
    'do:\n  ask: Go?\n',
    { kind: 'port', node: 'ask', port: 'answer', value: 'word' },
    'do:\n  ask: Go?\n  into: word\n',
  ],
  [
    'do: [{ receive: go, from: scout }]',
    { kind: 'port', node: 'receive', port: 'into.from', value: 'who' },
    'do: [{ receive: go, from: scout, into: { from: who } }]',
  ],
  [
    'do: [move-lift: { lift: upper }]',
    { kind: 'port', node: 'move-lift', port: 'height', value: '1 m' },
    'do: [move-lift: { lift: upper, height: 1 m }]',
  ],
  [
    'do:\n  - &a fail\n  - *a\n',
    { kind: 'wrap', node: '*a', type: 'invert' },
    'do:\n  - &a fail\n  - do: *a\n    invert: true\n',
  ],
  [
    'do: { switch: x, cases: { 1: fail } }',
    { kind: 'add', type: 'wait', target: ['into', 'switch', '-1'] },
    'do: { switch: x, cases: { 1: fail, "-1": wait } }',
  ],
  [
    '{"version": 1, "do": ["fail"]}',
    { kind: 'add', type: 'race', target: ['after', 'fail'] },
    '{"version": 1, "do": ["fail", { "race": null }]}',
  ],
  [
    XML("<Sleep  msec='1'/> <!-- so -->"),
    { kind: 'port', node: 'Sleep', port: 'msec', value: "<'2" },
    XML("<Sleep  msec='&lt;&apos;2'/> <!-- so -->"),
  ],
  [
    XML('<Sleep msec="1"/>'),
    { kind: 'wrap', node: 'Sleep', type: 'Inverter' },
    XML('<Inverter>', '\t<Sleep msec="1"/>', '</Inverter>'),
  ],
])('an edit changes only what it must: %j', (before, edit, after) => {
  expect(edited(before, edit)).toBe(after);
});

test('a part that an alias repeats is refused, since the edit would change that too', () => {
  expect(() => edited('do: [&a { wait: 1 s }, *a]', { kind: 'wrap', node: 'wait', type: 'race' })).toThrow(/as "\*a"/);
});

describe('a branch that becomes a subtree', () => {
  const extracted = (steps, node) => edited(`version: 1\ndo: [${steps}]\n`, { kind: 'extract', node, name: 'part' });

  test.each([
    ['set: { a: 2, b: 3 }, race: [set: { c: $(a * b), own: 1 }], condition: c == 6', 'race', ['a', 'b'], ['c']],
    // A count that only the branch reads.
    [
      'set: { n: 0 }, { repeat: 2, race: [[set: { n: $(n + 1) }, { if: n == 2, then: [set: { two: 1 }] }]] }, condition: two == 1',
      'race',
      ['n'],
      ['n', 'two'],
    ],
    // A key that it does not write this time.
    ['set: { n: 1 }, { if: time > 9, then: [set: { n: 2 }] }, condition: n == 1', 'if', ['n'], ['n']],
    // A key that the tree writes only later.
    ['race: [[set: { n: 1 }, log: $n]], set: { n: 2 }', 'race', undefined, undefined],
    // Two loops that each have their own item.
    ['{ for-each: [], log: $item }, race: [{ for-each: [1], log: $item }]', 'race', undefined, undefined],
  ])('goes on working: %s', async (steps, node, params, outputs) => {
    const after = parse(extracted(steps, node));
    expect([after.subtrees.part.params, after.subtrees.part.outputs]).toEqual([params, outputs]);
    expect((await startMission(await loadMission(after)).done).status).toBe('success');
  });

  test.each([
    ['robots: { a: { count: 2, do: [log: home-$number] } }', ['number']],
    ['subtrees: { trip: { params: { far: 1 }, do: [log: $far] } }', ['far']],
    ['params: [far]\ndo: [log: $far]', ['far']],
    ['params: { far: 1 }\ndo: [log: $far]', undefined],
  ])('is given what only its caller sees: %j', (mission, params) => {
    const { subtrees } = parse(edited(`version: 1\n${mission}\n`, { kind: 'extract', node: 'log', name: 'part' }));
    expect(subtrees.part.params).toEqual(params);
  });

  test.each([
    ['set: { go: 0 }, parallel: [wait-until: go == 1, [wait: 1 s, set: { go: 1 }]]', 'wait-until', /"go" while/],
    ['set: { n: 0 }, { guard: n < 1, race: [[set: { n: 1 }, wait]] }', 'race', /"n" while/],
    ['{ force: success, race: [[set: { n: 1 }, fail]] }, log: $n', 'race', /"n" even if this branch fails/],
  ])('is refused where a copy of a key would not do: %s', (steps, node, why) => {
    expect(() => extracted(steps, node)).toThrow(why);
  });

  test.each([
    ['<root><BehaviorTree ID="A"><Sleep msec="1" _skipIf="x"/></BehaviorTree></root>', '_autoremap'],
    ['<root><BehaviorTree ID="A"><SequenceStar><Sleep/></SequenceStar></BehaviorTree></root>', '__shared_blackboard'],
  ])('shares the blackboard as its version of XML does: %s', (xml, attribute) => {
    expect(edited(xml, { kind: 'extract', node: 'Sleep', name: 'B' })).toContain(
      `<SubTree ID="B" ${attribute}="true"/>`,
    );
  });
});

test('each line keeps its own end, and a new one gets the usual', () => {
  const stored = '\uFEFFa\r\nb\nc\r\nd';
  expect(storable(editable(stored).replace('b', 'B').replace('d', 'new\nd'), stored)).toBe(
    '\uFEFFa\r\nB\nc\r\nnew\r\nd',
  );
});

test.each([
  ['version: 1\nwor|', 'tree', 'world'],
  ['version: 1\nrobots:\n  a:\n    mo|\n    do: fail', 'tree', 'model'],
  ['version: 1\nteam: { lo|', 'tree', 'lostAfter'],
  ['do:\n  - go|', 'tree', 'go-to'],
  ['do: [fail, go|', 'tree', 'go-to'],
  ['do:\n  - go-to: g|', 'tree', 'gate'],
  ['do:\n  - go-to: gate\n    ti|', 'tree', 'timeout'],
  ['do:\n  - go-to: { to: gate, pa| }', 'tree', 'pace'],
  ['do:\n  - go-to: { to: gate, pace: 1 m| }', 'tree', 'm/s'],
  ['do:\n  - { fail: x, timeout: 2 m| }', 'tree', 'min'],
  ['do:\n  - { fail: x, force: s| }', 'tree', 'success'],
  ['params: { laps: 1 }\ndo:\n  - wait: $l|', 'tree', 'laps'],
  ['params: { stops: [a] }\ndo: { for-each: $stops, as: stop, do: [go-to: $st|] }', 'tree', 'stop'],
  ['subtrees:\n  trip: { params: [far], go-to: $f| }', 'tree', 'far'],
  ['states:\n  a:\n    inv|', 'machine', 'invoke'],
  ['states:\n  a:\n    invoke: { src: go-to, input: { to: g| } }', 'machine', 'gate'],
  ['walls:\n  - thr|', 'world', 'through'],
])('%j is completed', (typed, sort, word) => {
  const { options } = completionsAt(typed.replace('|', ''), typed.indexOf('|'), vocabularies[sort], ['gate']);
  const labels = options.map(({ label }) => label);
  expect(labels).toContain(word);
  // What belongs elsewhere is not offered.
  expect(
    labels.filter((label) => ['world', 'go-to', 'gate', 'invoke', 'cm'].includes(label) && label !== word),
  ).toEqual([]);
});

test('a word of a sentence is not taken for a unit', () => {
  const text = 'do:\n  - log: Leg 1 a';
  expect(completionsAt(text, text.length, vocabularies.tree, []).options).toEqual([]);
});

test('a did-you-mean replaces the wrong name, also where that is not at the place of the problem', () => {
  const text = 'params: { stop: libary }\ndo:\n  - go-to: $stop\n';
  const message = 'There is no place "libary". Did you mean "library"?';
  const { from, to, meant } = marked(text, { file: 'a', line: 3, column: 5, severity: 'error', message });
  expect([text.slice(from, to), meant]).toEqual(['libary', 'library']);
});

describe("a machine as Stately's editor exports it", () => {
  const states = {
    Idle: { on: { GO: { target: 'Busy', cond: { type: 'ready', params: { above: 2 } } } } },
    Busy: { initial: 'A', states: { A: {}, Back: { type: 'history', target: 'A' } } },
  };
  const text = JSON.stringify({ id: 'My machine', initial: 'Idle', states }, null, 2);
  const statesOf = (edited) => JSON.parse(edited).states;

  test('a state or an event that differs only in letter case is another one', () => {
    expect(statesOf(machines.addState(text, '', 'idle'))).toEqual({ ...states, idle: {} });
    const { on } = statesOf(machines.addTransition(text, 'Idle', 'Busy', { kind: 'on', detail: 'go' })).Idle;
    expect(on).toEqual({ ...states.Idle.on, go: 'Busy' });
  });

  test('a guard keeps its key and its params', () => {
    const [transition] = outlineMachine(text).transitions;
    expect(transition.guard).toBe('ready');
    expect(statesOf(machines.setGuard(text, transition, 'charged')).Idle.on.GO).toEqual({
      target: 'Busy',
      cond: { type: 'charged', params: { above: 2 } },
    });
  });

  test("a history state's default follows a state that is renamed", () => {
    expect(statesOf(machines.renameState(text, 'Busy.A', 'B')).Busy.states.Back.target).toBe('B');
  });
});

describe('random edits to a machine file', () => {
  const files = DRAWN.filter(({ machine }) => machine?.states.length > 1);
  /** As XState itself resolves them. */
  const arrowsOf = (text) => {
    const { states, transitions } = describeMachine(createMachine(parse(text)));
    return { ids: states.map(({ id }) => id).sort(), arrows: transitions.map(({ from, to }) => [from, to]).sort() };
  };
  const styles = { yaml: commented, json: (text) => JSON.stringify(parse(text), null, 2) };

  test.each(files.flatMap((file) => Object.keys(styles).map((style) => [file.name, style, file.text])))(
    '%s as %s',
    (_, style, written) => {
      const step = fc.tuple(
        fc.constantFrom('add', 'rename', 'nest', 'nest', 'connect', 'delete'),
        fc.nat(99),
        fc.nat(99),
      );
      fc.assert(
        fc.property(fc.array(step, { minLength: 5, maxLength: 5 }), (steps) => {
          let text = styles[style](written);
          for (const [index, [kind, a, b]] of steps.entries()) {
            const [before, { ids, arrows }, { states }] = [text, arrowsOf(text), outlineMachine(text)];
            const open = states.filter(({ type }) => type !== 'final' && type !== 'history');
            const [{ id, name, parent }, outer] = [states[1 + (a % (states.length - 1))], open[b % open.length].id];
            const under = (owner, child) => (owner ? `${owner}.${child}` : child);
            const isIn = (other) => other === id || other?.startsWith(`${id}.`);
            const movedTo = (newId) => {
              const moved = (other) => (isIn(other) ? newId + other.slice(id.length) : other);
              return { ids: ids.map(moved), arrows: arrows.map((ends) => ends.map(moved)) };
            };
            if (kind === 'nest' && (isIn(outer) || ids.includes(under(outer, name)))) continue;
            if (kind === 'delete' && states.every((it) => it.id === '' || isIn(it.id))) continue;
            const fresh = `état ${index}`;
            const [edit, expected] = {
              add: [() => machines.addState(text, outer, fresh), { ids: [...ids, under(outer, fresh)], arrows }],
              rename: [() => machines.renameState(text, id, fresh), movedTo(under(parent, fresh))],
              nest: [() => machines.nestState(text, id, outer), movedTo(under(outer, name))],
              connect: [
                () => machines.addTransition(text, outer, id, { kind: 'on', detail: 'go' }),
                { ids, arrows: [...arrows, [outer, id]] },
              ],
              delete: [
                () => machines.deleteState(text, id),
                { ids: ids.filter((it) => !isIn(it)), arrows: arrows.filter((ends) => !ends.some(isIn)) },
              ],
            }[kind];
            text = edit();
            expect(arrowsOf(text)).toEqual({ ids: expected.ids.toSorted(), arrows: expected.arrows.toSorted() });
            expect(commentsOf(text)).toEqual(commentsOf(before));
            if (style === 'json') expect(JSON.parse(text)).toEqual(parse(text));
          }
        }),
        { numRuns: Number(process.env.FC_RUNS ?? 2) },
      );
    },
  );
});
