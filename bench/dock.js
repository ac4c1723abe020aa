// How fast `dock` simulates against real time, and how often our controller docks against the published one.
// Usage: node bench/dock.js [runs] [first seed]
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const ONCE = fileURLToPath(new URL('dock-once.js', import.meta.url));
const TIMED_SEEDS = [1, 2, 3, 4, 5, 6, 7];
const [runs = '240', firstSeed = '1'] = process.argv.slice(2);

function node(...words) {
  const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: Number.POSITIVE_INFINITY };
  const { stdout, status } = spawnSync(process.execPath, words, options);
  // A failed mission still prints its result. Anything else has said what is wrong.
  if (!stdout) process.exit(status || 1);
  return JSON.parse(stdout);
}

const sorted = (values) => values.toSorted((a, b) => a - b);
const median = (values) => sorted(values)[values.length >> 1] ?? Number.NaN;
const percent = (share) => `${(share * 100).toFixed(1)}%`;

console.log(`${cpus()[0]?.model}, Node ${process.version}`);
const timings = TIMED_SEEDS.map((seed) => node(ONCE, String(seed)));
for (const clock of ['wall', 'CPU']) {
  const speeds = sorted(timings.map((timing) => Math.round(timing[clock])));
  console.log(`One docking, by ${clock} time: ${median(speeds)} times real time (${speeds[0]} to ${speeds.at(-1)})`);
}

const trials = ['trials', 'dock', '--runs', runs, '--seed', firstSeed, '--json'];
const rates = {};
for (const controller of ['filtered', 'published']) {
  for (const drag of [false, true]) {
    const settings = ['--set', `controller=${controller}`, '--set', `drag=${drag}`];
    const { successes, interval, results } = node(COMMAND, ...trials, ...settings);
    const docked = results.filter(({ status }) => status === 'success');
    rates[drag ? `${controller}, dragged` : controller] = {
      docked: `${successes} of ${results.length}`,
      '95% interval': interval.map(percent).join(' to '),
      'median time': `${median(docked.map(({ seconds }) => seconds)).toFixed(0)} s`,
      'median clearance': `${(median(docked.map(({ metrics }) => metrics.clearance)) * 1000).toFixed(1)} mm`,
    };
  }
}
console.table(rates);
