// How fast verify visits a team's states and how much it holds, against XState's getShortestPaths on the same graph,
// and how it scales with a long tree and with like robots.
// Usage: node bench/verify.js
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { assign, createMachine } from 'xstate';
import { getShortestPaths } from 'xstate/graph';
import { verifyTeam } from '../dist/verify/index.js';

const ROBOTS = ['a', 'b', 'c'];
const [WANTED_RATE, WANTED_MEGABYTES, WANTED_DOCK_SECONDS] = [200_000, 500, 10];
/** Every state, and one ping in flight to each robot, as in XState's graph. */
const PLAIN = { reduce: false, copies: 1 };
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

function missionFile(name, mission) {
  const file = join(folder, `${name}.json`);
  writeFileSync(file, JSON.stringify({ version: 1, ...mission }));
  return file;
}

const fallbacks = (length) =>
  missionFile('fallbacks', {
    world: 'yard',
    model: 'rover',
    do: Array(length).fill({ fallback: [{ drive: '1 m' }, { turn: '90 deg' }] }),
  });

/** Each robot asks a hub for the door, goes through it, and gives it back. */
function sharedLock(count) {
  const names = Array.from({ length: count }, (_, index) => `r${index + 1}`);
  const tell = (event) => ({ send: event, to: 'hub', confirmed: true });
  const pass = [
    tell('want-door'),
    { receive: 'grant-door' },
    { wait: '2 s', name: 'in-door' },
    tell('free-door'),
    tell('done'),
  ];
  const pairs = names.flatMap((a, index) => names.slice(index + 1).map((b) => `(${a}.in-door and ${b}.in-door)`));
  return missionFile('lock', {
    use: fileURLToPath(new URL('../test/fixtures/verify/keeper.ts', import.meta.url)),
    robots: {
      hub: { do: { race: ['door-keeper', { receive: 'done', repeat: count }] } },
      ...Object.fromEntries(names.map((name) => [name, { do: pass }])),
    },
    invariants: { 'one in the door': `not (${pairs.join(' or ')})` },
  });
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
  const large = await timed(() => verifyTeam(machineFiles([200, 32, 20]), PLAIN));
  assert.ok(large.ok && large.states >= 1e6);
  row('Robots of 200, 32 and 20 states, complete', large, target);
  const megabytes = process.resourceUsage().maxRSS / 1024;
  console.log(`Peak memory of the process: ${whole(megabytes)} MB (target: ${WANTED_MEGABYTES})`);
  const first = await timed(() => verifyTeam(machineFiles([200, 200, 200]), { ...PLAIN, maxStates: 1e6 }));
  row('Robots of 200 states each, the first million', first, target);

  const sizes = [20, 12, 10];
  const [ours, theirs] = [
    await timed(() => verifyTeam(machineFiles(sizes), PLAIN)),
    await timed(() => withXState(sizes)),
  ];
  assert.equal(ours.states, theirs.states);
  row('Robots of 20, 12 and 10 states', ours);
  row("The same graph by XState's getShortestPaths", theirs);
  console.log(`Ratio on the same graph: ${(theirs.seconds / ours.seconds).toFixed(0)} times as fast`);

  const clean = async (source, options) => {
    const verdict = await timed(() => verifyTeam(source, options));
    assert.ok(verdict.ok);
    return verdict;
  };
  await clean(fallbacks(100));
  const [short, long] = [await clean(fallbacks(100)), await clean(fallbacks(1000))];
  row('A sequence of 100 fallbacks', short);
  row('A sequence of 1,000 fallbacks', long, ' (target: within 5 s)');
  console.log(`Ratio of their times: ${(long.seconds / short.seconds).toFixed(1)} (target: at most 12)`);
  row('Four robots that share a lock, without reductions', await clean(sharedLock(4), { reduce: false }));
  row('The same with them', await clean(sharedLock(4), { reduce: true }));
  row('Ten robots that share a lock', await clean(sharedLock(10)));
  row('contest', await clean('contest', { maxSeconds: 600 }));
} finally {
  rmSync(folder, { recursive: true });
}
