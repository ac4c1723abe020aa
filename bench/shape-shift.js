// How often `shape-shift` ends within 5 m on each course, which shapes and rules it goes through, and how fast it runs.
// Usage: node bench/shape-shift.js [runs] [first seed] [filtered | published]
import { loadMission, startMission } from '../dist/index.js';
import { machine, median, printSpeed } from './support/measure.js';

const [runs = 40, first = 1] = process.argv.slice(2, 4).map(Number);
const methods = process.argv[4] ? [process.argv[4]] : ['filtered', 'published'];
const mission = await loadMission('shape-shift');

async function trial(seed, course, method) {
  const run = startMission(mission, { seed, set: { course, method } });
  const rules = new Set();
  run.events.subscribe(({ type, text }) => {
    if (type === 'note' && text.startsWith('Rule ')) rules.add(text.charAt(5));
  });
  const { status, reason, seconds, metrics, transitions } = await run.done;
  if (status !== 'success') console.log(`${course}, ${method}, seed ${seed}: ${reason}`);
  return { status, seconds, miss: metrics.miss, rules: rules.size, shapes: transitions.map(({ state }) => state) };
}

const AS_IT_SHOULD = {
  open: ({ shapes }) => shapes.join() === 'side-by-side',
  step: ({ shapes }) => shapes.join() === 'side-by-side,triangle,side-by-side',
  field: ({ rules }) => rules === 9,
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
