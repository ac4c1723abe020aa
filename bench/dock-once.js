// One docking in a process of its own, for dock.js. It prints its speed against real time, by two clocks.
import { loadMission } from '../dist/language/load-mission.js';
import { startMission } from '../dist/runtime/start-mission.js';

const run = startMission(await loadMission('dock'), { seed: Number(process.argv[2] ?? 1) });
let before;
run.events.subscribe(() => {
  before ??= process.cpuUsage();
});
const { seconds, wallSeconds } = await run.done;
// This counts the threads of V8's compiler and collector too, as if they all shared one core.
const { user, system } = process.cpuUsage(before);
console.log(JSON.stringify({ wall: seconds / wallSeconds, CPU: seconds / ((user + system) / 1e6) }));
