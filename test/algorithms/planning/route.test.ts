import { wrapAngle } from '../../../algorithms/geometry/angles.ts';
import { endOf, pathLength, pointAt } from '../../../algorithms/geometry/path.ts';
import { distanceBetween, ORIGIN, relativeTo } from '../../../algorithms/geometry/pose.ts';
import { Clearance } from '../../../algorithms/planning/clearance.ts';
import { jumpPointSearch } from '../../../algorithms/planning/jump-points.ts';
import { blocksOf, toWorld } from '../../../algorithms/planning/occupancy.ts';
import { findGridPath, reachFor, smoothPath } from '../../../algorithms/planning/route.ts';
import { depthFirstSearch, everyCellOf, gridPathLength, SearchGrid } from '../../../algorithms/planning/search-grid.ts';
import { createRandom } from '../../../core/kernel/random.ts';

// A global is slow to look up inside Jest.
const { abs, floor, hypot, max, min } = Math;

function randomGrid(random, { width, height, boxes, largest, resolution = 1, origin = ORIGIN }) {
  const cells = new Uint8Array(width * height);
  const below = (limit) => floor(random.uniform(0, limit));
  for (let box = 0; box < boxes; box++) {
    const [left, bottom, across, up] = [below(width), below(height), 1 + below(largest), 1 + below(largest)];
    for (let row = bottom; row < min(height, bottom + up); row++)
      cells.fill(1, row * width + left, row * width + min(width, left + across));
  }
  return { width, height, resolution, origin, cells };
}

/** The least cost of every cell, by relaxing all steps until none helps. */
function costsFrom({ open, stride }, start) {
  const costs = new Float64Array(open.length).fill(Infinity);
  costs[start] = 0;
  for (const pending = [start]; pending.length > 0; ) {
    const at = pending.shift();
    for (const across of [-1, 0, 1]) {
      for (const up of [-stride, 0, stride]) {
        const [next, cost] = [at + across + up, costs[at] + (across && up ? 2 ** 0.5 : 1)];
        if (!open[next] || !open[at + across] || !open[at + up] || cost >= costs[next] - 1e-9) continue;
        costs[next] = cost;
        pending.push(next);
      }
    }
  }
  return costs;
}

const isWalkable = (maze, way) =>
  everyCellOf(way).every((cell, index, all) => {
    const { column, row } = all[index - 1] ?? cell;
    return [cell, { ...cell, column }, { ...cell, row }].every((it) => maze.open[maze.indexOf(it)]);
  });

test('A* finds the shortest way without cutting a corner, and the depth-first search a way, wherever there is one', () => {
  const random = createRandom(1);
  const faults = [];
  let ways = 0;
  for (let trial = 0; trial < 150; trial++) {
    const grid = randomGrid(random, { width: 17, height: 13, boxes: trial % 60, largest: 1 + (trial % 3) });
    const maze = new SearchGrid(
      grid,
      Float32Array.from(grid.cells, (cell) => Number(cell === 0)),
      0,
    );
    const [from, ...goals] = Array.from({ length: 9 }, () => ({
      column: floor(random.uniform(0, 17)),
      row: floor(random.uniform(0, 13)),
    }));
    if (!maze.open[maze.indexOf(from)]) continue;
    const [costs, shortest, published] = [
      costsFrom(maze, maze.indexOf(from)),
      jumpPointSearch(maze),
      depthFirstSearch(maze),
    ];
    for (const to of goals) {
      const [best, any, cost] = [shortest(from, to), published(from, to), costs[maze.indexOf(to)]];
      const isRight =
        best && any
          ? abs(gridPathLength(best) - cost) < 1e-9 && [best, any].every((way) => isWalkable(maze, way))
          : !best && !any && cost === Infinity;
      if (!isRight) faults.push({ trial, from, to });
      if (best) ways++;
    }
  }
  expect(faults).toEqual([]);
  expect(ways).toBeGreaterThan(500);
});

test('the depth-first search takes the axis with more to go first, and gives up after 10,000 steps', () => {
  const way = depthFirstSearch(new SearchGrid({ width: 5, height: 5 }, new Float32Array(25).fill(1), 0))(
    { column: 0, row: 0 },
    { column: 1, row: 3 },
  );
  expect(way.map(({ column, row }) => `${column},${row}`).join(' ')).toBe('0,0 0,1 0,2 1,2 1,3');
  const corridor = new SearchGrid({ width: 10_002, height: 1 }, new Float32Array(10_002).fill(1), 0);
  const reaches = (column) => depthFirstSearch(corridor)({ column: 0, row: 0 }, { column, row: 0 }) !== undefined;
  expect([reaches(10_000), reaches(10_001)]).toEqual([true, false]);
});

