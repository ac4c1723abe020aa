import { summarise } from '../../verify/trial-summary.ts';
import { folderWith, marsupial, marsupialJson } from '../support/project.ts';

const folder = folderWith({
  'coin.yaml': `version: 1
params: { luck: { between: [0, 1] }, bar: 0.5 }
do:
  - wait: $luck
  - { if: luck < bar, then: { fail: only $luck } }
`,
  'exits.yaml': 'version: 1\nuse: exits.js\ndo: leave\n',
  'exits.js': `import { defineSkill } from 'marsupial-robotics';
export const leave = defineSkill({ name: 'leave', summary: '', run() { console.log('bye'); process.exit(3); } });`,
});

test('it runs consecutive seeds, each with the result that it has alone', async () => {
  const { code, runs, successes, results, failures } = await marsupialJson(
    ['trials', 'coin.yaml', '--runs', '30', '--seed', '100'],
    folder,
  );
  const alone = await marsupialJson(['run', 'coin.yaml', '--seed', '117'], folder);
  expect([code, runs]).toEqual([1, 30]);
  expect(results.map(({ seed }) => seed)).toEqual(Array.from({ length: 30 }, (_, index) => 100 + index));
  expect(successes).toBe(results.filter(({ seconds }) => seconds >= 0.5).length);
  expect(results[17]).toMatchObject({ status: alone.status, seconds: alone.seconds, metrics: {} });
  expect(failures).toMatchObject([{ reason: expect.stringContaining('only 0.'), seeds: expect.any(Array) }]);
});

test('each kind of failure comes with a command that repeats it', async () => {
  const { stdout } = await marsupial(['trials', 'coin.yaml', '--runs', '20', '--set', 'bar=0.4'], folder);
  const [, reason, args] = /\d+ x (.*)\n +marsupial (.*)/.exec(stdout);
  expect(stdout).toMatch(/^\d+ of 20 runs succeeded: [\d.]+% \(95% interval [\d.]+% to [\d.]+%\)/);
  expect(args).toContain('--set bar=0.4');
  expect((await marsupialJson(args.split(' '), folder)).reason).toBe(reason);
});

test('it exits with 0 when every run succeeds, and with 2 on bad input', async () => {
  expect((await marsupial(['trials', 'coin.yaml', '--runs', '3', '--set', 'bar=0'], folder)).code).toBe(0);
  expect((await marsupial(['trials', 'coin.yaml', '--runs', '0'], folder)).code).toBe(2);
  expect((await marsupial(['trials', 'coin.yaml', '--set', 'baz=0'], folder)).code).toBe(2);
});

test('a skill that ends its process fails only its own trial', async () => {
  const { results } = await marsupialJson(['trials', 'exits.yaml', '--runs', '3'], folder);
  expect(results.map(({ reason }) => reason)).toEqual(Array(3).fill('robot: leave: it called process.exit(3)'));
});

// From Newcombe, "Two-sided confidence intervals for the single proportion: comparison of seven methods".
test.each([
  [81, 263, 0.2553, 0.3662],
  [0, 20, 0, 0.1611],
  [1, 29, 0.0061, 0.1718],
])("the interval for %i of %i is Wilson's", (successes, runs, low, high) => {
  const results = Array.from({ length: runs }, (_, seed) => ({
    seed,
    status: seed < successes ? 'success' : 'failure',
  }));
  expect(summarise(results).interval).toEqual([expect.closeTo(low, 4), expect.closeTo(high, 4)]);
});

test('reasons that differ in a measurement are grouped, and those that differ in a name are not', () => {
  const reasons = ['a1: drive#1: 0.25 m off', 'a1: drive#1: -12 m off', 'a1: drive#2: 3 m off', 'a2: drive#1: 3 m off'];
  const { failures } = summarise(reasons.map((reason, seed) => ({ seed, status: 'failure', reason })));
  expect(failures.map(({ seeds }) => seeds)).toEqual([[0, 1], [2], [3]]);
});
