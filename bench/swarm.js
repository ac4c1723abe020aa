// What a simulated robot costs as the team grows. Each drives squares by odometry, and tells its neighbour of each
// corner in a confirmed message. Each size runs in a process of its own.
// Usage: node bench/swarm.js [simulated seconds] [rounds]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const SPACING = 2;
const MODELS = {
  'A base and odometry at 10 Hz': {
    size: { length: '30 cm', width: '26 cm', height: '20 cm' },
    devices: {
      base: { kind: 'base', track: '22 cm', topSpeed: '0.6 m/s', gainError: '0.5 %', noise: '5 %', lag: '0.1 s' },
      odometry: { kind: 'odometry', period: '100 ms', radiusError: '1 %', slip: '2 %' },
    },
  },
  'The shipped rover: five sensors, odometry at 50 Hz': 'rover',
};
const [seconds = '30', rounds = '3', size, kind] = process.argv.slice(2);

async function runSwarm(count, model) {
  const { loadMission, startMission } = await import('../dist/index.js');
  const side = Math.ceil(Math.sqrt(count));
  const robot = (index) => ({
    model,
    start: { x: SPACING * (index % side), y: SPACING * Math.floor(index / side) },
    do: {
      sequence: [
        { drive: '0.8 m' },
        { send: 'corner', to: `r${(index + 1) % count}`, confirmed: true },
        { receive: 'corner' },
        { turn: '90 deg' },
      ],
      repeat: 1000,
    },
  });
  const robots = Object.fromEntries(Array.from({ length: count }, (_, index) => [`r${index}`, robot(index)]));
  const world = { link: { delay: '30 ms', loss: '2 %' } };
  const mission = await loadMission({ version: 1, timeout: Number(seconds), world, robots });
  const run = startMission(mission);
  const before = process.cpuUsage();
  const { status, reason, wallSeconds } = await run.done;
  if (status !== 'timeout') throw new Error(`The swarm should still be driving, but: ${reason}`);
  const { user, system } = process.cpuUsage(before);
  console.log(JSON.stringify({ wall: wallSeconds, CPU: (user + system) / 1e6 }));
}

function compare(kind) {
  const measure = (count) =>
    JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), seconds, rounds, String(count), kind]));
  const runs = Array.from({ length: Number(rounds) }, () => ({ small: measure(100), large: measure(1000) }));
  const median = (pick) => runs.map(pick).sort((a, b) => a - b)[runs.length >> 1];
  console.log(`\n${kind}`);
  for (const clock of ['wall', 'CPU']) {
    const [small, large] = [median((run) => run.small[clock]), median((run) => run.large[clock])];
    console.log(`By ${clock} time: 100 robots take ${small.toFixed(2)} s, and 1,000 take ${large.toFixed(2)} s`);
    console.log(`  1,000 run at ${(seconds / large).toFixed(2)} times real time (target: above 1)`);
    console.log(`  1,000 cost ${(large / small).toFixed(1)} times as much as 100 (target: at most 12)`);
  }
}

if (size) await runSwarm(Number(size), MODELS[kind]);
else {
  console.log(`${cpus()[0]?.model}, Node ${process.version}; ${seconds} simulated seconds, median of ${rounds}`);
  for (const kind of Object.keys(MODELS)) compare(kind);
}
