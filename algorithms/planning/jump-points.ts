import TinyQueue from 'tinyqueue';
import { type GridSearch, octile, type SearchGrid } from './search-grid.ts';

interface Visit {
  readonly index: number;
  readonly cost: number;
  /** With the least that can be left to go. */
  readonly estimate: number;
  /** The step by which it was reached, as differences of index. Both are zero at the start. */
  readonly across: number;
  readonly up: number;
  readonly parent: Visit | undefined;
}

/** No cell, since this one is on the border. */
const NOWHERE = 0;
/** Sums of the same steps in another order differ by rounding. */
const ROUNDING = 1e-9;

/**
 * A* over eight neighbours that cuts no corner. It queues only the cells at which a shortest way may have to turn:
 * Harabor and Grastien, "Online graph pruning for pathfinding on grid maps".
 */
export function jumpPointSearch(searchGrid: SearchGrid): GridSearch {
  const { open, stride } = searchGrid;
  let goal = NOWHERE;

  /** The next cell along a row or a column that is the goal, or beside which a wall has just ended. */
  function jumpStraight(from: number, step: number, side: number): number {
    for (let at = from + step; open[at]; at += step) {
      if (at === goal || (open[at + side] && !open[at + side - step]) || (open[at - side] && !open[at - side - step]))
        return at;
    }
    return NOWHERE;
  }

  function jump(from: number, across: number, up: number): number {
    if (up === 0) return jumpStraight(from, across, stride);
    if (across === 0) return jumpStraight(from, up, 1);
    for (let at = from; open[at + across] && open[at + up] && open[at + across + up]; ) {
      at += across + up;
      if (at === goal || jumpStraight(at, across, stride) || jumpStraight(at, up, 1)) return at;
    }
    return NOWHERE;
  }

  /** Only the directions in which no other way is as short. */
  function forEachOnward({ index, across, up }: Visit, go: (across: number, up: number) => void): void {
    if (across === 0 && up === 0) {
      for (const x of [-1, 0, 1]) for (const y of [-stride, 0, stride]) if (x || y) go(x, y);
      return;
    }
    go(across, up);
    if (across && up) {
      go(across, 0);
      go(0, up);
      return;
    }
    for (let sign = -1; sign <= 1; sign += 2) {
      const [x, y] = across ? [0, sign * stride] : [sign, 0];
      if (!open[index + x + y] || open[index + x + y - across - up]) continue;
      go(x, y);
      go(across + x, up + y);
    }
  }

  const between = (a: number, b: number): number =>
    octile((a % stride) - (b % stride), Math.floor(a / stride) - Math.floor(b / stride));

  return (from, to) => {
    const start = searchGrid.indexOf(from);
    goal = searchGrid.indexOf(to);
    if (!open[start] || !open[goal]) return undefined;
    const least = new Map([[start, 0]]);
    const first = { index: start, cost: 0, estimate: 0, across: 0, up: 0, parent: undefined };
    const queue = new TinyQueue<Visit>([first], (a, b) => a.estimate - b.estimate);
    for (let next = queue.pop(); next; next = queue.pop()) {
      const parent = next;
      if (parent.index === goal) return indicesOf(parent).map((index) => searchGrid.cellOf(index));
      if (parent.cost > (least.get(parent.index) as number)) continue;
      forEachOnward(parent, (across, up) => {
        const index = jump(parent.index, across, up);
        if (index === NOWHERE) return;
        const cost = parent.cost + between(parent.index, index);
        if (cost > (least.get(index) ?? Number.POSITIVE_INFINITY) - ROUNDING) return;
        least.set(index, cost);
        queue.push({ index, cost, estimate: cost + between(index, goal), across, up, parent });
      });
    }
    return undefined;
  };
}

function indicesOf(last: Visit): number[] {
  const indices: number[] = [];
  for (let visit: Visit | undefined = last; visit; visit = visit.parent) indices.push(visit.index);
  return indices.reverse();
}
