// How often `shape-shift` ends within 5 m on each course, which shapes and rules it goes through, and how fast it runs.
// Beside our EKF stand the published navigation, and a robot that never changes shape but goes round what blocks it.
// Usage: node bench/shape-shift.js [runs] [first seed] [filtered | published | one-shape]
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { loadMission, startMission } from '../dist/index.js';
import { machine, median, printSpeed } from './support/measure.js';

const [runs = 40, first = 1] = process.argv.slice(2, 4).map(Number);
const methods = process.argv[4] ? [process.argv[4]] : ['filtered', 'published', 'one-shape'];
const shifting = await loadMission('shape-shift');
const oneShape = await withoutShifting();

function withoutShifting() {
  const folder = fileURLToPath(new URL('../missions/shape-shifter/', import.meta.url));
  const written = parse(readFileSync(`${folder}shape-shift.yaml`, 'utf8'));
  const [, navigation] = written.robots.robot.do.race;
  const [impassable] = navigation['reactive-sequence'];
  impassable.if = "ground.kind == 'too-steep' or blockage.blocked";
  written.robots.robot.do = navigation;
  return loadMission(written, { folder });
}

async function trial(seed, course, method) {
  const [mission, set] = method === 'one-shape' ? [oneShape, { course }] : [shifting, { course, method }];
  const run = startMission(mission, { seed, set });
  const rules = new Set();
  run.events.subscribe(({ type, text }) => {
    if (type === 'note' && text.startsWith('Rule ')) rules.add(text.charAt(5));
  });
  const { status, reason, seconds, metrics, transitions } = await run.done;
  if (status !== 'success' && mission === shifting) console.log(`${course}, ${method}, seed ${seed}: ${reason}`);
  return { status, seconds, miss: metrics.miss, rules: rules.size, shapes: transitions.map(({ state }) => state) };
}

const AS_IT_SHOULD = {
  open: ({ shapes }) => shapes.join() === 'side-by-side',
  step: ({ shapes }) => shapes.join() === 'side-by-side,triangle,side-by-side',
  field: ({ rules }) => rules === 9,
  narrow: ({ shapes }) => shapes.includes('line') && shapes.at(-1) === 'side-by-side',
};

console.log(machine);
const rows = {};
for (const [course, isAsItShould] of Object.entries(AS_IT_SHOULD)) {
  printSpeed('shape-shift', { seeds: [first], params: { course } });
  for (const method of methods) {
    const results = [];
    for (let seed = first; seed < first + runs; seed++) results.push(await trial(seed, course, method));
    const misses = results.map(({ miss }) => miss);
    rows[`${course}, ${method}`] = {
      'within 5 m': `${results.filter(({ status }) => status === 'success').length} of ${runs}`,
      'right shapes, or all nine rules': results.filter(isAsItShould).length,
      'median miss': `${median(misses).toFixed(1)} m`,
      'worst miss': `${Math.max(...misses).toFixed(1)} m`,
      'median time': `${median(results.map(({ seconds }) => seconds)).toFixed(0)} s`,
    };
  }
}
console.table(rows);
