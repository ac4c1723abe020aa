// The competition robot's figures: localisation, tracking, vision, tries at a block and the match.
// Usage: node bench/contest.js [localisation|tracking|vision|tries|sites|speed|match|published] [runs] [first seed]
import { printSites } from './contest/sites.js';
import { printTracking } from './contest/tracking.js';
import { printTries } from './contest/tries.js';
import { printVision } from './contest/vision.js';
import { machine, mean, median, printSpeed, trials } from './support/measure.js';

const SPEEDS = [0.5, 1, 1.5, 2, 2.5, 3];
const PUBLISHED = { localiser: 'snapping', controller: 'pid', planner: 'depth-first', detector: 'published' };

const LOCALISERS = {
  kalman: {},
  snapping: { params: { method: 'snapping' } },
  'one-sensor': { params: { method: 'one-sensor' } },
  uncorrected: { params: { correction: false } },
  // The published methods believe every line, so these show what the false ones cost them.
  'snapping, no false lines': { params: { method: 'snapping' }, errors: ['falseLines=0'] },
  'one-sensor, no false lines': { params: { method: 'one-sensor' }, errors: ['falseLines=0'] },
};

function printLocalisation(runs, seed) {
  const table = {};
  for (const [name, { params, errors }] of Object.entries(LOCALISERS)) {
    const cells = SPEEDS.map((speed) => {
      const { results } = trials('grid-run', { runs, seed, errors, params: { ...params, speed } });
      const worst = results.map(({ metrics }) => Math.max(metrics.maxErrorX, metrics.maxErrorY) * 1000);
      return [`${speed} m/s`, `${median(worst).toFixed(1)} (${Math.max(...worst).toFixed(1)})`];
    });
    table[name] = Object.fromEntries(cells);
  }
  console.log(`grid-run: a run's worst error in x or y, in mm. The median (worst) of ${runs} runs:`);
  console.table(table);
}

function printMatches(runs, seed, params) {
  const { successes, results } = trials('contest', { runs, seed, params });
  console.log(`The team took the yellow block and at least three white ones in ${successes} of ${runs} matches.`);
  const [wins, losses] = [true, false].map((won) => results.filter(({ status }) => (status === 'success') === won));
  for (const { seed, reason } of losses) console.log(`  ${seed}: ${reason.split('. ')[0]}`);
  if (wins.length === 0) return;
  const [points, collisions] = ['points', 'collisions'].map((name) => wins.map(({ metrics }) => metrics[name]));
  console.log(`In the wins, points: mean ${mean(points).toFixed(1)}, least ${Math.min(...points)}.`);
  console.log(`Collisions of the rivals: median ${median(collisions)}.`);
}

const PARTS = {
  localisation: (runs = 20, seed) => printLocalisation(runs, seed),
  tracking: (runs = 20, seed) => printTracking(runs, seed),
  vision: (runs = 200, seed) => printVision(runs, seed),
  tries: (runs = 200, seed) => printTries(runs, seed, PUBLISHED),
  sites: (runs = 20, seed) => printSites(runs, seed),
  speed: () => printSpeed('contest'),
  match: (runs = 40, seed) => printMatches(runs, seed, {}),
  published: (runs = 10, seed) => printMatches(runs, seed, PUBLISHED),
};

const words = process.argv.slice(2);
const wanted = Object.hasOwn(PARTS, words[0]) ? [words.shift()] : Object.keys(PARTS);
const [runs, seed = 1] = words.map(Number);
console.log(machine);
for (const part of wanted) await PARTS[part](runs, seed);
