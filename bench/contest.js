// The competition robot's figures: localisation, tracking, vision and the match.
// Usage: node bench/contest.js [localisation|tracking|vision|match|published] [runs] [first seed]
import { printTracking } from './contest/tracking.js';
import { printVision } from './contest/vision.js';
import { machine, mean, median, printSpeed, trials } from './support/measure.js';

const SPEEDS = [0.5, 1, 1.5, 2, 2.5, 3];
const PUBLISHED = { localiser: 'snapping', controller: 'pid', planner: 'depth-first', detector: 'published' };

function printLocalisation(runs, seed) {
  const methods = { kalman: {}, snapping: { method: 'snapping' }, uncorrected: { correction: false } };
  for (const [name, params] of Object.entries(methods)) {
    const rows = SPEEDS.map((speed) => {
      const { results } = trials('grid-run', { runs, seed, params: { ...params, speed } });
      const axes = ['maxErrorX', 'maxErrorY'].map((axis) => results.map(({ metrics }) => metrics[axis] * 1000));
      const of = (statistic) => axes.map((errors) => statistic(errors).toFixed(1)).join(', ');
      return [`${speed} m/s`, { median: of(median), worst: of((errors) => Math.max(...errors)) }];
    });
    console.log(`grid-run, ${name}: each run's worst error in x and y, in mm, over ${runs} runs:`);
    console.table(Object.fromEntries(rows));
  }
}

function printMatches(runs, seed, params) {
  const { successes, results } = trials('contest', { runs, seed, params });
  const lost = results.filter(({ contacts = [] }) => contacts.some(({ expected }) => !expected));
  console.log(`The team took the yellow block and at least three white ones in ${successes} of ${runs} matches.`);
  console.log(`It lost ${lost.length} by running into something.`);
  const played = results.filter((result) => !lost.includes(result));
  const all = (metric) => played.map(({ metrics }) => metrics[metric]);
  if (played.length === 0) return;
  console.log(`In the others, points: mean ${mean(all('points')).toFixed(1)}, least ${Math.min(...all('points'))}.`);
  console.log(`Collisions of the rivals: median ${median(all('collisions'))}.`);
}

const PARTS = {
  localisation: (runs = 20, seed) => printLocalisation(runs, seed),
  tracking: (runs = 20, seed) => printTracking(runs, seed),
  vision: (runs = 200, seed) => printVision(runs, seed),
  match(runs = 40, seed) {
    printSpeed('contest');
    printMatches(runs, seed, {});
  },
  published: (runs = 10, seed) => printMatches(runs, seed, PUBLISHED),
};

const words = process.argv.slice(2);
const wanted = Object.hasOwn(PARTS, words[0]) ? [words.shift()] : Object.keys(PARTS);
const [runs, seed = 1] = words.map(Number);
console.log(machine);
for (const part of wanted) await PARTS[part](runs, seed);
