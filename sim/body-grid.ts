import type { Body } from './body.ts';
import { type Bounds, boundsMeet } from './solid.ts';

/** A cell is this many times as wide as the widest body, so that most searches look into one or two. */
const BODIES_A_CELL = 4;
/** Cells this far apart share a key, which costs only time. It keeps keys small integers. */
const WRAP = 2 ** 14;

const NOBODY: readonly Body[] = [];

/** Finds the bodies in an area without looking at all of them. Each is filed under the cell of its centre. */
export class BodyGrid {
  readonly #cells = new Map<number, Body[]>();
  readonly #bodies: readonly Body[];
  readonly #order: ReadonlyMap<Body, number>;
  /** The greatest radius that any body has had. */
  #reach: number;
  readonly #width: number;

  constructor(bodies: readonly Body[]) {
    this.#bodies = bodies;
    this.#order = new Map(bodies.map((body, index) => [body, index]));
    this.#reach = bodies.reduce((most, { radius }) => Math.max(most, radius), 0);
    this.#width = 2 * this.#reach * BODIES_A_CELL || 1;
    for (const body of bodies) {
      let key: number | undefined;
      body.onMove = () => {
        if (body.radius > this.#reach) this.#reach = body.radius;
        const now = keyOf(this.#indexOf(body.stance.x), this.#indexOf(body.stance.y));
        if (now !== key) this.#refile(body, key, now);
        key = now;
      };
      body.onMove();
    }
  }

  /** In the order in which they were given, so that no result depends on the cells. */
  within(bounds: Bounds): Body[] {
    const found: Body[] = [];
    const [west, south] = [this.#indexOf(bounds.west - this.#reach), this.#indexOf(bounds.south - this.#reach)];
    const [east, north] = [this.#indexOf(bounds.east + this.#reach), this.#indexOf(bounds.north + this.#reach)];
    if (!((east - west + 1) * (north - south + 1) <= Math.min(this.#order.size, WRAP)))
      return this.#bodies.filter((body) => boundsMeet(bounds, body.bounds));
    for (let column = 0; column <= east - west; column++) {
      for (let row = 0; row <= north - south; row++) {
        const cell = this.#cells.get(keyOf(west + column, south + row));
        if (cell) for (const body of cell) if (boundsMeet(bounds, body.bounds)) found.push(body);
      }
    }
    return found.length > 1 ? this.inOrder(found) : found;
  }

  /** Whether no other body comes within `margin` of a body's bounds. It errs only toward no. */
  isAlone(body: Body, margin: number): boolean {
    const { x, y } = body.stance;
    const range = body.radius + margin + this.#reach;
    if (!(range <= this.#width)) return false;
    const [west, south] = [this.#indexOf(x - range), this.#indexOf(y - range)];
    for (let column = this.#indexOf(x + range) - west; column >= 0; column--) {
      for (let row = this.#indexOf(y + range) - south; row >= 0; row--) {
        const cell = this.#cells.get(keyOf(west + column, south + row)) ?? NOBODY;
        for (const other of cell)
          if (other !== body && Math.abs(other.stance.x - x) <= range && Math.abs(other.stance.y - y) <= range)
            return false;
      }
    }
    return true;
  }

  inOrder(bodies: Body[]): Body[] {
    return bodies.sort((a, b) => (this.#order.get(a) as number) - (this.#order.get(b) as number));
  }

  #refile(body: Body, from: number | undefined, to: number): void {
    const left = this.#cells.get(from ?? -1)?.filter((other) => other !== body) ?? [];
    if (left.length > 0) this.#cells.set(from as number, left);
    else this.#cells.delete(from ?? -1);
    this.#cells.set(to, [...(this.#cells.get(to) ?? []), body]);
  }

  #indexOf(coordinate: number): number {
    return Math.floor(coordinate / this.#width);
  }
}

const keyOf = (column: number, row: number): number => (column & (WRAP - 1)) * WRAP + (row & (WRAP - 1));
