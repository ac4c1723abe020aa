// How often `dock-fixed` docks, how fast it simulates, and its time against cooperative docking from ten starts.
// Usage: node bench/dock-fixed.js [runs] [first seed] [runs from each start]
import { printRates } from './support/docking.js';
import { machine, mean, printSpeed, trials } from './support/measure.js';

const [runs = 100, seed = 1, repeats = 3] = process.argv.slice(2);

console.log(machine);
printSpeed('dock-fixed');
printRates('dock-fixed', ['filtered', 'published'], { runs, seed });

const starts = [-45, -22.5, 0, 22.5, 45].flatMap((bearing) => [1, 2].map((distance) => ({ bearing, distance })));
console.table(
  starts.map(({ bearing, distance }) => {
    const params = { bearing: `${bearing}deg`, distance, heading: `${bearing + 180}deg` };
    const timeOf = (mission) => {
      const { results, successes } = trials(mission, { runs: repeats, seed, params });
      const seconds = mean(results.filter(({ status }) => status === 'success').map((result) => result.seconds));
      return `${seconds.toFixed(1)} s (${successes} of ${repeats})`;
    };
    return { bearing: params.bearing, distance, cooperative: timeOf('dock'), fixed: timeOf('dock-fixed') };
  }),
);
