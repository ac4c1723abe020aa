import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, folderWith } from '../support/project.ts';
import { blocksOf, textOf } from './support/blocks.ts';
import { rehearse } from './support/rehearsal.ts';

const PAGE = 'docs/guide/tutorial.md';
const SAVED = join(checkout, 'docs/guide/tutorial');
const files = Object.fromEntries(blocksOf(PAGE).flatMap(({ name, text }) => (name ? [[name, text]] : [])));
const folder = folderWith(files);
const changed = (name, from, to) => folderWith({ ...files, [name]: files[name].replace(from, to) });
const onSeeds = (...more) =>
  ['50', '51', '52', '53'].map((seed) => ({ folder, words: ['run', 'delivery.yaml', '--seed', seed, ...more] }));

const [misspelt, round, forgetful, ...seeds] = await rehearse([
  { folder: changed('first.yaml', 'library', 'libary'), words: ['run', 'first.yaml'] },
  { folder, words: ['run', 'delivery.yaml'] },
  { folder: changed('delivery.yaml', 'resumable: true', 'resumable: false'), words: ['run', 'delivery.yaml'] },
  ...onSeeds(),
  ...onSeeds('--set', 'low=2%'),
]);

const deliveries = ({ printed }) =>
  [...printed.matchAll(/Delivered to (\w+)|(charge) /g)].map(([, stop, charge]) => stop ?? charge);
const withoutTimes = (story) => story.replace(/^ +[\d.]+ s/gm, '');

test('the page shows its files as they are', () => {
  const names = readdirSync(SAVED).filter((name) => name !== 'dispatch.yaml'); // That one is for jobs.md.
  expect(files).toEqual(Object.fromEntries(names.map((name) => [name, readFileSync(join(SAVED, name), 'utf8')])));
});

test('a misspelt place gives the error that the page shows', () => {
  expect(misspelt.printed).toBe(textOf(PAGE, 'libary'));
});

test('the rover breaks off its round, charges, and resumes at the stop where it left off', () => {
  expect(deliveries(round)).toEqual(['library', 'canteen', 'charge', 'workshop', 'lab']);
  expect(withoutTimes(round.printed)).toContain(withoutTimes(textOf(PAGE, 'go-to halted')));
  expect(round.printed).toContain('success after');
});

test('without resumable the round starts over', () => {
  expect(deliveries(forgetful).slice(0, 5)).toEqual(['library', 'canteen', 'charge', 'library', 'canteen']);
});

test('it succeeds on other seeds, and not with too low a threshold', () => {
  expect(seeds.map(({ code }) => code)).toEqual([0, 0, 0, 0, 1, 1, 1, 1]);
});
