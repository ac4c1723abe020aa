import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, folderWith, marsupial, marsupialJson } from '../support/project.ts';

const read = (path) => readFileSync(join(checkout, 'docs', path), 'utf8');
const page = read('tutorial.md');
const blocks = [...page.matchAll(/<!-- tutorial\/(\S+) -->\s+```\w+\n(.*?)```/gs)];
const files = Object.fromEntries(blocks.map(([, name, text]) => [name, text]));
const [shownError, shownStory] = [...page.matchAll(/```text\n(.*?)```/gs)].map(([, text]) => text);
const folder = folderWith(files);

const told = async (changed = {}) =>
  (await marsupial(['run', 'delivery.yaml'], folderWith({ ...files, ...changed }))).stdout;
const deliveries = (story) =>
  [...story.matchAll(/Delivered to (\w+)|(charge) /g)].map(([, stop, charge]) => stop ?? charge);
const withoutTimes = (story) => story.replace(/^ +[\d.]+ s/gm, '');

test('the page shows its files as they are', () => {
  const saved = readdirSync(join(checkout, 'docs/tutorial')).map((name) => [name, read(`tutorial/${name}`)]);
  expect(files).toEqual(Object.fromEntries(saved));
});

test('the first mission runs, and a misspelt place gives the error that the page shows', async () => {
  expect(await marsupialJson(['run', 'first.yaml'], folder)).toMatchObject({ code: 0 });
  const misspelt = folderWith({ ...files, 'first.yaml': files['first.yaml'].replace('library', 'libary') });
  expect((await marsupial(['run', 'first.yaml'], misspelt)).stderr).toBe(shownError);
});

test('the rover breaks off its round, charges, and resumes at the stop where it left off', async () => {
  const story = await told();
  expect(deliveries(story)).toEqual(['library', 'canteen', 'charge', 'workshop', 'lab']);
  expect(withoutTimes(story)).toContain(withoutTimes(shownStory));
  expect(story).toContain('success after');
});

test('without resumable the round starts over', async () => {
  const story = await told({ 'delivery.yaml': files['delivery.yaml'].replace('resumable: true', 'resumable: false') });
  expect(deliveries(story).slice(0, 5)).toEqual(['library', 'canteen', 'charge', 'library', 'canteen']);
});

test('it succeeds on other seeds, and not with too low a threshold', async () => {
  const trials = (...more) =>
    marsupialJson(['trials', 'delivery.yaml', '--runs', '4', '--seed', '50', ...more], folder);
  expect((await trials()).successes).toBe(4);
  expect((await trials('--set', 'low=2%')).successes).toBe(0);
});
