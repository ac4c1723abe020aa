// How often the missions with several children end with all of them stowed, by our controllers and by the published
// ones, and how fast they simulate.
// Usage: node bench/bays.js [runs] [first seed] [ours | published]
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { summaryOf } from './support/docking.js';
import { machine, printSpeed, trials } from './support/measure.js';

const [runs = 20, seed = 1, only] = process.argv.slice(2);
const missions = ['dock-two', 'serve-bays', 'replace-item'];

const folder = mkdtempSync(join(tmpdir(), 'bays-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
cpSync(new URL('../missions/marsupial-team', import.meta.url), folder, { recursive: true });

/** A copy of the mission in which every docking has the published controller. */
function published(mission) {
  const file = join(folder, `${mission}.yaml`);
  const text = readFileSync(file, 'utf8')
    .replace(
      /fixed-bay-child: (\{ mother: mother \}|mother)/g,
      'fixed-bay-child: { mother: mother, controller: published }',
    )
    .replace(/guiding-mother: .*/g, 'guiding-mother: { child: manipulator, controller: published }');
  writeFileSync(file, text);
  return file;
}

function printRates(title, fileOf) {
  console.log(title);
  console.table(Object.fromEntries(missions.map((name) => [name, summaryOf(trials(fileOf(name), { runs, seed }))])));
}

console.log(machine);
if (only !== 'published') {
  for (const mission of missions) printSpeed(mission);
  printRates('ours', (mission) => mission);
}
if (only !== 'ours') printRates('published', published);
