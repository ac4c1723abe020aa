// How fast `dock` simulates against real time, and how often our controller docks against the published one.
// Usage: node bench/dock.js [runs] [first seed]
import { printRates } from './support/docking.js';
import { machine, printSpeed } from './support/measure.js';

const [runs = 240, seed = 1] = process.argv.slice(2);

console.log(machine);
printSpeed('dock', { seeds: [1, 2, 3, 4, 5, 6, 7] });
printRates('dock', ['filtered', 'published'], { runs, seed });
