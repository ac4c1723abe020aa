import { FREE, type OccupancyGrid } from '../../core/kernel/floor-map.ts';
import type { Pose } from '../../core/values/pose.ts';
import { TURN, toRadians, wrapAngle } from '../geometry/angles.ts';
import { isApart, type Point } from '../geometry/pose.ts';
import type { InSteps } from '../in-steps.ts';
import { clamp, evenly } from '../numbers.ts';
import type { DistanceField } from './distance-field.ts';

/** Metres: the lattice's step, and the distance from a surface at which a point scores nothing. */
const [CELL, BLUR] = [0.2, 0.4];
/** The widest block that is bounded as one has two to this power cells along its side. */
const TOP_LEVEL = 3;
/** The most points that are scored, and the most metres from the robot at which one may be. */
const [MOST_POINTS, FARTHEST] = [56, 12];
/** Cells around the map, so that no point falls off the tables. */
const BORDER = Math.ceil(FARTHEST / CELL) + 2 ** TOP_LEVEL + 1;
const FULL_SCORE = 255;
/** Two poses that are nearer than this are one peak, and so a block of this level gives at most one. */
const PEAK = { distance: 0.7, turn: toRadians(15), level: 2 };
/** A peak that scores this much less than the best is of no interest. */
const WORTH_KEEPING = 0.2;
/** How many blocks are scored in one step, and how many of those a pose's penalty costs. */
const [BLOCKS_A_STEP, BLOCKS_A_PENALTY] = [25_000, 100];

export interface Query {
  /** In the robot's frame. */
  readonly points: readonly Point[];
  /** How far to look each way from a pose. Without it, the whole map is searched. */
  readonly window?: { readonly around: Pose; readonly distance: number; readonly turn: number };
  /** The least score, from 0 to 1, and the most peaks. */
  readonly least: number;
  readonly count: number;
  /** What a pose loses from its score. It must not be negative. */
  penalty(pose: Pose): number;
}

type Peak = Pose & { readonly score: number };

/** For each block of cells, by its first cell: the best score of a point in it, and whether any of it is free. */
interface Level {
  readonly scores: Uint8Array;
  readonly free: Uint8Array;
}

/** Branch and bound over a lattice of poses in the grid's frame, after Hess et al., "Real-Time Loop Closure in 2D LIDAR SLAM". */
export class PoseSearch {
  readonly #width: number;
  readonly #height: number;
  readonly #levels: Level[];

