// The CPU time of `check square`, and what a run on a rig costs a small controller: its start, memory and idle CPU, on
// an emulated base behind a pseudo-terminal.
// The baseline is a bare Node that imports xstate, rxjs and serialport. It needs Linux and socat.
// Usage: node bench/footprint.js [seconds of idling]
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createJiti } from 'jiti';
import { machine, median, percent } from './support/measure.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const [idleSeconds = 30] = process.argv.slice(2).map(Number);
const STARTS = 5;
const CHECKS = 11;
/** By then V8 has compiled what it will, and has collected what loading left behind. */
const SETTLING_SECONDS = 45;
/** Milliseconds for which a driver leaves its board alone, on purpose, before it says anything. */
const BOOT_DELAYS = { 'arduino-bridge': 1000 };
const IMPORTS = "await import('xstate'); await import('rxjs'); await import('serialport');";
const BARE = `${IMPORTS} console.log(); process.stdin.resume();`;
const BASES = {
  create2: 'Create2Emulator',
  'arduino-bridge': 'ArduinoBridgeEmulator',
  'marsupial-board': 'MarsupialBoardEmulator',
};

const proc = (pid, file) => readFileSync(`/proc/${pid}/${file}`, 'utf8');
const megabytes = (pid, file, field) =>
  (Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(proc(pid, file))[1]) * 1024) / 1e6;
/** Fields of a process's `stat`, after its name. */
const [OWN, CHILDREN] = [11, 13];
/** User and system time of all its threads, in Linux's hundredths of a second. */
const cpuSeconds = (pid, field = OWN) =>
  proc(pid, 'stat')
    .split(') ')[1]
    .split(' ')
    .slice(field, field + 2)
    .reduce((sum, ticks) => sum + ticks / 100, 0);
const childrenOf = (pid) => proc(pid, `task/${pid}/children`).split(' ').filter(Boolean);

/** Starts Node, times it until `isUp` resolves, and ends it after `meanwhile`. */
async function timed(words, isUp, meanwhile = () => ({})) {
  const began = performance.now();
  const child = spawn(process.execPath, words, { cwd: here('..'), stdio: ['pipe', 'pipe', 'inherit'] });
  await isUp(child);
  const result = { startMs: performance.now() - began, ...(await meanwhile(child.pid)) };
  child.kill('SIGTERM');
  await once(child, 'exit');
  return result;
}

async function idling(pid) {
  await sleep(SETTLING_SECONDS * 1000);
  const guardians = childrenOf(pid);
  const used = () => [pid, ...guardians].reduce((sum, each) => sum + cpuSeconds(each), 0);
  const before = used();
  await sleep(idleSeconds * 1000);
  const guardian = guardians.reduce((sum, each) => sum + megabytes(each, 'smaps_rollup', 'Private_Dirty'), 0);
  return { idle: (used() - before) / idleSeconds, peak: megabytes(pid, 'status', 'VmHWM'), guardian };
}

/** `square` takes 30 s. */
async function driving(pid) {
  await sleep(25_000);
  return { peak: megabytes(pid, 'status', 'VmHWM') };
}

const bare = (meanwhile) =>
  timed(['--input-type=module', '-e', BARE], (child) => once(child.stdout, 'data'), meanwhile);

/** A run has started when the base hears from it. What follows is the device's own handshake. */
async function onBase(base, meanwhile, mission = here('footprint/idle.yaml'), ...flags) {
  const robot = await (await createJiti(import.meta.url).import(`../test/support/emulators/${base}.ts`))[
    BASES[base]
  ].open();
  const words = [here('../dist/cli/main.js'), 'run', mission, '--rig', base, '--set', `port=${robot.path}`, '--json'];
  const heard = async () => {
    while (robot.received.length === 0) await sleep(1);
  };
  return timed([...words, ...flags], heard, meanwhile).finally(() => robot.close());
}

/** User and system time of a whole process, which the kernel adds to this one's count for its children. */
function cpuSecondsOf(words) {
  const before = cpuSeconds('self', CHILDREN);
  const { status } = spawnSync(process.execPath, words, { cwd: here('..'), stdio: 'ignore' });
  if (status !== 0) throw new Error(`node ${words.join(' ')} has failed.`);
  return cpuSeconds('self', CHILDREN) - before;
}

// Node reads these certificates at each start, which would add the same to both sides and flatter the ratio.
delete process.env.NODE_EXTRA_CA_CERTS;
// The runs' recordings go here.
process.env.XDG_STATE_HOME = mkdtempSync(join(tmpdir(), 'marsupial-footprint-'));
process.once('exit', () => rmSync(process.env.XDG_STATE_HOME, { recursive: true }));
console.log(machine);
const pairs = Array.from({ length: CHECKS }, () =>
  [
    [here('../dist/cli/main.js'), 'check', 'square'],
    ['--input-type=module', '-e', IMPORTS],
  ].map(cpuSecondsOf),
);
const [check, baseline] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
console.log(`check square: ${check.toFixed(2)} s of CPU time, ${(check / baseline).toFixed(2)} times bare`);
const { peak: barePeak } = await bare((pid) => ({ peak: megabytes(pid, 'status', 'VmHWM') }));
const idled = await Promise.all(Object.keys(BASES).map((base) => onBase(base, idling)));
const driven = await Promise.all(Object.keys(BASES).map((base) => onBase(base, driving, 'square')));
const unrecorded = await Promise.all(Object.keys(BASES).map((base) => onBase(base, driving, 'square', '--no-record')));
const typed = await Promise.all(
  Object.keys(BASES).map((base) => onBase(base, driving, here('footprint/typescript.yaml'))),
);
// As the systemd unit sets it.
process.env.MALLOC_ARENA_MAX = '1';
const served = await Promise.all(Object.keys(BASES).map((base) => onBase(base, driving, 'square')));
delete process.env.MALLOC_ARENA_MAX;
const memory = ({ peak }) => `${peak.toFixed(0)} MB, ${(peak / barePeak).toFixed(2)} times bare`;
const rows = {};
for (const [index, base] of Object.keys(BASES).entries()) {
  const [ours, theirs] = [[], []];
  for (let start = 0; start < STARTS; start++) {
    ours.push((await onBase(base)).startMs - (BOOT_DELAYS[base] ?? 0));
    theirs.push((await bare()).startMs);
  }
  const { idle, guardian } = idled[index];
  rows[base] = {
    start: `${median(ours).toFixed(0)} ms, ${(median(ours) / median(theirs)).toFixed(1)} times bare`,
    'peak, idle': memory(idled[index]),
    'peak, driving': memory(driven[index]),
    'with one malloc arena': memory(served[index]),
    'with --no-record': memory(unrecorded[index]),
    'with TypeScript': memory(typed[index]),
    'its guardian adds': `${guardian.toFixed(0)} MB`,
    'idle, of a core': percent(idle),
  };
}
console.table(rows);
