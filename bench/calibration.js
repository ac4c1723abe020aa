// `calibrate camera` against the hidden optics of the shipped cameras, and `square` on each emulated base before and
// after `calibrate base`. The bases run on real time, which takes about three minutes. It needs socat.
// Usage: node bench/calibration.js [seeds for each camera] [camera|base]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createJiti } from 'jiti';
import { distanceBetween } from '../dist/modules/algorithms/geometry/pose.js';
import { Subject } from '../dist/modules/runtime/calibration/subject.js';
import { marsupial } from './support/measure.js';

const [seeds = 5, only] = process.argv.slice(2);
const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const MODELS = ['tracked-scout', 'team-carrier', 'wheeled-manipulator', 'contest-robot'];
const WHEELS = { left: 1.025, right: 0.975, track: 1.04, deadBand: 0.015 };
/** Metres: the most by which a reading of the tape is off. */
const TAPE_ERROR = 0.001;

async function printCamera(model) {
  const errors = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const subject = await Subject.open({ model, seed });
    const [[camera, { focalLength }]] = subject.devices('camera');
    const hidden = subject.robot.errors?.[`${camera}.focalLength`] ?? 0;
    const found = marsupial('calibrate', 'camera', '--model', model, '--camera', camera, '--seed', seed);
    errors.push([hidden, found.focalLength / (focalLength * (1 + hidden)) - 1]);
  }
  const [before, after] = [0, 1].map((at) => (100 * Math.max(...errors.map((pair) => Math.abs(pair[at])))).toFixed(2));
  console.log(
    `${model}: the focal length is up to ${before}% off before, and ${after}% after (${seeds} seeds, simulated)`,
  );
}

/** Runs the command, and has `answer` reply to each line of its standard error. */
async function converse(words, answer = () => undefined) {
  const child = spawn(process.execPath, [COMMAND, ...words]);
  let last;
  createInterface({ input: child.stderr }).on('line', (line) => {
    last = line;
    const reply = answer(line);
    if (reply !== undefined) child.stdin.write(`${reply}\n`);
  });
  const [printed, [code]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  if (code !== 0) throw new Error(`${words.join(' ')}: ${last} ${printed}`);
  return printed;
}

async function printBase(driver, Emulator, folder) {
  const robot = await Emulator.open();
  robot.wheels.errors = WHEELS;
  const rig = join(folder, `${driver}.yaml`);
  const topics = { base: { topic: '/cmd_vel', type: 'Twist' }, odometry: { topic: '/odom', type: 'Odometry' } };
  const settings = driver === 'rosbridge' ? { url: robot.url, topics } : { port: robot.path };
  const drivers = JSON.stringify({ [driver]: { ...settings, silence: '5 s' } });
  writeFileSync(rig, `version: 1\nfrozenAfter: 5 s\nstaleAfter: { odometry: 5 s }\ndrivers: ${drivers}\n`);

  async function closure() {
    const start = robot.wheels.pose;
    await converse(['run', 'square', '--rig', rig, '--quiet', '--no-record']);
    await sleep(1000);
    return (100 * distanceBetween(start, robot.wheels.pose)).toFixed(1);
  }
  const marks = {};
  function answer(line) {
    const [, mark] = /as (\w)\./.exec(line) ?? [];
    const [, from, to] = /from (\w) to (\w)/.exec(line) ?? [];
    if (mark) marks[mark] = robot.wheels.pose;
    if (from) return `${(distanceBetween(marks[from], marks[to]) + TAPE_ERROR * (2 * Math.random() - 1)).toFixed(3)} m`;
    return line.endsWith('Enter.') ? '' : undefined;
  }

  try {
    const before = await closure();
    const lines = await converse(['calibrate', 'base', '--rig', rig], answer);
    appendFileSync(rig, lines);
    const found = lines.split('calibration:')[1].trim().split(/\n\s*/).join(', ');
    console.log(
      `${driver}: square closes within ${before} cm before, and ${await closure()} cm after (emulated; ${found})`,
    );
  } finally {
    await robot.close();
  }
}

if (only !== 'base') for (const model of MODELS) await printCamera(model);
if (only !== 'camera') {
  const jiti = createJiti(import.meta.url);
  const folder = mkdtempSync(join(tmpdir(), 'calibration-'));
  const emulators = [];
  for (const driver of ['create2', 'arduino-bridge', 'marsupial-board', 'rosbridge']) {
    const exported = Object.entries(await jiti.import(`../test/support/emulators/${driver}.ts`));
    emulators.push([driver, exported.find(([name]) => name.endsWith('Emulator'))[1]]);
  }
  await Promise.all(emulators.map(([driver, Emulator]) => printBase(driver, Emulator, folder)));
  rmSync(folder, { recursive: true });
}
