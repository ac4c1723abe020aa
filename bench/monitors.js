// What monitoring costs: the CPU time of a run with invariants and rules, over that of the same run without them.
// Usage: node bench/monitors.js
import assert from 'node:assert/strict';
import { loadMission, startMission } from '../dist/index.js';
import { machine, median } from './support/measure.js';

const ROUNDS = 7;

/** The worst case: nothing is simulated, and every step changes what ten properties read. */
function busyTeam() {
  const lap = [{ wait: '10 ms', name: 'out' }, { set: { laps: '$(laps + 1)' } }, { wait: '10 ms', name: 'back' }];
  const robot = { do: [{ set: { laps: 0 } }, { do: lap, repeat: 2500 }, { wait: '1 s', name: 'back' }] };
  const five = (property) => Object.fromEntries([1, 2, 3, 4, 5].map((number) => [`property ${number}`, property]));
  return {
    version: 1,
    robots: { a: robot, b: robot },
    invariants: five('not (a.out and a.back) and abs(a.laps - b.laps) < 2'),
    rules: five({ whenever: 'a.out', eventually: 'b.back', within: '1 s' }),
  };
}

async function secondsOf(plan) {
  const before = process.cpuUsage();
  const { status, reason } = await startMission({ plan: () => plan }).done;
  const { user, system } = process.cpuUsage(before);
  assert.equal(status, 'success', reason);
  return (user + system) / 1e6;
}

console.log(`${machine}, CPU time, the median of ${ROUNDS} pairs of runs`);
for (const [title, source] of [
  ['dock, simulated', 'dock'],
  ['Ten properties on two busy trees', busyTeam()],
]) {
  const plan = (await loadMission(source)).plan();
  const ratios = [];
  for (let round = 0; round < ROUNDS; round++)
    ratios.push((await secondsOf(plan)) / (await secondsOf({ ...plan, claims: undefined })));
  console.log(`${title}: ${median(ratios).toFixed(2)} times the time without monitors`);
}
