// An endless mission with faults, a rotating recording and an inspector that comes and goes: its memory after a
// simulated week, against that after the first hour.
// Usage: node --expose-gc bench/soak.js [hours] [seed]
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { getHeapCodeStatistics } from 'node:v8';
import { WebSocket } from 'ws';
import { Feed } from '../dist/modules/inspector/server/feed.js';
import { serve } from '../dist/modules/inspector/server/serve.js';
import { showRun } from '../dist/modules/inspector/server/show-run.js';
import { loadMission } from '../dist/modules/language/load-mission.js';
import { describePlan } from '../dist/modules/runtime/describe-plan.js';
import { Recorder } from '../dist/modules/runtime/recorder.js';
import { Run } from '../dist/modules/runtime/run.js';
import { injectFaults } from '../dist/modules/verify/faults/inject.js';
import { machine, percent } from './support/measure.js';

const [hours = 168, seed = 1] = process.argv.slice(2).map(Number);
const HOUR = 3600;
const BUDGET = 10e6;
const FAULTS = [
  'lose 20% of messages',
  'blackout every 5min..15min for 30s',
  'silence guard.pose every 5min..15min for 3s',
  'kill guard.pose every 10min..20min for 5s',
  'slip guard.left by 30% every 5min..15min for 10s',
  'move guard by 30cm every 10min..20min',
  'restart guard every 20min..40min for 5s',
  'restart desk every 20min..40min for 5s',
];

const folder = mkdtempSync(join(tmpdir(), 'marsupial-soak-'));
const onDisk = () =>
  readdirSync(folder).reduce(
    (sum, file) => sum + (statSync(join(folder, file), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
const plan = (await loadMission(fileURLToPath(new URL('soak/watch.yaml', import.meta.url)))).plan({ seed });
const feed = new Feed({ source: 'run', description: describePlan(plan) });
const inspector = await serve(feed, { port: 0 });
const onFailure = (message) => {
  throw new Error(message);
};
const run = new Run(plan, {
  site: injectFaults(FAULTS, plan),
  recorder: new Recorder({ to: join(folder, 'watch.mcap'), budget: BUDGET, onFailure }),
  lasting: hours * HOUR + 60,
  truthRate: 2,
});
const shown = showRun(feed, run);

const counts = { events: 0, faults: 0, rounds: 0, visits: 0, fullestDisk: 0 };
let [first, page, minute] = [undefined, undefined, 0];
run.events.subscribe(({ t, text }) => {
  counts.events += 1;
  if (text?.startsWith('fault:')) counts.faults += 1;
  if (text === 'A round is done') counts.rounds += 1;
  if (t < (minute + 1) * 60) return;
  minute += 1;
  counts.fullestDisk = Math.max(counts.fullestDisk, onDisk());
  // A page is open from ten past until half past, and then vanishes without a goodbye.
  if (minute % 60 === 10) page = openPage();
  else if (minute % 60 === 30) page.terminate();
  else if (minute === 60 || minute % (24 * 60) === 0 || minute === hours * 60) void readMemory();
});

function openPage() {
  const socket = new WebSocket(`ws://${new URL(inspector.url).host}/events`).on('error', () => undefined);
  socket.once('message', () => (counts.visits += 1));
  return socket.on('message', () => socket.send('{"type":"more"}'));
}

async function readMemory() {
  run.pause();
  for (let round = 0; round < 3; round++) await sleep(50).then(globalThis.gc);
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  const megabytes = (bytes) => Number((bytes / 1e6).toFixed(1));
  // V8 keeps its compiled code on the heap too, and goes on compiling functions that are seldom called.
  const { code_and_metadata_size: code, bytecode_and_metadata_size: bytecode } = getHeapCodeStatistics();
  const reading = { heap: heapUsed, data: heapUsed - code - bytecode };
  first ??= reading;
  const against = (key) => `${megabytes(reading[key])} MB (${percent(reading[key] / first[key])})`;
  console.log(
    `hour ${minute / 60}: heap ${against('heap')}, without compiled code ${against('data')},`,
    `buffers ${megabytes(arrayBuffers)} MB, resident ${megabytes(rss)} MB`,
  );
  run.resume();
}

console.log(machine);
const { status, reason } = await run.done;
await shown;
await inspector.close();
rmSync(folder, { recursive: true });
console.log(`${status}${reason ? `: ${reason}` : ''}`, { ...counts, budget: BUDGET });
if (status !== 'success') process.exitCode = 1;
