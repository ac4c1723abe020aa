import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { SYNTAX } from '../../language/reference/syntax.ts';
import { shipped } from '../../language/shipped.ts';
import { checkout, marsupial } from '../support/project.ts';

const compile = (schema) =>
  new Ajv({ strictTypes: false, inlineRefs: false, code: { optimize: false } }).compile(schema);
const read = (...path) => parse(readFileSync(join(...path), 'utf8'));
const validators = Object.fromEntries(
  ['mission', 'world', 'model'].map((kind) => [kind, compile(read(checkout, `schemas/${kind}.json`))]),
);

test.each(Object.keys(validators))('every shipped %s suits its schema', (kind) => {
  const refused = [...shipped(kind)].filter(([, file]) => !validators[kind](read(file)));
  expect(shipped(kind).size).toBeGreaterThan(1);
  expect(refused).toEqual([]);
});

test("the tutorial's mission and every example of the reference suit the mission's schema", () => {
  expect(validators.mission(read(checkout, 'docs/guide/tutorial/delivery.yaml'))).toBe(true);
  expect(Object.values(SYNTAX).filter((text) => !validators.mission({ version: 1, do: parse(text) }))).toEqual([]);
});

test.each([
  ['mission', '{ version: 1, robts: {} }'],
  ['mission', '{ version: 1, do: { skill: drive, with: { distanse: 1 m } } }'],
  ['mission', '{ version: 1, do: [{ drive: { distanse: 1 m } }] }'],
  ['mission', '{ version: 1, do: { wait: 1 s, force: perhaps } }'],
  ['mission', '{ version: 1, do: { wait: 1 s, retry: often } }'],
  ['world', '{ version: 1, walls: [{ thru: [] }] }'],
  ['model', '{ version: 1, name: a, size: { length: 1, width: 1, height: 1 }, devices: { a: { kind: bass } } }'],
])('the schema of a %s refuses %s', (kind, text) => {
  expect(validators[kind](parse(text))).toBe(false);
});

test("the schema for one mission knows that mission's own skills and subtrees", async () => {
  const schema = JSON.parse((await marsupial(['schema', 'docs/guide/tutorial/delivery.yaml'])).stdout);
  const validate = compile(schema);
  const suits = (node) => validate({ version: 1, do: node });
  expect(JSON.stringify(schema)).toContain('Holds the hatch open');
  expect([suits({ unload: { takes: '1 s' } }), suits({ unload: { tkaes: '1 s' } })]).toEqual([true, false]);
});
