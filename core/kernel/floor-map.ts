import { frozenCopy } from '../values/plain-data.ts';
import type { Pose } from '../values/pose.ts';
import type { Clock } from './clock.ts';

export const [FREE, OCCUPIED, UNKNOWN] = [0, 1, 2];

/** A floor in square cells, as in ROS. */
export interface OccupancyGrid {
  readonly width: number;
  readonly height: number;
  /** Metres along a cell's side. */
  readonly resolution: number;
  /** The outer corner of the first cell. Columns count along its heading, and rows to the left of that. */
  readonly origin: Pose;
  /** Row by row: 0 is free, 1 occupied and 2 unknown. */
  readonly cells: Uint8Array;
}

/** Something in the way, as a disc in the world's frame. */
export interface Obstacle {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

interface ObstacleMark extends Obstacle {
  /** What found it, such as `laser`. */
  readonly source: string;
}

/** Metres. Marks from one source that fall in one square of this side are one mark. */
const SAME_SPOT = 0.1;
/** Past this, the mark that was found longest ago goes. */
const MOST_MARKS = 5000;

/** A memo of pure functions, which lasts as long as the map does. */
const derivedTables = new WeakMap<OccupancyGrid, WeakMap<object, unknown>>();

/**
 * What one robot knows of its floor: the mission's `map`, and the obstacles that it has found since.
 *
 * @example
 * run: ({ floorMap }) => floorMap.mark({ x: 2, y: 1, radius: 0.3, source: 'sonar' }, 20),
 */
export class FloorMap {
  readonly #shared: OccupancyGrid | undefined;
  #grid: OccupancyGrid | undefined;
  readonly #clock: Pick<Clock, 'now'>;
  readonly #marks = new Map<string, { readonly mark: ObstacleMark; readonly expires: number }>();
  /** The marks as last listed, until one comes or goes. A robot in a crowd reads hundreds, many times a second. */
  #listed: { readonly marks: readonly ObstacleMark[]; readonly until: number } | undefined;

  /** @internal */
  constructor(clock: Pick<Clock, 'now'>, grid?: OccupancyGrid) {
    this.#clock = clock;
    this.#shared = grid;
  }

  /** This robot's own copy of the map. */
  get grid(): OccupancyGrid | undefined {
    this.#grid ??= frozenCopy(this.#shared);
    return this.#grid;
  }

  /**
   * What `make` makes of the map, if there is one: a table that is slow to build. It is made once for each map and
   * function, and all robots share it, so nothing may change it.
   */
  derived<Table>(make: (grid: OccupancyGrid) => Table): Table | undefined {
    const grid = this.#shared;
    if (!grid) return undefined;
    const tables = derivedTables.get(grid) ?? new WeakMap();
    derivedTables.set(grid, tables);
    if (!tables.has(make)) tables.set(make, make(frozenCopy(grid)));
    return tables.get(make) as Table;
  }

  /** Those that have not expired. One that is found again stays the same object. */
  get marks(): ObstacleMark[] {
    const now = this.#clock.now();
    if (!this.#listed || this.#listed.until <= now) {
      const marks: ObstacleMark[] = [];
      let until = Infinity;
      for (const { mark, expires } of this.#marks.values()) {
        if (expires <= now) this.unmark(mark);
        else {
          marks.push(mark);
          until = Math.min(until, expires);
        }
      }
      this.#listed = { marks, until };
    }
    return [...this.#listed.marks];
  }

  /** Notes an obstacle for this many seconds from now. */
  mark(found: ObstacleMark, seconds: number): void {
    const { x, y, radius } = found;
    if (![x, y, radius].every(Number.isFinite) || radius < 0)
      throw new Error(`an obstacle needs numbers for x, y and radius, not ${x}, ${y} and ${radius}`);
    const key = keyOf(found);
    const known = this.#marks.get(key)?.mark;
    const [mark, expires] = [known && known.radius >= radius ? known : found, this.#clock.now() + seconds];
    if (mark !== known || expires < (this.#listed?.until ?? 0)) this.#listed = undefined;
    this.#marks.delete(key);
    this.#marks.set(key, { mark, expires });
    if (this.#marks.size > MOST_MARKS) this.#marks.delete(this.#marks.keys().next().value as string);
  }

  unmark(mark: ObstacleMark): void {
    if (this.#marks.delete(keyOf(mark))) this.#listed = undefined;
  }
}

const keyOf = ({ x, y, source }: ObstacleMark): string =>
  `${source} ${Math.round(x / SAME_SPOT)} ${Math.round(y / SAME_SPOT)}`;
