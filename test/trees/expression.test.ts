import fc from 'fast-check';
import { length } from '../../core/values/quantities.ts';
import { compile, compileTemplate } from '../../trees/expression/compile.ts';
import { parseExpression } from '../../trees/expression/parse.ts';
import { ExpressionError } from '../../trees/expression/tokens.ts';

const KEYS = {
  x: 3,
  echo: Infinity,
  'front-bumper': true,
  pose: { x: 3, y: 4 },
  stops: ['dock', 'café'],
  gap: '1 m',
  reach: '100 cm',
  größe: 2,
  date: new Date(0),
};
const params = new Map(Object.entries({ laps: 0, leg: '50 cm', goal: { x: 1 } }));
const KNOWN = { params, sensed: (name) => (name === 'pose' ? length : undefined) };
const lookUp = (name) => new Map(Object.entries(KEYS)).get(name);
const read = (text) => compile(parseExpression(text), KNOWN);
const resultOf = (text) => read(text).evaluate(lookUp);

test.each([
  ['1 + 2 * 3 - 4 / 2', 5],
  ['10 - 3 - 2', 5],
  ['echo == 1 or echo < 1 or echo <= 1 or echo > 1 or echo >= 1', false],
  ['echo != 1 and echo == echo', true],
  ['-x * -2', 6],
  ['x-1', 2],
  ['x-1.5', 1.5],
  ['größe * $x', 6],
  ['1 m + 50cm', 1.5],
  ['2 min / 4', 30],
  ['6 m/x', 2],
  ['36 km/h', 10],
  ['leg * 4', 2],
  ['round(sin(90 deg))', 1],
  ['mod(-1, 3)', 2],
  ['MAX(1, x, 2)', 3],
  ['distance(pose, pose) + hypot(pose.x, pose["y"])', 5],
  ['stops[count(stops) - 1]', 'café'],
  ['x > 5 ? "far" : x > 2 ? “near” : 0', 'near'],
])('%s is %p', (text, value) => expect(resultOf(text)).toBe(value));

test.each([
  '0.1 + 0.2 == 0.3 and 0.1 + 0.2 <= 0.3',
  '1 < x < 5 and not 1 < x < 2',
  'true or false and false',
  'NOT x == 4 AND front-bumper',
  '!(x ≥ 4) && x ≠ 2',
  '20 % == 0.2',
  'gap == reach and gap == 100 cm and gap != "1 s"',
  '"007" != "7"',
  'stops == ["dock", "café"] and contains(stops, "dock")',
  'x == 3 or unwritten',
  'Defined(x) and not defined(unwritten) and not defined(pose.z) and not defined(stops[2])',
  'laps == 0 or 10 / laps > 1',
  '(laps > 0 ? 10 / laps : 1) == 1',
  'not (defined(goal.y) and goal.y > 1)',
])('%s holds', (text) => expect(resultOf(text)).toBe(true));

test.each([
  ['1 m + 1 s', /mixes a length with a duration/],
  ['pose.x > 20 %', /mixes a length with a ratio/],
  ['leg / 2 s > 1 m', /mixes a speed with a length/],
  ['laps > 0 and 1 m > 1 s', /mixes/],
  ['sin(2 m)', /mixes an angle with a length/],
  ['2 metrs', /"metrs" is not a unit. Did you mean/],
  ['x > 0,5 m', /could mark a decimal/],
  ['x > 0,5', /Write decimals with a point/],
  ['10 / laps', /not a finite number/],
  ['goal.y', /no field "y"/],
  ['sqr(4)', /Did you mean "sqrt"\?/],
  ['abs(1, 2)', /takes 1 argument/],
  ['(1 + 2', /Expected "\)", but it ends here/],
  ['"open', /never closed/],
  ['x > 🔧', /"🔧" means nothing/],
  ['', /Expected a value/],
])('%s is refused before anything runs', (text, message) => expect(() => read(text)).toThrow(message));

test.each([
  ['unwritten > 1', /nothing has been written to "unwritten"/],
  ['x and true', /3 is neither true nor false/],
  ['stops[0] + 1', /"dock" is not a number/],
  ['1 / (x - 3)', /not a finite number/],
])('%s fails with its cause, and never gives NaN', (text, message) => expect(() => resultOf(text)).toThrow(message));

test.each([
  ...['pose.constructor', 'pose.__proto__', 'pose["to" ]', 'stops.length', 'stops.map', 'gap.length', 'date.getTime'],
  ...['constructor', 'globalThis', 'process.env', 'constructor("x")', 'toString()', 'pose.hasOwnProperty("x")'],
])('%s reaches nothing of JavaScript', (text) => {
  expect(() => resultOf(text)).toThrow(/has no field|nothing has been written|no function|Expected an operator/);
});

test.each([
  ['long', '1'.repeat(10_001), /limit of 10000 characters/],
  ['nested', `${'('.repeat(200)}1${')'.repeat(200)}`, /more than 100 deep/],
  ['a long choice', `${'x?1:'.repeat(2000)}1`, /more than 100 deep/],
  ['a long sum', `${'x+'.repeat(4000)}1`, /over 1000 parts/],
  ['a long path', `x${'.x'.repeat(4000)}`, /over 1000 parts/],
  ['doubled by chained comparisons', `${'(x<'.repeat(40)}x${'<x)'.repeat(40)}`, /over 1000 parts/],
])('an expression that is too large is refused: %s', (_, text, message) => expect(() => read(text)).toThrow(message));

test('any text is either read or refused with a place inside it', () => {
  const piece = fc.constantFrom(
    ...'x laps 1 2.5 m s % + - * / < == and not ? : ( ) [ ] , . " $ min defined'.split(' '),
  );
  fc.assert(
    fc.property(fc.array(piece), fc.constantFrom('', ' '), (pieces, gap) => {
      const text = pieces.join(gap);
      try {
        read(text);
      } catch (error) {
        expect(error).toBeInstanceOf(ExpressionError);
        expect(error.at).toBeLessThanOrEqual(text.length);
        expect(error.message).not.toMatch(/undefined|is not a function/);
      }
    }),
    { numRuns: 1000 },
  );
});

test.each([
  ['$pose', { x: 3, y: 4 }],
  ['at $pose.x.', 'at 3.'],
  ['$(1 / 3) of $(")")', '0.333333 of )'],
  ['$$x costs $5', '$x costs $5'],
])('the text %s gives %p', (text, value) => expect(compileTemplate(text, KNOWN).evaluate(lookUp)).toEqual(value));
