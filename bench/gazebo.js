// Unchanged missions in Gazebo, each beside the same seed in Marsupial's simulator. The missions' own referees judge
// Gazebo's true poses and contacts. It needs `gz` and its Python on the PATH: see docs/guide/gazebo.md.
// Usage: node bench/gazebo.js [starts of dock] [first seed] [other missions...]
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { machine, marsupial, trials } from './support/measure.js';

const [starts = 5, firstSeed = 1, ...named] = process.argv.slice(2);
const others = named.length > 0 ? named : ['square', 'patrol'];

if (spawnSync('gz', ['sim', '--versions']).status !== 0) {
  console.log('Gazebo is not installed, so nothing is measured.');
  process.exit();
}
// On loopback, and apart from any other Gazebo on this computer.
Object.assign(process.env, { GZ_IP: '127.0.0.1', GZ_PARTITION: `marsupial-bench-${process.pid}` });
const folder = mkdtempSync(join(tmpdir(), 'marsupial-gazebo-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

/** A run's result, with the last line of its trace for each body. */
function traced(...words) {
  const trace = join(folder, 'trace.csv');
  const result = marsupial('run', ...words, '--trace', trace);
  const rows = readFileSync(trace, 'utf8').trim().split('\n').slice(1);
  const ends = new Map(rows.map((row) => row.split(',')).map(([, body, x, y]) => [body, { x: +x, y: +y }]));
  return { ...result, ends };
}

async function inBoth(mission, seed) {
  const { world, rig } = marsupial('sdf', mission, '--seed', seed, '--out', mkdtempSync(join(folder, 'world-')));
  const server = spawn('gz', ['sim', '-s', '--headless-rendering', world], { stdio: 'ignore' });
  const ended = once(server, 'exit');
  const end = () => server.kill('SIGKILL');
  process.once('exit', end);
  const gazebo = traced(mission, '--seed', seed, '--rig', rig, '--no-record');
  end();
  await ended;
  if (gazebo.status !== 'success') process.exitCode = 1;
  return { gazebo, ours: traced(mission, '--seed', seed) };
}

function inWords({ status, seconds, reason, metrics = {} }) {
  const spare = metrics.clearance === undefined ? '' : `, ${(metrics.clearance * 1000).toFixed(1)} mm to spare`;
  return `${status} after ${seconds.toFixed(1)} s${spare}, ${metrics.collisions} collisions${reason ? `: ${reason}` : ''}`;
}

function printBoth({ gazebo, ours }) {
  console.log(`  Gazebo:    ${inWords(gazebo)} (${(gazebo.seconds / gazebo.wallSeconds).toFixed(2)} times real time)`);
  console.log(`  Marsupial: ${inWords(ours)}`);
}

console.log(machine);
let docked = 0;
for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(starts); seed++) {
  const [{ params, errors }] = trials('dock', { runs: 1, seed }).results;
  const roll = ((errors.scout['camera.roll'] * 180) / Math.PI).toFixed(1);
  const bands = ['left', 'right'].map((side) => (errors.scout[`base.deadBand.${side}`] * 100).toFixed(1)).join(' and ');
  console.log(`dock, seed ${seed}: from ${params.distance.toFixed(2)} m, roll ${roll} deg, dead bands ${bands} cm/s`);
  const results = await inBoth('dock', seed);
  printBoth(results);
  if (results.gazebo.status === 'success') docked += 1;
}
console.log(`dock in Gazebo: ${docked} of ${starts}`);

for (const mission of others) {
  console.log(`${mission}, seed ${firstSeed}`);
  const { gazebo, ours } = await inBoth(mission, firstSeed);
  printBoth({ gazebo, ours });
  const apart = [...gazebo.ends].map(([body, { x, y }]) =>
    Math.hypot(x - ours.ends.get(body).x, y - ours.ends.get(body).y),
  );
  console.log(`  The two runs end at most ${(Math.max(...apart) * 100).toFixed(1)} cm apart.`);
}
