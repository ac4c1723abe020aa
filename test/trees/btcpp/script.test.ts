import fc from 'fast-check';
import { InputError } from '../../../trees/index.ts';
import { TreeError } from '../../../trees/node.ts';
import { file, load, problemsIn } from './xml.ts';

function run(code, options) {
  const tree = load(`<Script code="${code}"/>`, options);
  tree.tick();
  return tree.blackboard.get('v');
}

test.each([
  ['v := 1 + 2 * 3 - 4', 3],
  ['v := 8 - 2 - 1', 5],
  ['v := 7/2', 3.5],
  ['v := 0x1F + 1e2 + 0.5', 131.5],
  ['v := -(1 + 1) * -2', 4],
  ['v := ~5', -6],
  ['v := !0 + !7', 1],
  ['v := 6 & 3 == 2', 1],
  ['v := 1 | 6 & 4 ^ 1', 4],
  ['v := 0x100000000 | 1', 4294967297],
  ['v := 1 || 0 && 0', 1],
  ['v := 3 > 2 > 1', 1],
  ['v := 1 < 3 < 2', 0],
  ['v := 0.1 + 0.2 == 0.3', 1],
  ['v := 1 != 1.000001', 1],
  ["v := 'abc' < 'abd'", 1],
  ["v := '10' < '9'", 1],
  ["v := '10' < 9", 0],
  ["v := 'true' == 1", 1],
  ["v := 'a' + 'b'", 'ab'],
  ["v := 'a' .. 2", 'a2'],
  ["v := 'a' .. (1 + 1)", 'a2.000000'],
  ["n := 2.0; v := n .. 'm'", '2.000000m'],
  ["v := 'a'; v += 'b'", 'ab'],
  ['v := 0 ? unknown : 0 ? 1 : 2', 2],
  ['v := w := 4; v *= w; v /= 2; v -= 1', 7],
  ['a := 1 v := a;;', 1],
  ["v := 1; v = '12'", 12],
  ['v := true', 1],
  ['größe := 2; v := größe', 2],
])('the script %s gives %p', (code, value) => expect(run(code)).toBe(value));

test.each([
  ['v := nothing', /nothing has been written to "nothing"/],
  ['v = 1', /no entry "v" to assign to. Create it with :=/],
  ['v := 1; v += 0.5', /"v" holds a whole number.*cannot take 1.5/],
  ["v := 'a'; v = 1", /"v" holds text/],
  ["v := 1; v = 'a'", /"v" holds a number/],
  ['v := 0 && nothing', /"nothing"/],
  ['v := 2 && 1', /2 is neither true nor false/],
  ['v := 1.5 & 1', /1.5 is not a whole number/],
  ['v := 1 .. 2', /needs text/],
  ["v := 'a' * 2", /the text "a" is not a number/],
  ["v := 'a' ? 1 : 2", /is not a number/],
  ["v := 'a' == 1", /cannot compare/],
  ['v := constructor', /nothing has been written/],
])('the script %s throws, and names itself', (code, message) => {
  expect(() => run(code)).toThrow(message);
  expect(() => run(code)).toThrow(`Script: in the script ${JSON.stringify(code)}`);
});

test('a condition takes 0, 1 and fractions, and refuses other integers, negatives and text', () => {
  const answer = (code) => load(`<ScriptCondition code="${code}"/>`).tick();
  expect(['0', '1', '0.5', '1; 0'].map(answer)).toEqual(['failure', 'success', 'success', 'failure']);
  for (const code of ['2', '-1', "'true'"]) expect(() => answer(code)).toThrow(/neither true nor false/);
});

test("a program's truth values stay truth values, and its numbers may become fractions", () => {
  expect(run('v = !v', { blackboard: { v: false } })).toBe(true);
  expect(run('v += 0.5', { blackboard: { v: 1 } })).toBe(1.5);
  expect(() => run('v := goal', { blackboard: { goal: { x: 1 } } })).toThrow(/only numbers and text/);
});

test('text with a unit counts as a number in SI units, and stays text where nothing computes with it', () => {
  const blackboard = { near: '50 cm', far: '1 m', time: '1 s' };
  const codes = [
    'v := -near',
    'v := near + far',
    'v := near < far',
    'v := far == 1',
    'v := near *= 4',
    'v := far == time',
    'v := near',
  ];
  expect(codes.map((code) => run(code, { blackboard }))).toEqual([-0.5, 1.5, 1, 1, 2, 0, '50 cm']);
});

test('an enum hides an entry, and its name counts as its number', () => {
  expect(run("v := RED + ('BLUE' == 2)", { enums: { RED: 5, BLUE: 2 }, blackboard: { RED: 0 } })).toBe(6);
  expect(() => run('RED := 1', { enums: { RED: 5 } })).toThrow(/"RED" is an enum/);
});

test('"=" can give a first value to a key that a port is bound to', () => {
  expect(load('<Sequence><Script code="t = 0"/><Sleep msec="{t}"/></Sequence>').tick()).toBe('success');
});

test('a port can point at an entry that holds the script', () => {
  expect(run('{code}', { blackboard: { code: 'v := 3' } })).toBe(3);
});

test.each([
  ['a := 1.', 6, /A point needs a digit/],
  ['a := 0,5', 6, /decimals with a point/],
  ['a := 5m', 5, /no unit/],
  ["a := 'x", 5, /never closed/],
  ['a &lt; 1 &amp;&amp; (b', 22, /Expected "\)"/],
  ['a % 2', 2, /"%" means nothing/],
  ['max(a)', 0, /cannot call "max"/],
  ['1 = a', 2, /Only a key can be assigned/],
  ['a ? b', 5, /Expected ":"/],
  ['', 0, /Expected a value/],
])('the bad script "%s" is reported at its own column', (code, offset, message) => {
  const xml = file(`<Script code="${code}"/>`);
  const [problem, ...others] = problemsIn(xml);
  expect(problem).toMatch(message);
  expect(problem.split(' ')[0]).toBe(`1:${xml.indexOf('code="') + 7 + offset}`);
  expect(others).toEqual([]);
});

test('any run of tokens is refused at load, or runs, or throws a plain error of its own', () => {
  const token = fc.constantFrom(
    ..."a b @a 1 2.5 0x7 'x' '' true ( ) ; ? : := = += /= + - * / .. & | ^ ~ ! && || < >= == !=".split(' '),
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 7 }), (tokens) => {
      try {
        run(tokens.join(' '), { blackboard: { a: 1, b: 'b' } });
      } catch (error) {
        expect(error instanceof InputError || (error instanceof TreeError && error.cause.cause.name === 'Error')).toBe(
          true,
        );
      }
    }),
    { numRuns: 1000 },
  );
});
