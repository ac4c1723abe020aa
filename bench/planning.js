// Whether the Moving AI scenarios get their optimal lengths, and how fast against the npm package `pathfinding`; and how
// often a robot arrives after running into an obstacle.
// Usage: node bench/planning.js [runs] [first seed] [folder of .map and .map.scen files] [stride]
// Both planners are timed on every stride-th scenario, and ours is checked on all.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pathfinding from 'pathfinding';
import { Clearance } from '../dist/modules/algorithms/planning/clearance.js';
import { inflate, PLANNERS, reachFor } from '../dist/modules/algorithms/planning/route.js';
import { everyCellOf, gridPathLength } from '../dist/modules/algorithms/planning/search-grid.js';
import { readTextFile } from '../dist/modules/core/files/text-file.js';
import { readMovingAiMap, readScenarios } from '../dist/modules/language/maps/moving-ai.js';
import { machine, median, percent, trials } from './support/measure.js';

const [runs = '100', seed = '1', folder, stride = '1'] = process.argv.slice(2);
const DETOUR = fileURLToPath(new URL('../missions/contest/examples/detour.yaml', import.meta.url));

function cpuSeconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Each side prepares the map once and then gives every cell of each way. The peer's grid serves only one search. */
function ours(grid, scenarios) {
  const search = PLANNERS['a-star'](inflate(Clearance.of(grid, reachFor({ radius: 0, margin: 0 }, 1)), 0));
  return scenarios.map(({ from, to }) => {
    const way = search(from, to);
    return way && gridPathLength(everyCellOf(way));
  });
}

function theirs({ width, height, cells }, scenarios) {
  const rows = Array.from({ length: height }, (_, row) => [...cells.subarray(row * width, (row + 1) * width)]);
  const grid = new pathfinding.Grid(rows);
  const finder = new pathfinding.AStarFinder({ diagonalMovement: pathfinding.DiagonalMovement.OnlyWhenNoObstacles });
  return scenarios.map(
    ({ from, to }) => finder.findPath(from.column, from.row, to.column, to.row, grid.clone()).length,
  );
}

function compareOnMaps() {
  const table = {};
  const total = { ours: 0, theirs: 0 };
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.map'))) {
    const file = join(folder, name);
    const grid = readMovingAiMap(readTextFile(file), file);
    const all = readScenarios(readTextFile(`${file}.scen`), `${file}.scen`, grid);
    const sample = all.filter((_, index) => index % Number(stride) === Math.floor(Number(stride) / 2));
    const [own, peer] = [ours, theirs].map((planner) => cpuSeconds(() => planner(grid, sample)));
    const optimal = ours(grid, all).filter(
      (length, index) => Math.abs(length - all[index].length) <= all[index].precision,
    );
    total.ours += own;
    total.theirs += peer;
    table[name] = {
      optimal: `${optimal.length} of ${all.length}`,
      timed: sample.length,
      'ours, s': own.toFixed(2),
      'pathfinding, s': peer.toFixed(2),
    };
  }
  console.table(table);
  console.log(
    `At a stride of ${stride}, ours takes 1/${(total.theirs / total.ours).toFixed(1)} of the CPU time of pathfinding.`,
  );
}

function compareDetours() {
  const table = {};
  const settings = { 'a-star, 5 cm cells': {}, 'depth-first, 25 cm cells': { planner: 'depth-first', cell: '25 cm' } };
  for (const [name, params] of Object.entries(settings)) {
    const { successes, interval, results } = trials(DETOUR, { runs, seed, params });
    table[name] = {
      'ran into the box': results.filter(({ metrics }) => metrics.collisions > 0).length,
      arrived: `${successes} of ${results.length}`,
      '95% interval': interval.map(percent).join(' to '),
      'median time': `${median(results.filter(({ status }) => status === 'success').map(({ seconds }) => seconds)).toFixed(1)} s`,
    };
  }
  console.table(table);
}

console.log(machine);
if (folder) compareOnMaps();
else console.log('Give a folder of Moving AI maps and scenarios to compare with pathfinding.');
if (Number(runs) > 0) compareDetours();
