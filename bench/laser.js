// How well `patrol` knows its place by each sensor and matcher, and how fast it simulates.
// Usage: node bench/laser.js [runs] [first seed]
import { machine, mean, printSpeed, trials } from './support/measure.js';

const [runs = 20, seed = 1] = process.argv.slice(2);
const centimetres = (metres) => `${(metres * 100).toFixed(2)} cm`;

console.log(machine);
printSpeed('patrol');

const rows = {};
for (const [matcher, using] of [
  ['surfaces', 'both'],
  ['surfaces', 'laser'],
  ['published', 'both'],
  ['published', 'laser'],
  ['surfaces', 'encoders'],
]) {
  const { successes, results } = trials('patrol', { runs, seed, params: { matcher, using } });
  const all = (metric) => results.map(({ metrics }) => metrics[metric]);
  rows[using === 'encoders' ? using : `${matcher}, ${using}`] = {
    succeeded: `${successes} of ${results.length}`,
    'mean error on the way': centimetres(mean(all('meanPoseError'))),
    'mean at the end': centimetres(mean(all('poseError'))),
    'worst at the end': centimetres(Math.max(...all('poseError'))),
  };
}
console.table(rows);
