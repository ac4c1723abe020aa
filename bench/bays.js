// How often the missions with several children end with all of them stowed, and how fast they simulate.
// Usage: node bench/bays.js [runs] [first seed]
import { summaryOf } from './support/docking.js';
import { machine, printSpeed, trials } from './support/measure.js';

const [runs = 20, seed = 1] = process.argv.slice(2);
const missions = ['dock-two', 'serve-bays'];

console.log(machine);
for (const mission of missions) printSpeed(mission);
console.table(Object.fromEntries(missions.map((mission) => [mission, summaryOf(trials(mission, { runs, seed }))])));