  constructor({ width, height, resolution, cells }: OccupancyGrid, field: DistanceField) {
    this.#width = Math.ceil((width * resolution) / CELL) + 2 * BORDER;
    this.#height = Math.ceil((height * resolution) / CELL) + 2 * BORDER;
    const scores = new Uint8Array(this.#width * this.#height);
    const free = new Uint8Array(scores.length);
    for (let index = 0; index < scores.length; index++) {
      const x = metresAt(index % this.#width);
      const y = metresAt(Math.floor(index / this.#width));
      if (x < 0 || y < 0 || x >= width * resolution || y >= height * resolution) continue;
      scores[index] = FULL_SCORE * Math.max(0, 1 - (field.distanceAt(x, y) / BLUR) ** 2);
      free[index] = Number(cells[Math.floor(y / resolution) * width + Math.floor(x / resolution)] === FREE);
    }
    this.#levels = [{ scores, free }];
    for (let level = 0; level < TOP_LEVEL; level++) {
      const below = this.#levels[level] as Level;
      this.#levels.push({ scores: this.#pooled(below.scores, 2 ** level), free: this.#pooled(below.free, 2 ** level) });
    }
  }

  /** The best distinct poses on free floor, best first. */
  *peaks(query: Query): InSteps<Pose[]> {
    const near = query.points.filter(({ x, y }) => x * x + y * y < FARTHEST * FARTHEST);
    const points = evenly(near, MOST_POINTS);
    if (points.length === 0) return [];
    const peaks = new Peaks(query);
    const { around, distance = Infinity, turn = Math.PI } = query.window ?? {};
    const span = (middle: number, size: number): Span => ({
      first: clamp(Math.floor((middle - distance) / CELL) + BORDER, BORDER, size - BORDER),
      last: clamp(Math.floor((middle + distance) / CELL) + BORDER, BORDER - 1, size - BORDER - 1),
    });
    const [columns, rows] = [span(around?.x ?? 0, this.#width), span(around?.y ?? 0, this.#height)];
    // One step of turning moves a typical point by a cell.
    const radius = Math.sqrt(points.reduce((sum, { x, y }) => sum + x * x + y * y, 0) / points.length);
    const steps = Math.ceil(turn / Math.min(CELL / radius, TURN / 72));
    for (let count = 0; count <= 2 * steps; count++) {
      // Outward from the middle, where a window's best pose most often is.
      const step = count % 2 ? (count + 1) / 2 : -count / 2;
      const searchRow = this.#searcherAt(
        wrapAngle((around?.heading ?? 0) + (step * turn) / steps),
        points,
        columns,
        rows,
        peaks,
      );
      for (let row = rows.first; row <= rows.last; row += 1 << TOP_LEVEL) {
        searchRow(row);
        if (peaks.work < BLOCKS_A_STEP) continue;
        peaks.work = 0;
        yield;
      }
    }
    return peaks.found;
  }

  #searcherAt(
    heading: number,
    points: readonly Point[],
    columns: Span,
    rows: Span,
    peaks: Peaks,
  ): (row: number) => void {
    const width = this.#width;
    const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
    const offsets = Int32Array.from(
      points,
      ({ x, y }) => Math.round((sin * x + cos * y) / CELL) * width + Math.round((cos * x - sin * y) / CELL),
    );
    const full = FULL_SCORE * offsets.length;
    // The best pose so far in the block that is being looked into, and the score that it falls short by.
    let [bestColumn, bestRow, allowed] = [-1, -1, 0];
    const visit = (level: number, column: number, row: number): void => {
      const { scores, free } = this.#levels[level] as Level;
      const cell = row * width + column;
      if (column > columns.last || row > rows.last || !free[cell]) return;
      if (level >= PEAK.level) allowed = full * (1 - peaks.bar);
      peaks.work += 1;
      let missed = 0;
      for (let point = 0; point < offsets.length; point++) {
        missed += FULL_SCORE - (scores[cell + (offsets[point] as number)] as number);
        if (missed >= allowed) return;
      }
      if (level === 0) [bestColumn, bestRow, allowed] = [column, row, missed];
      const half = (1 << level) >> 1;
      for (let part = 0; half > 0 && part < 4; part++)
        visit(level - 1, column + half * (part & 1), row + half * (part >> 1));
      if (level !== PEAK.level || bestColumn < 0) return;
      peaks.offer({ x: metresAt(bestColumn), y: metresAt(bestRow), heading }, 1 - allowed / full);
      bestColumn = -1;
    };
    return (row) => {
      for (let column = columns.first; column <= columns.last; column += 1 << TOP_LEVEL) visit(TOP_LEVEL, column, row);
    };
  }

  /** The greatest of each four entries that lie `step` apart. */
  #pooled(table: Uint8Array, step: number): Uint8Array {
    const up = step * this.#width;
    const at = (index: number): number => table[index] ?? 0;
    return table.map((own, index) => Math.max(own, at(index + step), at(index + up), at(index + up + step)));
  }
}

type Span = { readonly first: number; readonly last: number };

const metresAt = (cell: number): number => (cell - BORDER + 0.5) * CELL;

/** The best distinct poses so far. */
class Peaks {
  found: Peak[] = [];
  /** The score that a pose must beat to be among them. */
  bar: number;
  /** Blocks that have been scored in this step. */
  work = 0;
  readonly #query: Query;

  constructor(query: Query) {
    this.#query = query;
    this.bar = query.least;
  }

  offer(pose: Pose, bound: number): void {
    const { count, penalty } = this.#query;
    const isNear = (peak: Peak): boolean => !isApart(peak, pose, PEAK.distance, PEAK.turn);
    const toBeat = this.found.find(isNear)?.score ?? this.bar;
    if (bound <= toBeat) return;
    this.work += BLOCKS_A_PENALTY;
    const score = bound - penalty(pose);
    if (score <= toBeat) return;
    const all = [...this.found.filter((peak) => !isNear(peak)), { x: pose.x, y: pose.y, heading: pose.heading, score }];
    all.sort((a, b) => b.score - a.score);
    this.bar = Math.max(this.bar, all[count - 1]?.score ?? 0, (all[0] as Peak).score - WORTH_KEEPING);
    this.found = all.slice(0, count).filter((peak) => peak.score >= this.bar);
  }
}
