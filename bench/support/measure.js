// What the benchmarks of missions share: trials through the built command, speeds, and plain statistics.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

export const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const RUN_ONCE = fileURLToPath(new URL('run-once.js', import.meta.url));

export const machine = `${cpus()[0]?.model}, Node ${process.version}`;

export const sorted = (values) => values.toSorted((a, b) => a - b);
export const median = (values) => sorted(values)[values.length >> 1] ?? Number.NaN;
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const percent = (share) => `${(share * 100).toFixed(1)}%`;

/** What a program prints, as JSON. */
export function node(...words) {
  const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: Number.POSITIVE_INFINITY };
  const { stdout, status } = spawnSync(process.execPath, words, options);
  // A failed mission still prints its result. Anything else has said what is wrong.
  if (!stdout) process.exit(status || 1);
  return JSON.parse(stdout);
}

/** What the built command prints with `--json`. */
export const marsupial = (...words) => node(COMMAND, ...words.map(String), '--json');

/** What `marsupial trials` reports. */
export function trials(mission, { runs, seed = 1, params = {}, errors = [] }) {
  const scales = errors.flatMap((scale) => ['--errors', scale]);
  const settings = Object.entries(params).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
  return marsupial('trials', mission, '--runs', runs, '--seed', seed, ...settings, ...scales);
}

/** Prints how many times real time a mission runs at, each seed in a new process and without loading. */
export function printSpeed(mission, { seeds = [1, 2, 3], params = {} } = {}) {
  const timings = seeds.map((seed) => node(RUN_ONCE, JSON.stringify({ mission, seed, params })));
  for (const clock of ['wall', 'CPU']) {
    const speeds = sorted(timings.map((timing) => Math.round(timing[clock])));
    console.log(`${mission}, by ${clock} time: ${median(speeds)} times real time (${speeds[0]} to ${speeds.at(-1)})`);
  }
}
