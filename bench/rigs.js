// Runs each published mission on its shipped rig: through the real drivers, against emulated devices that a simulated
// world moves. Beside it stands the same seed with the simulator's own devices.
// Usage: node bench/rigs.js [--jpeg] [seeds = 3] [mission...]
// With --jpeg each picture that a skill reads is compressed and decoded, which takes ten times as long.
import { fileURLToPath } from 'node:url';
import { marsupial, mean, node } from './support/measure.js';

const RUN = fileURLToPath(new URL('../test/support/emulated-rig/run.js', import.meta.url));
/** Each mission, and the metric that is printed for it. */
const METRICS = {
  ...{ dock: 'lateralError', 'dock-fixed': 'lateralError', 'dock-guided': 'lateralError', 'dock-two': 'lateralError' },
  ...{ 'serve-bays': 'lateralError', follow: 'meanPathError', patrol: 'endError', 'replace-item': 'placeError' },
  ...{ transport: 'climb', 'shape-shift': 'miss', contest: 'points', 'grid-run': 'maxErrorX' },
  ...{ 'place-item': 'placeError', 'map-sites': 'M5' },
};
/** Seconds. At 3 m/s, the true pose would jump by 15 mm in each of the world's own steps. */
const STEPS = { 'grid-run': 0.001 };

const jpeg = process.argv.includes('--jpeg');
const [count = 3, ...asked] = process.argv.slice(2).filter((word) => word !== '--jpeg');
const seeds = Array.from({ length: Number(count) }, (_, index) => 101 + index);

function summary(results, metric) {
  const good = results.filter(({ status }) => status === 'success');
  return `${good.length} of ${results.length}, mean ${metric} ${mean(good.map(({ metrics }) => metrics[metric])).toPrecision(2)}`;
}

for (const mission of asked.length > 0 ? asked : Object.keys(METRICS)) {
  const rigged = seeds.map((seed) => node(RUN, JSON.stringify({ mission, seed, jpeg, step: STEPS[mission] })));
  const simulated = seeds.map((seed) => marsupial('run', mission, '--seed', seed));
  const [ours, baseline] = [rigged, simulated].map((results) => summary(results, METRICS[mission]));
  console.log(`${mission}: through drivers ${ours}; simulated devices ${baseline}`);
  for (const [index, { reason, faults }] of rigged.entries())
    for (const trouble of [reason ?? [], faults].flat()) console.log(`  seed ${seeds[index]}: ${trouble}`);
}
