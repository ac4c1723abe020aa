// A round trip to a Python skill, against a bare echo through the same kind of pipe. It needs python3.
// Usage: node bench/python.js [rounds]. With `taskset -c 0` before it, both ends share one core, which is the worst case.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineDriver, loadMission, startMission } from '../dist/index.js';
import { machine, median, sorted } from './support/measure.js';

const ROUNDS = Number(process.argv[2] ?? 5);
const [WARM_UP, TRIPS] = [3000, 3000];
const POSE = { x: 1.2345678901, y: -0.987654321, heading: 0.5 };

const ECHO = `import sys
for line in sys.stdin:
    sys.stdout.write(line)
    sys.stdout.flush()
`;
const SKILL = `import marsupial

@marsupial.skill(reads=["odometry"], drives=["base"], answer_within=60)
def follow(task):
    for pose in task.samples("odometry"):
        task.drive(turn=-pose["heading"])

marsupial.serve()
`;

/** Calls `send` again and again, each time once the trip before is back. Resolves with the milliseconds of each. */
function timer(send, gap) {
  const times = [];
  let sentAt;
  const go = () => {
    sentAt = performance.now();
    send();
  };
  const stopwatch = { go };
  stopwatch.done = new Promise((resolve) => {
    stopwatch.back = () => {
      times.push(performance.now() - sentAt);
      if (times.length === gap.warmUp + gap.trips) resolve(times.slice(gap.warmUp));
      else gap.wait(go);
    };
  });
  return stopwatch;
}

/** The same line that the skill is sent, and nothing parses it at either end. */
async function echo(gap) {
  const child = spawn('python3', ['-c', ECHO], { stdio: ['pipe', 'pipe', 'inherit'] });
  const line = `${JSON.stringify({ type: 'wake', time: 1.234567, samples: { odometry: POSE } })}\n`;
  const stopwatch = timer(() => child.stdin.write(line), gap);
  child.stdout.on('data', stopwatch.back);
  stopwatch.go();
  return stopwatch.done.finally(() => child.stdin.end());
}

/** From a driver's sample to the command that answers it: the queue, the skill, its lease and the rig's gate included. */
async function skill(gap, folder) {
  let stopwatch;
  const loop = defineDriver({
    name: 'loop',
    summary: 'Gives a sample, and times the command that follows.',
    devices: () => ({ odometry: { kind: 'odometry' }, base: { kind: 'base', actuator: true } }),
    open(_, outlet) {
      stopwatch = timer(() => outlet.publish('odometry', POSE), gap);
      stopwatch.go();
      return { actuators: { base: { command: stopwatch.back, stop() {} } }, close() {} };
    },
  });
  const rig = { version: 1, use: [loop], drivers: { loop: {} }, staleAfter: { odometry: 'never' }, stopKey: false };
  const run = startMission(await loadMission({ version: 1, use: 'skill.py', do: 'follow' }, { folder, rig }));
  const failed = run.done.then(({ reason }) => Promise.reject(new Error(reason)));
  while (!stopwatch) await new Promise(setImmediate);
  return Promise.race([stopwatch.done, failed]).finally(() => run.stop());
}

const GAPS = {
  'back to back': { wait: setImmediate, warmUp: WARM_UP, trips: TRIPS },
  '2 ms apart': { wait: (go) => setTimeout(go, 2), warmUp: WARM_UP / 3, trips: TRIPS / 10 },
};

const folder = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));
writeFileSync(join(folder, 'skill.py'), SKILL);
console.log(machine);
for (const [name, gap] of Object.entries(GAPS)) {
  const times = { echo: [], skill: [] };
  for (let round = 0; round < ROUNDS; round++) {
    times.echo.push(...(await echo(gap)));
    times.skill.push(...(await skill(gap, folder)));
  }
  const micro = (milliseconds) => `${(milliseconds * 1000).toFixed(0)} us`;
  for (const [way, all] of Object.entries(times))
    console.log(
      `${name}, ${way}: median ${micro(median(all))}, 99th percentile ${micro(sorted(all)[Math.floor(all.length * 0.99)])}`,
    );
  console.log(`${name}: ${(median(times.skill) / median(times.echo)).toFixed(2)} times the echo`);
}
rmSync(folder, { recursive: true });
