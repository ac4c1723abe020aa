import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../core/files/problem.ts';
import { LARGEST_FILE_BYTES, readTextFile } from '../../core/files/text-file.ts';
import { parseYaml } from '../../core/files/yaml.ts';

const folder = mkdtempSync(join(tmpdir(), 'marsupial-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(bytes) {
  const file = join(folder, 'tournée.yaml');
  writeFileSync(file, bytes);
  return file;
}

const TEXT = 'name: café\nturn: 90°\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['a byte order mark', `\uFEFF${TEXT}`],
  ['decomposed accents', TEXT.normalize('NFD')],
  ['UTF-16', utf16(`\uFEFF${TEXT}`)],
  ['big-endian UTF-16', utf16(`\uFEFF${TEXT}`).swap16()],
])('a file saved with %s reads as a clean one', (_, bytes) => expect(readTextFile(saved(bytes))).toBe(TEXT));

test.each([
  ['GBK', Buffer.from([0x6e, 0x3a, 0x20, 0xbb, 0xfa, 0xc6, 0xf7, 0xc8, 0xcb])],
  ['Windows-1252', Buffer.from(TEXT, 'latin1')],
  ['UTF-16 and no mark', utf16('name: rover')],
])('a file saved with %s is refused, and not guessed at', (_, bytes) =>
  expect(() => readTextFile(saved(bytes))).toThrow(/Save it as UTF-8/),
);

test('what cannot be read as text is refused with the cause', () => {
  expect(() => readTextFile(join(folder, 'none'))).toThrow(/none:1:1: .*no such file/);
  expect(() => readTextFile(folder)).toThrow(/it is a folder/);
  expect(() => readTextFile(saved(Buffer.from([137, 80, 78, 71, 0, 0])))).toThrow(/it is not text/);
  const large = saved('');
  truncateSync(large, LARGEST_FILE_BYTES + 1);
  expect(() => readTextFile(large)).toThrow(/limit of 8 MiB/);
});

const read = (text) => parseYaml(text, 'f');

test('each value knows its line and column', () => {
  const datum = read('# plan\r\n\r\nsteps:\r\n  - wait: 1 s\r\n').at('steps', 0, 'wait');
  expect(datum).toMatchObject({ value: '1 s', place: { line: 4, column: 11 }, keyPlace: { line: 4, column: 5 } });
});

test.each([
  ['a: no\nb: 07:30\nc: 2027-03-01', { a: 'no', b: '07:30', c: '2027-03-01' }],
  ['a:\n\u00a0\u00a0b:\u00a01', { a: { b: 1 } }],
  ['---\na: 0,5 m\n---\n', { a: '0,5 m' }],
  ['a: &a { x: 1, y: 2 }\nb: { <<: *a, y: 3 }', { a: { x: 1, y: 2 }, b: { x: 1, y: 3 } }],
  ['[1,2,3]', [1, 2, 3]],
  ['# nothing', null],
])('%j is read as it is meant', (text, value) => expect(read(text).value).toEqual(value));

test('a key named __proto__ is only a key', () => {
  const { value } = read('__proto__: { armed: true }');
  expect([Object.keys(value), value.armed]).toEqual([['__proto__'], undefined]);
});

const bomb = Array.from({ length: 30 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}]`).join('\n');

test.each([
  ['a tab', 'a:\n\tb: 1', /^f:2:1: .*Indent with spaces/],
  ['a repeated key', 'a: 1\na: 2', /^f:2:1: .*"a" is given twice/],
  ['a decimal comma in brackets', '{ x: 0,5 m }', /Write 0.5 m/],
  ['a negation', 'guard: !blocked', /in quotes, or write "not"/],
  ['two documents', 'a: 1\n---\nb: 2', /^f:2:1: .*second document/],
  ['an alias of itself', 'a: &a [*a]', /No finished anchor/],
  ['an alias bomb', `k0: &k0 [0]\n${bomb}`, /aliases stand for over 200000 values/],
  ['50,000 brackets', '['.repeat(50_000), /more than 400 levels/],
  ['50,000 dashes', '- '.repeat(50_000), /more than 400 levels/],
])('%s is refused with its place and a fix', (_, text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});
