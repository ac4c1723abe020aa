// The thesis's table 5.2: how often the robot drives to a block and takes it, by our methods and the published ones.
import { fileURLToPath } from 'node:url';
import { trials } from '../support/measure.js';

const MISSION = fileURLToPath(new URL('../../missions/contest/examples/take-block.yaml', import.meta.url));
const BLOCKS = {
  'yellow, 2.5 m/s': { pace: 2.5, post: 'centre', block: 'yellow', level: 0.8, goalX: -1, goalY: 0 },
  'own white, 3 m/s': { pace: 3 },
  "rivals' white, 2 m/s": { pace: 2, post: 'east-2', block: 'white-5', goalX: 2 },
};

export function printTries(runs, seed, { localiser, controller, planner }) {
  const table = {};
  for (const [name, methods] of Object.entries({ ours: {}, published: { localiser, controller, planner } })) {
    const taken = (block) => trials(MISSION, { runs, seed, params: { ...block, ...methods } }).successes;
    table[name] = Object.fromEntries(Object.entries(BLOCKS).map(([column, block]) => [column, taken(block)]));
  }
  console.log(`Blocks taken in ${runs} tries:`);
  console.table(table);
}
