import { STANDARD_PARTS } from '../../../language/standard-library.ts';
import { generateTests } from '../../../verify/index.ts';
import { execute } from '../../support/project.ts';

const machines = STANDARD_PARTS.filter(({ kind }) => kind === 'machine');

test.each(machines)('generated tests cover every state and transition of $name, and pass', async (machine) => {
  const { paths, run, uncovered, coverage } = await generateTests(machine);
  for (const path of paths) await run(path);
  expect(uncovered).toEqual([]);
  expect(coverage.transitions.covered).toBeGreaterThan(0);
});

test('the kept paths of the docking machines catch the deletion of each transition', async () => {
  const { code, stdout } = await execute(process.execPath, ['bench/mutants.js', 'kept']);
  const counts = await Promise.all(['docking-child', 'docking-mother'].map((name) => generateTests(name)));
  const total = counts.reduce((sum, { coverage }) => sum + coverage.transitions.total, 0);
  expect(stdout).toContain(`kept: ${total} of ${total} deletions caught`);
  expect(code).toBe(0);
});
