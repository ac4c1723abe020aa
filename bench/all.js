// Runs every benchmark in turn. Each prints its figures beside its peer or its baseline.
// Usage: node bench/all.js [--full] [name...]
// Without --full the counts of trials are cut to a few, so that it takes minutes and not hours.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('.', import.meta.url));
/** The arguments that shorten a benchmark. One that is not listed is short already. */
const SHORT = {
  ...{ bays: [2], contest: [2], dock: [8], 'dock-fixed': [4, 1, 1], 'dock-guided': [4], footprint: [10], gazebo: [1] },
  ...{
    'keep-clear': [2],
    laser: [2],
    localise: [1],
    map: [1],
    'marsupial-team': [2],
    mutants: ['shape'],
    operator: [3],
    planning: [4],
    resume: [1, 10],
  },
  ...{
    calibration: [1],
    'dock-budget': [4],
    rigs: [1],
    rosbridge: [1],
    ward: [1, 1, 'trials', 'charger', 'verify'],
    'shape-shift': [2],
    soak: [2],
    sharing: [1, 6],
    swarm: [4, 1],
    tags: [8],
    transport: [1],
  },
};

const words = process.argv.slice(2);
const all = readdirSync(folder).flatMap((file) =>
  /\.js$/.test(file) && file !== 'all.js' ? basename(file, '.js') : [],
);
const asked = words.filter((word) => word !== '--full');
const unknown = asked.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${all.join(', ')}.`);
  process.exit(2);
}

for (const name of asked.length > 0 ? asked : all) {
  const given = words.includes('--full') ? [] : (SHORT[name] ?? []).map(String);
  console.log(`\n== node bench/${[`${name}.js`, ...given].join(' ')}`);
  const { status } = spawnSync(process.execPath, ['--expose-gc', `${name}.js`, ...given], {
    cwd: folder,
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
