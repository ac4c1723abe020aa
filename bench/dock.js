// How fast `dock` simulates against real time, and how often our controller docks against the published one.
// Usage: node bench/dock.js [runs] [first seed]
import { machine, median, percent, printSpeed, trials } from './support/measure.js';

const [runs = 240, seed = 1] = process.argv.slice(2);

console.log(machine);
printSpeed('dock', { seeds: [1, 2, 3, 4, 5, 6, 7] });

const rates = {};
for (const controller of ['filtered', 'published']) {
  for (const drag of [false, true]) {
    const { successes, interval, results } = trials('dock', { runs, seed, params: { controller, drag } });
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
