// The appendix's experiment: the robot builds its own graph of sites, which M1 to M5 then place.
import { mean, trials } from '../support/measure.js';

export function printSites(runs, seed) {
  const { successes, results } = trials('map-sites', { runs, seed });
  const maps = results.map(({ metrics }) => metrics).filter(({ M5 }) => M5 !== undefined);
  const meanOf = (name, scale = 1) => (scale * mean(maps.map((metrics) => metrics[name]))).toFixed(1);
  console.log(
    `map-sites succeeded in ${successes} of ${runs} runs, with ${meanOf('sites')} sites and ${meanOf('edges')} edges.`,
  );
  for (const { seed, reason } of results.filter(({ status }) => status !== 'success'))
    console.log(`  ${seed}: ${reason}`);
  console.log(
    `Mean RMS error in cm: ${['M1', 'M2', 'M3', 'M4', 'M5'].map((name) => `${name} ${meanOf(name, 100)}`).join(', ')}`,
  );
}
