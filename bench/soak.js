// The shipped ward in service: jobs at all hours, faults, reloads, a checkpoint, a rotating recording and an inspector
// that comes and goes. Its memory after a simulated week, against that after the first hour.
// Usage: node --expose-gc bench/soak.js [hours] [seed] [haste] [minutes of each hour whose samples are recorded]
// With a haste of 10, jobs, faults and reloads come ten times as often, which shows a leak within hours.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { Reloader } from '../dist/modules/cli/reload/reloader.js';
import { densityOf } from '../dist/modules/core/contracts/channels.js';
import { Feed } from '../dist/modules/inspector/server/feed.js';
import { serve } from '../dist/modules/inspector/server/serve.js';
import { showRun } from '../dist/modules/inspector/server/show-run.js';
import { Checkpoint } from '../dist/modules/runtime/checkpoint/checkpoint.js';
import { describePlan } from '../dist/modules/runtime/describe-plan.js';
import { Recorder } from '../dist/modules/runtime/recorder.js';
import { ReloadableRun } from '../dist/modules/runtime/reloadable-run.js';
import { Run } from '../dist/modules/runtime/run.js';
import { injectFaults } from '../dist/modules/verify/faults/inject.js';
import { openSetup } from '../dist/modules/verify/setup.js';
import { Dispatcher } from './soak/dispatcher.js';
import { readMemory } from './soak/memory.js';
import { writeWard } from './soak/ward.js';
import { machine } from './support/measure.js';

const [hours = 168, seed = 1, haste = 1, sampled = 1] = process.argv.slice(2).map(Number);
const BUDGET = 10e6;
const MINUTES = hours * 60;
/** Minutes between two jobs, two reloads and two readings of the memory. */
const [JOB_GAP, RELOAD_GAP, READING_GAP] = [40, 240, 720].map((gap) => Math.ceil(gap / haste));

const every = (least, most) => `every ${(60 * least) / haste}s..${(60 * most) / haste}s`;
const FAULTS = [
  `lose 20% of messages ${every(20, 40)} for 1min`,
  `blackout ${every(20, 40)} for 30s`,
  `silence porter-1.laser ${every(30, 60)} for 1s`,
  `silence porter-2.camera ${every(30, 60)} for 3s`,
  `silence porter-3.battery ${every(30, 60)} for 3s`,
  `slip porter-2.left by 20% ${every(30, 60)} for 3s`,
  ...['porter-1', 'porter-2', 'porter-3', 'desk'].map((robot) => `restart ${robot} ${every(30, 240)} for 5s`),
];