/** The true distance to the nearest block, disc or edge. */
function gauge(grid, discs) {
  const blocks = blocksOf(grid).map((block) => ({ ...block, ...relativeTo(grid.origin, block) }));
  return (point) => {
    const { x, y } = relativeTo(grid.origin, point);
    let least = min(x, y, grid.width * grid.resolution - x, grid.height * grid.resolution - y);
    for (const it of blocks)
      least = min(least, hypot(max(abs(x - it.x) - it.length / 2, 0), max(abs(y - it.y) - it.width / 2, 0)));
    for (const disc of discs) least = min(least, distanceBetween(point, disc) - disc.radius);
    return least;
  };
}

test('a smoothed path joins its very ends, keeps the radius from everything, and is seldom cornered', () => {
  const random = createRandom(2);
  const tally = { paths: 0, joints: 0, corners: 0, cramped: 0 };
  const faults = [];
  for (let trial = 0; trial < 60; trial++) {
    const origin = { x: random.uniform(-9, 9), y: random.uniform(-9, 9), heading: random.uniform(-3, 3) };
    const grid = randomGrid(random, { width: 56, height: 40, boxes: 9, largest: 8, resolution: 0.1, origin });
    const anywhere = (left, right) =>
      toWorld(grid, { column: random.uniform(left, right), row: random.uniform(1, 38) });
    const discs = [{ ...anywhere(15, 40), radius: random.uniform(0, 0.3) }];
    const [radius, margin] = [[0, 0.12, 0.25][trial % 3], trial % 5 ? 0.15 : 0];
    const journey = {
      from: anywhere(1, 10),
      to: anywhere(45, 54),
      radius,
      margin,
      planner: trial % 4 ? 'a-star' : 'depth-first',
    };
    const clearance = Clearance.of(grid, reachFor(journey, 0.1)).with(discs);
    const way = findGridPath(clearance, journey);
    if (typeof way === 'string') continue;

    const [path, roomAt] = [smoothPath(clearance, journey, way), gauge(grid, discs)];
    // An end that has less room than that, give or take a cell, can only be kept to what it has.
    const needed = min(radius, ...[journey.from, journey.to].map((end) => max(roomAt(end) - 0.15, 0)));
    for (let along = 0; along < pathLength(path); along += 0.02) {
      const room = roomAt(pointAt(path, along));
      if (room < needed - 1e-6 || room <= 0) faults.push(`${trial}: ${room} m at ${along} m`);
    }
    const joints = path.map((segment, index) => [endOf(segment), path[index + 1]?.start ?? journey.to]);
    if ([[journey.from, path[0].start], ...joints].some(([a, b]) => distanceBetween(a, b) > 1e-6))
      faults.push(`${trial}: a gap`);
    if (pathLength(path) > gridPathLength(way.cells) * 0.1 + 0.15) faults.push(`${trial}: longer than its cells`);
    tally.paths++;
    tally.cramped += needed < radius;
    if (way.margin === 0) continue;
    tally.joints += joints.length - 1;
    tally.corners += joints.slice(0, -1).filter(([a, b]) => abs(wrapAngle(a.heading - b.heading)) > 1e-6).length;
  }
  expect(faults).toEqual([]);
  expect(tally.paths - tally.cramped).toBeGreaterThan(20);
  expect(tally.cramped).toBeGreaterThan(3);
  expect(tally.corners / tally.joints).toBeLessThan(0.05);
});

describe('a wall with a door 60 cm wide, far from the straight line', () => {
  const cells = Uint8Array.from(
    { length: 60 * 60 },
    (_, index) => index % 60 === 30 && (index < 45 * 60 || index >= 51 * 60),
  );
  const clearance = Clearance.of({ width: 60, height: 60, resolution: 0.1, origin: ORIGIN, cells }, 1);
  const journey = { from: { x: 1, y: 1 }, to: { x: 5, y: 1 }, radius: 0.2, margin: 0.2, planner: 'a-star' };

  test('lets through a robot that fits, which gives up its margin, and no wider one', () => {
    expect(findGridPath(clearance, journey).margin).toBe(0);
    expect(findGridPath(clearance, { ...journey, radius: 0.31 })).toBe('there is no way to the goal');
  });

  test('is shut by a blocked zone', () => {
    expect(findGridPath(clearance.with([], [{ from: { x: 3.5, y: 6 }, to: { x: 2.5, y: 4 } }]), journey)).toMatch(
      /no way/,
    );
  });

  test('is aimed at first as a passage, but only from the other side', () => {
    const published = { ...journey, margin: 0, planner: 'depth-first' };
    const steps = (more) => findGridPath(clearance, { ...published, ...more }).cells.length;
    const passage = { x: 3.05, y: 4.75, heading: 0 };
    expect(steps({ passage })).toBeLessThan(steps({}) / 2);
    expect(steps({ passage, to: { x: 2, y: 1 } })).toBe(11);
  });

  test('is not squeezed through for being the passage', () => {
    const tooWide = { ...journey, radius: 0.31, passage: { x: 3.05, y: 4.75 } };
    expect(findGridPath(clearance, tooWide)).toBe('there is no way to the goal');
  });
});
