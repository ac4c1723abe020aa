// How fast `dock` simulates, and how often our controller docks against the published one: undisturbed, dragged once
// and twice, and from each of the thesis's eight distances.
// Usage: node bench/dock.js [runs] [first seed] [controller]
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { summaryOf } from './support/docking.js';
import { machine, printSpeed, trials } from './support/measure.js';

const [runs = 240, seed = 1] = process.argv.slice(2, 4).map(Number);
const controllers = process.argv[4] ? [process.argv[4]] : ['filtered', 'published'];
const DISTANCES = [0.5, 0.8, 1.1, 1.4, 1.7, 2, 2.3, 2.6];

const shipped = (file) => parse(readFileSync(new URL(`../missions/marsupial-team/${file}`, import.meta.url), 'utf8'));

/** `dock` with a second drag, as in the paper, which comes when the scout is nearly in front of the platform. */
function draggedTwice() {
  const [drag] = shipped('worlds/docking.yaml').script;
  const again = { ...drag, when: { robot: 'scout', near: 'mother', within: '80 cm' } };
  return stringify(
    { ...shipped('dock.yaml'), world: { extends: 'docking', script: [drag, again] } },
    { aliasDuplicateObjects: false },
  );
}

console.log(machine);
printSpeed('dock', { seeds: [1, 2, 3, 4, 5, 6, 7] });

const folder = mkdtempSync(join(tmpdir(), 'dock-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const twice = join(folder, 'dragged-twice.yaml');
writeFileSync(twice, draggedTwice());

for (const controller of controllers) {
  const row = (mission, params, counts = { runs, seed }) =>
    summaryOf(trials(mission, { ...counts, params: { controller, ...params } }));
  console.log(controller);
  console.table({
    undisturbed: row('dock'),
    dragged: row('dock', { drag: true }),
    'dragged twice': row(twice, { drag: true }),
  });
  // Each distance has seeds of its own, and so robots of its own.
  const each = Math.ceil(runs / DISTANCES.length);
  const from = (distance, index) => row('dock', { distance }, { runs: each, seed: seed + runs + index * each });
  console.table(Object.fromEntries(DISTANCES.map((distance, index) => [`${distance} m`, from(distance, index)])));
}
