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
  dock: [8],
  soak: [2],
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
