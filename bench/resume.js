// Kills a mission with SIGKILL at random moments, resumes it, and judges it by the lines that it leaves in a file.
// Usage: node bench/resume.js [seed] [kills]
import { createRandom } from '../dist/modules/core/kernel/random.js';
import { killAndResume } from './resume/kill.js';

const [seed = '1', wanted = '100'] = process.argv.slice(2);
const tally = await killAndResume(Number(wanted), createRandom(seed), ['--seed', seed]);
const { kills, missions, onceSteps, cutOff, restarted, faults } = tally;

console.log(`seed ${seed}: ${kills} kills in ${missions} missions`);
console.log(`  ${onceSteps} at-most-once steps, of which a kill cut off ${cutOff}`);
console.log(`  ${restarted} other steps had acted when a kill cut them off, and started afresh`);
console.log(`  ${faults.length} faults`);
for (const fault of faults) console.log(`    ${fault}`);
if (faults.length > 0) process.exitCode = 1;
