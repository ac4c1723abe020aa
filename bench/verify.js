// How fast verify visits a team's states and how much it holds, against XState's getShortestPaths on the same graph.
// Usage: node bench/verify.js
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { assign, createMachine } from 'xstate';
import { getShortestPaths } from 'xstate/graph';
import { verifyTeam } from '../dist/verify/index.js';

const ROBOTS = ['a', 'b', 'c'];
const [WANTED_RATE, WANTED_MEGABYTES, WANTED_DOCK_SECONDS] = [200_000, 500, 10];
const folder = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));

/** A robot steps along a chain, or starts over. Its first step pings the next robot, and a ping counts as a step. */
function chain(size, [step, back, ping], sendPing) {
  const state = (index) => ({
    ...(index === 1 && { entry: sendPing }),
    on: { [step]: `s${index + 1}`, [back]: 's0', [ping.event]: { ...ping.more, target: `s${index + 1}` } },
  });
  const states = Array.from({ length: size }, (_, index) => [
    `s${index}`,
    index < size - 1 ? state(index) : { type: 'final' },
  ]);
  return { initial: 's0', states: Object.fromEntries(states) };
}

const nextOf = (index) => ROBOTS[(index + 1) % ROBOTS.length];

function machineFiles(sizes) {
  return ROBOTS.map((id, index) => {
    const send = { type: 'send', params: { to: nextOf(index), event: 'ping' } };
    const file = join(folder, `${id}.json`);
    writeFileSync(file, JSON.stringify({ id, ...chain(sizes[index], ['step', 'back', { event: 'ping' }], send) }));
    return file;
  });
}

/** The same team as one parallel machine, whose context says to whom a ping is on its way. */
function withXState(sizes) {
  const setFlight = (robot, isInFlight) => assign({ [robot]: isInFlight });
  const regions = ROBOTS.map((id, index) => {
    const ping = { event: `${id}-ping`, more: { guard: ({ context }) => context[id], actions: setFlight(id, false) } };
    const region = chain(sizes[index], [`${id}-step`, `${id}-back`, ping], setFlight(nextOf(index), true));
    return [id, { ...region, on: { [`${id}-loss`]: { actions: setFlight(id, false) } } }];
  });
  // A region that never ends keeps the machine taking losses after the robots have finished.
  const states = Object.fromEntries([...regions, ['link', {}]]);
  const machine = createMachine({ type: 'parallel', context: { a: false, b: false, c: false }, states });
  return { states: getShortestPaths(machine).length };
}

/** By the CPU time of all threads. For verify, that includes reading the files and finding what is stuck. */
async function timed(work) {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  const seconds = (user + system) / 1e6;
  return { ...result, seconds, rate: result.states / seconds };
}

const whole = (number) => Math.round(number).toLocaleString('en');
const row = (what, { states, seconds, rate }, target = '') =>
  console.log(`${what}: ${whole(states)} states in ${seconds.toFixed(2)} s, ${whole(rate)} a second${target}`);

try {
  console.log(`${cpus()[0].model}, Node ${process.versions.node}, CPU time`);
  const dock = await timed(() => verifyTeam('dock'));
  assert.ok(dock.ok);
  row('dock', dock, ` (target: within ${WANTED_DOCK_SECONDS} s)`);

  const target = ` (target: ${whole(WANTED_RATE)})`;
  const large = await timed(() => verifyTeam(machineFiles([200, 32, 20])));
  assert.ok(large.ok && large.states >= 1e6);
  row('Robots of 200, 32 and 20 states, complete', large, target);
  const megabytes = process.resourceUsage().maxRSS / 1024;
  console.log(`Peak memory of the process: ${whole(megabytes)} MB (target: ${WANTED_MEGABYTES})`);
  const first = await timed(() => verifyTeam(machineFiles([200, 200, 200]), { maxStates: 1e6 }));
  row('Robots of 200 states each, the first million', first, target);

  const sizes = [20, 12, 10];
  const [ours, theirs] = [await timed(() => verifyTeam(machineFiles(sizes))), await timed(() => withXState(sizes))];
  assert.equal(ours.states, theirs.states);
  row('Robots of 20, 12 and 10 states', ours);
  row("The same graph by XState's getShortestPaths", theirs);
  console.log(`Ratio on the same graph: ${(theirs.seconds / ours.seconds).toFixed(0)} times as fast`);
} finally {
  rmSync(folder, { recursive: true });
}
