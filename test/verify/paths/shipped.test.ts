import { STANDARD_PARTS } from '../../../language/standard-library.ts';
import { generateTests } from '../../../verify/index.ts';
import { execute } from '../../support/project.ts';

const machines = STANDARD_PARTS.filter(({ kind }) => kind === 'machine');

// A record has no value that the search could guess, and neither has a claim.
const claim = { inside: [], requests: [] };
const GIVEN = {
  'share-things': {
    inputs: { capacities: { door: 1 }, robots: { left: [] } },
    messages: [
      { event: 'shared-claim', from: 'left', data: claim },
      { event: 'has-left', data: { robot: 'left' } },
    ],
  },
};

test.each(machines)('generated tests cover every state and transition of $name, and pass', async (machine) => {
  const { paths, run, uncovered, coverage } = await generateTests(machine, GIVEN[machine.name]);
  for (const path of paths) await run(path);
  expect(uncovered).toEqual([]);
  expect(coverage.transitions.covered).toBeGreaterThan(0);
});

test('kept paths catch every mutant of a lock', async () => {
  const { code, stdout } = await execute(process.execPath, ['bench/mutants.js', 'door-keeper']);
  expect(stdout).toMatch(/^forced guard +6 mutants, 6 differ, 6 caught$/m);
  expect(stdout).toMatch(/^all +17 mutants, 17 differ, 17 caught$/m);
  expect(code).toBe(0);
});
