// How fast `dock-guided` simulates against real time, and how often our controller docks against the published one.
// Usage: node bench/dock-guided.js [runs] [first seed]
import { printRates } from './support/docking.js';
import { machine, printSpeed } from './support/measure.js';

const [runs = 100, seed = 1] = process.argv.slice(2);

console.log(machine);
printSpeed('dock-guided');
printRates('dock-guided', ['calibrated', 'published'], { runs, seed }, 'lateralError');
