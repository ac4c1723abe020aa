// How often `transport` delivers its box, how much the box climbs on each route, by sight and with the stand-in, and how fast it simulates.
// Usage: node bench/transport.js [runs] [first seed] [a pattern that picks some rows]
import { machine, mean, printSpeed, sorted, trials } from './support/measure.js';

const [runs = 20, seed = 1, pattern = ''] = process.argv.slice(2);
const CASES = {
  straight: { route: 'straight' },
  level: { route: 'level' },
  npfd: { route: 'npfd' },
  'straight, stand-in': { route: 'straight', sight: 'stand-in' },
  'level, stand-in': { route: 'level', sight: 'stand-in' },
  'npfd, stand-in': { route: 'npfd', sight: 'stand-in' },
  'level, to (15, -10)': { route: 'level', goalX: 15, goalY: -10 },
};

const isDelivered = ({ status }) => status === 'success';
const spread = (values, digits) =>
  `${mean(values).toFixed(digits)} (${sorted(values)[0]?.toFixed(0)} to ${sorted(values).at(-1)?.toFixed(0)})`;

/** Over the terrains on which both delivered the box, since one that is stuck stops climbing. */
function climbAgainst(results, baseline) {
  const both = [...results.keys()].filter((run) => isDelivered(results[run]) && isDelivered(baseline[run]));
  const climb = (all) => mean(both.map((run) => all[run].metrics.climb));
  return `${(climb(results) / climb(baseline)).toFixed(2)}, on ${both.length}`;
}

console.log(machine);
if (!pattern) printSpeed('transport', { seeds: [1, 2, 3] });

const table = {};
const byName = {};
for (const [name, params] of Object.entries(CASES).filter(([name]) => name.match(pattern))) {
  const { results } = trials('transport', { runs, seed, params });
  byName[name] = results;
  const straight = byName[name.replace(params.route, 'straight')];
  const delivered = results.filter(isDelivered);
  const each = (metric) => delivered.map(({ metrics }) => metrics[metric]);
  table[name] = {
    delivered: `${delivered.length} of ${results.length}`,
    seconds: spread(each('time'), 0),
    're-formings': spread(each('reformings'), 1),
    'way, m': mean(each('travelled')).toFixed(1),
    'climb, m': mean(each('climb')).toFixed(2),
    'against straight': straight ? climbAgainst(results, straight) : '',
  };
}
console.table(table);