const folder = mkdtempSync(join(tmpdir(), 'marsupial-soak-'));
const recordings = join(folder, 'recordings');
mkdirSync(recordings);
const onDisk = () =>
  readdirSync(recordings).reduce(
    (sum, file) => sum + (statSync(join(recordings, file), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );

const counts = { events: 0, faults: 0, collisions: 0, reloaded: 0, invalid: 0, failed: 0, visits: 0, fullestDisk: 0 };
const fouls = new Set();
const tell = (text) => console.log(`  at ${now.toFixed(0)} s: ${text}`);
let [now, minute, page] = [0, 0, undefined];

/** A referee's foul is told, and the week goes on. */
const lenient = (openSite) => (context) =>
  openSite({
    ...context,
    intervene(intervention) {
      if (intervention.type !== 'foul') return context.intervene(intervention);
      if (!fouls.has(intervention.reason)) tell(intervention.reason);
      fouls.add(intervention.reason);
    },
  });

/** Writing out every sample costs several times as much as simulating it, so they pass for only a part of each hour. */
const isPassed = (event) => (minute + 50) % 60 < sampled || (densityOf(event) === 'sparse' && event.type !== 'message');

class ThinnedRecorder extends Recorder {
  hear(event) {
    if (isPassed(event)) super.hear(event);
  }
}

class ThinnedFeed extends Feed {
  add(event) {
    if (isPassed(event)) super.add(event);
  }
}

// The last job has a quarter of an hour to end in.
const setup = { mission: writeWard(folder), set: { jobs: Math.ceil((MINUTES - 15) / JOB_GAP) } };
const run = new ReloadableRun(await openSetup(setup), (mission, resume) => {
  const checkpoint = new Checkpoint({ path: join(folder, 'checkpoint'), resume, onWarning: tell });
  const plan = checkpoint.admit(mission.plan(checkpoint.settle({ seed, set: setup.set })));
  const to = join(recordings, 'ward.mcap');
  const recorder = new ThinnedRecorder({ to, budget: BUDGET, onFailure: tell, onOtherFile() {} });
  const site = lenient(injectFaults(FAULTS, plan));
  return new Run(plan, { checkpoint, recorder, site, truthRate: 2, isOpenEnded: true });
});
const reloader = new Reloader({ run, setup, inform() {}, warn() {} });
const dispatcher = new Dispatcher(run, tell);
const feed = new ThinnedFeed({ source: 'run', description: describePlan(run.plan) });
const shown = showRun(feed, run);
run.stints$.subscribe(({ plan, isReload }) => isReload && feed.restart(describePlan(plan)));
const inspector = await serve(feed, { port: 0 });

run.events.subscribe(({ t, robot, text }) => {
  now = t;
  counts.events += 1;
  if (text?.startsWith('fault:')) counts.faults += 1;
  if (text?.startsWith('has run into')) {
    counts.collisions += 1;
    tell(`${robot} ${text}`);
  }
  if (t >= (minute + 1) * 60) void onMinute(++minute);
});

async function onMinute(minute) {
  counts.fullestDisk = Math.max(counts.fullestDisk, onDisk());
  if ((minute - 1) % JOB_GAP === 0) dispatcher.add();
  dispatcher.ask();
  // A page is open from ten past until half past, and then vanishes without a goodbye.
  if (minute % 60 === 10) page = openPage();
  if (minute % 60 === 30) page.terminate();
  if (minute === 60 || (minute > 60 && minute % READING_GAP === 0) || minute === MINUTES) await whilePaused(report);
  else if (minute % RELOAD_GAP === 3) await whilePaused(reload);
  if (minute === MINUTES) run.command({ type: 'stop' });
}

async function whilePaused(work) {
  run.command({ type: 'pause' });
  await work();
  run.command({ type: 'resume' });
}

function openPage() {
  const socket = new WebSocket(`ws://${new URL(inspector.url).host}/events`).on('error', () => undefined);
  socket.once('message', () => (counts.visits += 1));
  return socket.on('message', () => socket.send('{"type":"more"}'));
}

/** A good reload frees whatever the run has gathered, and so would hide a leak. The second half has only wrong ones. */
async function reload() {
  const isGood = minute < MINUTES / 2;
  for (const step of isGood ? ['lgo', 'log'] : ['lgo']) {
    writeWard(folder, `${step}: Signed for, in the words of minute ${minute}`);
    const answer = await reloader.reload(60, new AbortController().signal, () => run.command({ type: 'resume' }));
    counts[answer.status] += 1;
    if (answer.status === 'failed') tell(answer.reason);
  }
}

async function report() {
  const { user, system } = process.cpuUsage();
  const speed = `${(now / ((user + system) / 1e6)).toFixed(0)} times real time by CPU`;
  console.log(`hour ${minute / 60}: ${await readMemory()}; ${speed}`);
  console.log(`  ${JSON.stringify({ jobs: dispatcher.counts, ...counts })}`);
}

console.log(machine);
const { status, reason, seconds, metrics } = await run.done;
await shown;
await inspector.close();
rmSync(folder, { recursive: true });
console.log(`${status} after ${(seconds / 3600).toFixed(1)} h${reason ? `: ${reason}` : ''}`, metrics);
if (minute < MINUTES || !dispatcher.isSettled) process.exitCode = 1;
