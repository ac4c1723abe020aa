// How far from its start `square --rig rosbridge` ends, by the true pose of the tests' emulated server.
// Usage: node bench/rosbridge.js [runs]. The runs keep real time, side by side.
import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createJiti } from 'jiti';

const RUNS = Number(process.argv[2] ?? 3);
const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const { RosbridgeEmulator } = await createJiti(import.meta.url).import('../test/support/emulators/rosbridge.ts');

async function square(twist) {
  const server = await RosbridgeEmulator.open({ twist });
  const flags = ['--rig', 'rosbridge', '--set', `url=${server.url}`, '--json', '--no-record'];
  const { stdout } = await promisify(execFile)(process.execPath, [COMMAND, 'run', 'square', ...flags]).catch(
    (failed) => failed,
  );
  while (!server.wheels.isAtRest) await sleep(20);
  await server.close();
  const { status, reason = '', seconds } = JSON.parse(stdout);
  const centimetres = 100 * Math.hypot(server.wheels.pose.x, server.wheels.pose.y);
  console.log(
    `${twist}: ${status} after ${seconds.toFixed(1)} s, ${centimetres.toFixed(2)} cm from its start ${reason}`,
  );
}

await Promise.all(Array.from({ length: RUNS }, (_, run) => square(run % 2 === 0 ? 'Twist' : 'TwistStamped')));
