// How near `follow` keeps to its leader's path, how often `replace-item` and `place-item` succeed, and how fast they simulate.
// Usage: node bench/marsupial-team.js [runs] [first seed]
import { machine, mean, median, percent, printSpeed, trials } from './support/measure.js';

const [runs = 40, seed = 1] = process.argv.slice(2);
const millimetres = (metres) => `${(metres * 1000).toFixed(2)} mm`;
const metric = (results, name) => results.flatMap(({ metrics }) => metrics[name] ?? []);

console.log(machine);
printSpeed('follow');
printSpeed('replace-item');

const following = {};
for (const controller of ['trail', 'published']) {
  const { successes, results } = trials('follow', { runs: Math.ceil(runs / 4), seed, params: { controller } });
  following[controller] = {
    succeeded: `${successes} of ${results.length}`,
    'mean path error': millimetres(mean(metric(results, 'meanPathError'))),
    'in the worst run': millimetres(Math.max(...metric(results, 'meanPathError'))),
    'worst path error': millimetres(Math.max(...metric(results, 'worstPathError'))),
  };
}
console.table(following);

const { successes, interval, results } = trials('replace-item', { runs, seed });
const done = results.filter(({ status }) => status === 'success');
console.table({
  'replace-item': {
    succeeded: `${successes} of ${results.length}`,
    '95% interval': interval.map(percent).join(' to '),
    'worst place error': millimetres(Math.max(...metric(done, 'placeError'))),
    'median time': `${median(done.map(({ seconds }) => seconds)).toFixed(0)} s`,
  },
});

const placing = {};
for (const sight of [true, false]) {
  const { successes, results } = trials('place-item', { runs, seed, params: { sight } });
  placing[sight ? 'place-item' : 'without sight'] = {
    succeeded: `${successes} of ${results.length}`,
    'median place error': millimetres(median(metric(results, 'placeError'))),
  };
}
console.table(placing);
