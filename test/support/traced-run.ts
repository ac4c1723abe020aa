import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, marsupial } from './project.ts';

/**
 * Runs a mission through the built command, because `Math` is several times slower inside Jest.
 * With its trace, a test can judge the run without the referee. A setting is a param's, or a whole flag.
 */
export async function tracedRun(mission, seed, ...settings) {
  const folder = folderWith();
  const flags = [
    '--seed',
    String(seed),
    '--json',
    '--trace',
    'trace.csv',
    ...settings.flatMap((set) => (set.startsWith('--') ? [set] : ['--set', set])),
  ];
  const { code, stdout, stderr } = await marsupial(['run', mission, ...flags], folder);
  expect(stderr).toBe('');
  const { wallSeconds: _, ...result } = JSON.parse(stdout);
  return { exitCode: code, result, trace: readFileSync(join(folder, 'trace.csv'), 'utf8') };
}

/** One body's true poses in a traced run. */
export function rowsOf({ trace }, body) {
  const lines = trace.split('\n').filter((line) => line.split(',')[1] === body);
  return lines.map((line) => {
    const [t, , x, y, z, heading] = line.split(',').map(Number);
    return { t, x, y, z, heading };
  });
}

/** The top-level states that a robot's machines went through. */
export const phasesOf = ({ result }, robot) =>
  result.transitions
    .filter((transition) => transition.robot === robot)
    .map(({ state }) => state.split('.')[0])
    .filter((phase, index, all) => phase !== all[index - 1]);
