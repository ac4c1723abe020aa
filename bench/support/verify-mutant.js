import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = (path) => new URL(path, import.meta.url);

/** Whether `verify dock` has a finding once the shipped machine `name` has lost the transition at `fault.path`. */
export function verifyObjects(folder, name, fault) {
  const module = `import * as shipped from '${here('../../dist/machines/index.js')}';
    import { withFault } from '${here('mutant.js')}';
    const machine = Object.values(shipped).find(({ name }) => name === '${name}');
    export default ${fault ? `withFault(machine, ${JSON.stringify(fault)})` : 'machine'};`;
  const mission = join(folder, 'mission.yaml');
  writeFileSync(join(folder, 'changed.mjs'), module);
  writeFileSync(mission, `${readFileSync(here('../../missions/marsupial-team/dock.yaml'))}\nuse: changed.mjs\n`);
  const words = [fileURLToPath(here('../../dist/cli/main.js')), 'verify', mission, '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8', maxBuffer: 1 << 28 });
  // The mission names some timers, and is refused without one of them.
  if (fault && stderr.includes('has no event, timer or ending')) return true;
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout).findings.length > 0;
}
