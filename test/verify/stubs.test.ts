import { createStubs, parseStub } from '../../verify/stubs.ts';
import { ticks } from '../trees/btcpp/xml.ts';

test.each([
  ['FollowPath=frrs', ['FollowPath', 'FRRS']],
  [' Open = R, R S ', ['Open', 'RRS']],
  ['x == 1?=F', ['x == 1?', 'F']],
])('the flag %j is read', (text, stub) => expect(parseStub(text)).toEqual(stub));

test.each([
  ['FollowPath', /needs a leaf's name or type/],
  ['=S', /needs a leaf's name or type/],
  ['Open=', /has no answers/],
  ['Open=RX', /has the answer "X"/],
])('the flag %j is refused with its cause', (text, message) => expect(() => parseStub(text)).toThrow(message));

test('a script that is not text is refused', () => {
  expect(() => createStubs({ Open: true })).toThrow(/The stub for Open has no answers/);
});

test('each leaf goes through its own script, past halts and finishes, and repeats the last answer', () => {
  expect(ticks('<ParallelAll><A name="a"/><A name="b"/></ParallelAll>', 3, { A: 'SF' })).toEqual([
    'a:S b:S success',
    'a:F b:F failure',
    'a:F b:F failure',
  ]);
});

test('a name comes before a type, and a type may be spelt as a skill is', () => {
  const xml = '<Fallback><GoTo name="near"/><GoTo name="far"/></Fallback>';
  expect(ticks(xml, 1, { 'go-to': 'F', far: 'R' })).toEqual(['near:F far:R running']);
});

test('only leaves are scripted: a control node of the same name still runs', () => {
  const xml = '<Inverter name="Follow"><Follow/></Inverter>';
  expect(ticks(xml, 1, { Follow: 'F' })).toEqual(['Follow:F success']);
});

test('an unknown leaf succeeds at once, and an unknown node with children acts as a sequence', () => {
  expect(ticks('<Theirs rate="{r}"><A/><B/><C/></Theirs>', 2, { B: 'RF' })).toEqual(['A:S B:R running', 'B:F failure']);
});

test('a stubbed leaf keeps its pre- and postconditions, and a built-in leaf can be stubbed', () => {
  const xml = '<Sequence><Sleep msec="9000" _onSuccess="done := 1"/><A _skipIf="done"/></Sequence>';
  expect(ticks(xml, 1, { Sleep: 'S' })).toEqual(['Sleep:S success']);
});
