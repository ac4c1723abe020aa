import fc from 'fast-check';
import { z } from 'zod';
import { parsePort, parsePorts } from '../../core/values/ports.ts';
import * as all from '../../core/values/quantities.ts';
import { formatMeasure, KINDS, parseMeasure } from '../../core/values/units.ts';

const quantities = { ...all };
const { duration, length } = quantities;

test.each([
  ['duration', ['90 s', '90s', '90 S', ' 90\u00a0sec ', '1.5 min', '1,5 Minutes', '90000ms', '9e1 s', '90', 90], 90],
  ['length', ['0,5 m', '0,500 m', '.5m', '50 cm', '500 MM', '+0.5 metres'], 0.5],
  ['length', ['35 cm'], 0.35],
  ['length', ['-2 m', '−2 m', '–2m'], -2],
  ['angle', ['180 deg', '180°', '180 º', '0.5 turn'], Math.PI],
  ['speed', ['10 m/s', '10 m / s', '36 km/h'], 10],
  ['acceleration', ['2 m/s^2', '2 m/s²', '2 m/s2', '2 m/s/s'], 2],
  ['frequency', ['10 Hz', '10hz', '600 /min'], 10],
  ['ratio', ['20 %', '20%', 0.2], 0.2],
])('a %s reads the same however it is typed: %j', (kind, spellings, value) => {
  for (const written of spellings) expect([written, quantities[kind].parse(written)]).toEqual([written, value]);
});

test.each([
  ['length', '1,500 m', /could mark thousands or decimals. Write 1500 or 1.500/],
  ['length', '1 500 m', /Write 1500 m/],
  ['length', '1.500,5 m', /not a number with a unit/],
  ['length', '2 metrs', /Did you mean "metre"\?/],
  ['length', '1e999 m', /too large/],
  ['length', Number.NaN, /Write a length/],
  ['length', '', /not a number/],
  ['duration', '5 m', /"5 m" is a length. Write a duration, such as "90 s"/],
  ['duration', '-1 s', /must not be negative/],
  ['duration', '1 h 30 min', /one number and one unit/],
  ['duration', '1 m s', /not a unit/],
  ['speed', '1 m s', /not a unit/],
  ['angularSpeed', '2 Hz', /is a frequency/],
  ['frequency', '0 Hz', /above zero/],
])('the %s %p is refused with its cause', (kind, written, why) => {
  expect(parsePort(quantities[kind], written).why).toMatch(why);
});

test('a measure reads back exactly as it was written out', () => {
  const { ratio: _, ...withUnits } = KINDS;
  const values = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  fc.assert(
    fc.property(values, fc.constantFrom(...Object.values(withUnits)), (value, { dimension }) => {
      expect(parseMeasure(formatMeasure({ value, dimension }))).toEqual({ value, dimension });
    }),
  );
});

test('a default with a unit is converted, and a quantity keeps its kind when refined', () => {
  const port = length.positive().describe('How far.').default('50 cm');
  expect([port.parse(undefined), quantities.kindOf(port)]).toEqual([0.5, 'length']);
});

test.each([
  [z.number(), ' 2.5 ', 2.5],
  [z.boolean(), 'TRUE', true],
  [z.boolean(), 'off', false],
  [z.boolean(), 1, true],
  [z.string(), 7, '7'],
  [z.string(), 'true', 'true'],
  [z.enum(['side-by-side']), 'Side_By_Side', 'side-by-side'],
  [z.array(z.number()), '1;2', [1, 2]],
  [z.array(duration), '1 s;1 min', [1, 60]],
  [z.object({ x: length }), '{"x": "1 cm"}', { x: 0.01 }],
])('a port takes text for what it spells: case %#', (port, written, value) => {
  expect(parsePort(port, written)).toEqual({ ok: true, value });
});

test.each([
  [{ laps: 1.5 }, /bad input "laps". Expected a whole number, not 1.5/],
  [{ laps: '' }, /bad input "laps"/],
  [{}, /bad input "laps". It needs a value/],
  [{ lap: 1 }, /no input "lap". Did you mean "laps"\?/],
  [{ laps: 1, goal: { x: '1 s' } }, /bad input "goal". x: "1 s" is a duration/],
  [{ laps: 1, constructor: 1 }, /no input "constructor"/],
])('the inputs %j are refused by name', (given, why) => {
  expect(() => parsePorts({ laps: z.int(), goal: z.object({ x: length }).optional() }, given, 'input')).toThrow(why);
});

test('a value that JSON cannot write is still refused by its port, and not by the message', () => {
  const circle = {};
  circle.self = circle;
  for (const value of [circle, { big: 1n }]) expect(parsePort(z.number(), value).why).toMatch(/Expected a number/);
});
