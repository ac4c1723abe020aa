// Deletes each transition of the docking machines in turn, and counts the deletions that each method catches.
// Usage: node bench/mutants.js [kept] [fresh] [verify]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dockingChild, dockingMother } from '../dist/machines/index.js';
import { generateTests } from '../dist/verify/index.js';
import { transitionPaths, withoutTransition } from './support/mutant.js';

const here = (path) => new URL(path, import.meta.url);
const folder = mkdtempSync(join(tmpdir(), 'marsupial-mutants-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

async function anyPathFails({ paths, run }) {
  const outcomes = await Promise.allSettled(paths.map(run));
  return outcomes.some(({ status }) => status === 'rejected');
}

/** Each tells whether it objects to the machine `name` without the transition at `path`. No path means the intact one. */
const METHODS = {
  // The paths of the intact machine. Only what the machine does counts, not what they leave uncovered.
  kept: async (machine) => anyPathFails(await generateTests(machine, { keep: join(folder, `${machine.name}.yaml`) })),
  // Paths made from the changed machine agree with it, so they object only to what has become unreachable.
  async fresh(machine) {
    const tests = await generateTests(machine);
    return tests.uncovered.length > 0 || anyPathFails(tests);
  },
  verify(_, name, path) {
    const changed = path ? `withoutTransition(${name}, ${JSON.stringify(path)})` : name;
    const module = `import { ${name} } from '${here('../dist/machines/index.js')}';
      import { withoutTransition } from '${here('support/mutant.js')}';
      export default ${changed};`;
    writeFileSync(join(folder, 'changed.mjs'), module);
    writeFileSync(
      join(folder, 'mission.yaml'),
      `${readFileSync(here('../missions/marsupial-team/dock.yaml'))}\nuse: changed.mjs\n`,
    );
    const words = [fileURLToPath(here('../dist/cli/main.js')), 'verify', join(folder, 'mission.yaml'), '--json'];
    const { stdout, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8', maxBuffer: 1 << 28 });
    // The mission names some timers, and is refused without one of them.
    if (path && stderr.includes('has no event, timer or ending')) return true;
    if (!stdout) throw new Error(stderr);
    return JSON.parse(stdout).findings.length > 0;
  },
};

const asked = process.argv.slice(2);
const methods = Object.entries(METHODS).filter(([method]) => asked.length === 0 || asked.includes(method));
if (methods.length === 0) throw new Error(`Choose from: ${Object.keys(METHODS).join(', ')}.`);

const rows = [];
for (const [name, machine] of Object.entries({ dockingChild, dockingMother })) {
  for (const [method, objects] of methods) {
    if (await objects(machine, name)) throw new Error(`${method} objects to the intact ${machine.name}.`);
  }
  for (const path of transitionPaths(machine)) {
    const caughtBy = [];
    for (const [method, objects] of methods) {
      if (await objects(withoutTransition(machine, path), name, path)) caughtBy.push(method);
    }
    rows.push(caughtBy);
    const place = `${machine.name} ${path.filter((key) => key !== 'states').join('.')}`;
    console.log(`${place.padEnd(60)} ${caughtBy.join(', ') || 'MISSED'}`);
  }
}
for (const [method] of methods)
  console.log(`${method}: ${rows.filter((row) => row.includes(method)).length} of ${rows.length} deletions caught`);
if (rows.some((row) => row.length === 0)) process.exitCode = 1;
