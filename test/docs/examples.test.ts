// Tries every fenced block of the manual. CONTRIBUTING.md says which are run, and which are only checked.
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, execute, folderWith } from '../support/project.ts';
import { blocksOf, PAGES } from './support/blocks.ts';
import { GIVENS } from './support/givens.ts';
import { rehearse } from './support/rehearsal.ts';
import { trialOf } from './support/steps.ts';

/** A page's blocks, each with what it takes as given, and how it is tried. */
function examplesOf(page) {
  const { blocks = {}, afterwards } = GIVENS[page] ?? {};
  const more = afterwards ? [{ place: `${page}: ${afterwards}`, language: 'sh', text: afterwards }] : [];
  return [...blocksOf(page), ...more].map((block) => {
    const [, given = {}] = Object.entries(blocks).find(([words]) => block.text.includes(words)) ?? [];
    return { ...block, page, given, trial: given.testedIn || given.shows ? undefined : trialOf(block, given) };
  });
}

/** A folder for each page, in a project that has the package. */
function projectOf(examples) {
  const inFolder = (page, files = {}) => Object.entries(files).map(([name, text]) => [join(page, name), text]);
  const project = folderWith({
    ...Object.fromEntries(PAGES.flatMap((page) => inFolder(page, { '.keep': '', ...GIVENS[page]?.files }))),
    ...Object.fromEntries(examples.flatMap(({ page, trial }) => inFolder(page, trial.files))),
    'template.ts': readFileSync(join(checkout, 'template/skills.ts')),
    'tsconfig.json': '{ "extends": "./template.json", "exclude": ["**/missions", "node_modules"] }',
    'template.json': readFileSync(join(checkout, 'template/tsconfig.json')),
    'package.json': '{ "type": "module" }',
    'node_modules/.keep': '',
  });
  symlinkSync(checkout, join(project, 'node_modules/marsupial-robotics'));
  for (const name of ['rxjs', 'xstate', 'behaviortree', '@statelyai', '@jest'])
    symlinkSync(join(checkout, 'node_modules', name), join(project, 'node_modules', name));
  for (const page of PAGES) symlinkSync(join(checkout, 'missions'), join(project, page, 'missions'));
  return project;
}

const examples = PAGES.flatMap(examplesOf);
const tried = examples.filter(({ trial }) => trial);
const project = projectOf(tried);
/** Each must be refused, or else the examples that are only checked could not fail. */
const SLIPS = [
  'run dock --inspect --sed 7',
  'run dok --inspect',
  'run square --rig create2 --set prot=/dev/ttyUSB0',
  'trials dock --sweep distanse=1m,2m',
  'trials dock --fault explode',
  'listen nmae capture.log',
];
let outcomes = [];
const compiling = execute(join(checkout, 'node_modules/.bin/tsc'), ['--listFiles'], project);

beforeAll(async () => {
  outcomes = await rehearse([
    ...tried.flatMap(({ place, page, trial }) =>
      trial.steps.map((step) => ({ ...step, place, folder: join(project, page) })),
    ),
    ...SLIPS.map((slip) => ({ words: slip.split(' '), place: slip, folder: project })),
  ]);
}, 400_000);

const outcomesAt = (place) => outcomes.filter(({ step }) => step.place === place);

test('every block is tried here, or support/givens.ts says why not', () => {
  const isExcused = ({ shows, testedIn }) => shows || (testedIn && existsSync(join(checkout, 'test', testedIn)));
  expect(examples.filter(({ trial, given }) => !trial && !isExcused(given)).map(({ place }) => place)).toEqual([]);
});

test('every given is for a block that is still there', () => {
  const unused = Object.entries(GIVENS).flatMap(([page, { blocks = {} }]) =>
    Object.keys(blocks).filter((words) => !examples.some((one) => one.page === page && one.given === blocks[words])),
  );
  expect(unused).toEqual([]);
});

test.each(tried.filter(({ trial }) => trial.steps.length > 0))('the example at $place works', ({ place }) => {
  const wrong = outcomesAt(place).filter(({ step: { code: wanted = 0, prints = '' }, ran, code, printed }) =>
    ran ? code !== wanted || !prints.split('...\n').every((part) => printed.includes(part)) : code !== 0,
  );
  expect(wrong).toEqual([]);
});

test.each(SLIPS)('"marsupial %s" would not pass for an example', (slip) => {
  expect(outcomesAt(slip)).toMatchObject([{ ran: false, code: 2 }]);
});

test('all the TypeScript compiles', async () => {
  const { code, stdout } = await compiling;
  expect({ code, errors: stdout.match(/.*error TS.*/g) }).toEqual({ code: 0, errors: null });
  const files = tried.flatMap(({ page, trial }) => Object.keys(trial.files).map((name) => join(page, name)));
  expect(files.filter((file) => file.endsWith('.ts') && !stdout.includes(file))).toEqual([]);
});
