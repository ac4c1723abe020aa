import type { Maze, Search } from './maze.ts';

/** Forward and back. */
export const MOST_DEPTH_FIRST_STEPS = 10_000;

/**
 * The competition robot's published search, over four neighbours. It tries first the axis with more distance to go,
 * and last the opposite of that. Its way need not be the shortest, and it may give up where there is one.
 */
export function depthFirstSearch(maze: Maze): Search {
  const { open, stride } = maze;
  return (from, to) => {
    const [start, goal] = [maze.indexOf(from), maze.indexOf(to)];
    const way = open[start] && open[goal] ? [start] : [];
    const seen = new Set(way);
    for (let steps = 0; way.length > 0 && steps <= MOST_DEPTH_FIRST_STEPS; steps++) {
      const here = way.at(-1) as number;
      if (here === goal) return way.map((index) => maze.cellOf(index));
      const { column, row } = maze.cellOf(here);
      const [across, up] = [to.column < column ? -1 : 1, to.row < row ? -stride : stride];
      const [major, minor] = Math.abs(to.column - column) >= Math.abs(to.row - row) ? [across, up] : [up, across];
      const next = [major, minor, -minor, -major].map((step) => here + step).find((it) => open[it] && !seen.has(it));
      if (next === undefined) way.pop();
      else {
        way.push(next);
        seen.add(next);
      }
    }
    return undefined;
  };
}
