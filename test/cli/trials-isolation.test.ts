import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPrograms } from '../support/programs.ts';
import { checkout, folderWith, marsupialJson } from '../support/project.ts';

const SLOW = 120_000;
const COUNTER = 'let calls = 0; const count = () => ++calls;';
const [IMPORT, REQUIRE] = [
  "import { defineSkill } from 'marsupial-robotics';",
  "const { defineSkill } = require('marsupial-robotics');",
];
/** A skill that fails unless each of these counts is the first. */
const skill = (name, ...counts) => `defineSkill({ name: '${name}', summary: '', async run() {
  const counts = [${counts}];
  if (counts.some((count) => count !== 1)) throw new Error('it has counted ' + counts);
} })`;

const KINDS = {
  'a.ts': `${IMPORT} ${COUNTER}
    import { count as ts } from './count.ts'; import { count as esm } from './count.mjs';
    import { count as installed } from 'esm-counter'; import data from './data.json';
    export const a = ${skill('a', 'count()', 'ts()', 'esm()', 'installed()', '++data.calls')};`,
  'b.mjs': `${IMPORT} ${COUNTER}
    import cjs from './count.cjs'; import installed from 'cjs-counter';
    const later = await import('./later.mjs');
    export const b = ${skill('b', 'count()', 'cjs.count()', 'installed.count()', 'later.count()')};`,
  'c.cjs': `${REQUIRE} ${COUNTER} exports.c = ${skill('c', 'count()', "require('./required.cjs').count()")};`,
  'thread.mjs': `${IMPORT} import { threadId } from 'node:worker_threads';
    export const thread = defineSkill({ name: 'thread', summary: '', run() { throw new Error('thread ' + threadId); } });`,
  'data.json': '{ "calls": 0 }',
  ...Object.fromEntries([
    ...['count.ts', 'count.mjs', 'later.mjs', 'node_modules/esm-counter/index.js'].map((file) => [
      file,
      `${COUNTER} export { count };`,
    ]),
    ...['count.cjs', 'required.cjs', 'node_modules/cjs-counter/index.js'].map((file) => [
      file,
      `${COUNTER} exports.count = count;`,
    ]),
  ]),
  'node_modules/esm-counter/package.json': '{ "type": "module", "main": "index.js" }',
};

const trials = (folder, ...flags) => marsupialJson(['trials', 'mission.yaml', '--threads', '1', ...flags], folder);

// Node itself loads a module that finds its imports, and any other is compiled first.
test.each([
  [true, ['a.ts', 'b.mjs', 'c.cjs', 'thread.mjs']],
  [false, ['a.ts', 'b.mjs', 'thread.mjs']],
])(
  'each seed gets its own modules of every kind, in one thread, with the package installed: %s',
  async (isInstalled, use) => {
    const steps = use.map((file) => file.split('.')[0]);
    const folder = folderWith({ ...KINDS, 'mission.yaml': `version: 1\nuse: [${use}]\ndo: [${steps}]\n` });
    mkdirSync(join(folder, 'node_modules'), { recursive: true });
    if (isInstalled) symlinkSync(checkout, join(folder, 'node_modules/marsupial-robotics'));
    const { results } = await trials(folder, '--runs', '4');
    expect(results.map(({ reason }) => reason)).toEqual(Array(4).fill(results[0].reason));
    expect(results[0].reason).toMatch(/: thread \d+$/);
  },
  SLOW,
);

test.each([
  ['a global', 'globalThis.calls = (globalThis.calls ?? 0) + 1'],
  ['the environment', '+(process.env.CALLS = +(process.env.CALLS ?? 0) + 1)'],
  ['an ES module that is required', "require('./count.mjs').count()"],
])(
  'a seed leaves nothing to the next in %s',
  async (_, count) => {
    const folder = folderWith({
      'mission.yaml': 'version: 1\nuse: first.cjs\ndo: first\n',
      'first.cjs': `${REQUIRE} exports.first = ${skill('first', count)};`,
      'count.mjs': KINDS['count.mjs'],
    });
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(checkout, join(folder, 'node_modules/marsupial-robotics'));
    expect(await trials(folder, '--runs', '2')).toMatchObject({ successes: 2 });
  },
  SLOW,
);

test(
  'nor does a run of a sweep, or of the search for the fewest faults, in a mission that is a module',
  async () => {
    const folder = folderWith({
      'mission.mjs': `${IMPORT} ${COUNTER}
        export default { version: 1, model: 'rover', params: { pause: 1 }, use: [${skill('first', 'count()')}],
          do: ['first', { wait: '$pause' }, { drive: 0.1 }] };`,
    });
    const faults = ['kill robot.odometry at 0.5s', 'slip robot by 5% at 0.2s'].flatMap((fault) => ['--fault', fault]);
    const flags = ['--runs', '2', '--threads', '2', '--sweep', 'pause=0,1', '--shrink', ...faults];
    const { results, failures } = await marsupialJson(['trials', 'mission.mjs', ...flags], folder);
    expect(results.map(({ reason = '' }) => reason).join()).not.toContain('counted');
    expect(failures[0].fewest.faults).toEqual(['kill robot.odometry at 0.5s']);
  },
  SLOW,
);

describeWithPrograms('python3')('a Python program', () => {
  test(
    'starts afresh for each seed, also beside a module',
    async () => {
      const folder = folderWith({
        'mission.yaml': 'version: 1\nuse: [first.mjs, once.py]\ndo: [first, once]\n',
        'first.mjs': `${IMPORT} ${COUNTER} export const first = ${skill('first', 'count()')};`,
        'once.py': `import marsupial
calls = []
@marsupial.skill()
def once(task):
    """Fails the second time."""
    calls.append(1)
    assert len(calls) == 1
marsupial.serve()
`,
      });
      expect(await trials(folder, '--runs', '3')).toMatchObject({ successes: 3 });
    },
    SLOW,
  );
});
