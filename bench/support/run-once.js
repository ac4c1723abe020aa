// One run in a process of its own, for `printSpeed`. It prints its speed against real time, by two clocks.
import { loadMission, startMission } from '../../dist/index.js';

const { mission, seed, params } = JSON.parse(process.argv[2]);
const run = startMission(await loadMission(mission), { seed, set: params });
let before;
run.events.subscribe(() => {
  before ??= process.cpuUsage();
});
const { seconds, wallSeconds } = await run.done;
// This counts the threads of V8's compiler and collector too, as if they all shared one core.
const { user, system } = process.cpuUsage(before);
console.log(JSON.stringify({ wall: seconds / wallSeconds, CPU: seconds / ((user + system) / 1e6) }));
