import type { Body } from './body.ts';
import { type Bounds, boundsMeet } from './solid.ts';

/** A cell is this many times as wide as the widest body, so that most searches look into one or two. */
const BODIES_A_CELL = 4;
/** How far a body may stray from where it was filed, as a share of the greatest radius. */
const SLACK = 0.5;
/** Cells this far apart share a key, which costs only time. It keeps keys small integers. */
const WRAP = 2 ** 14;

/**
 * Finds the bodies in an area without looking at all of them. As with Verlet's lists, each is filed under the place of
 * its centre, and all are filed anew only once one has strayed from there.
 */
export class BodyGrid {
  readonly #cells = new Map<number, Body[]>();
  readonly #bodies: readonly Body[];
  /** By `Body.index`: where it was filed, and how far off the nearest other was on either axis, or NaN until that is asked. */
  readonly #x: Float64Array;
  readonly #y: Float64Array;
  readonly #room: Float64Array;
  /** The greatest radius that any body had then. */
  #reach = 0;
  #width = 1;
  #isStale = true;

  constructor(bodies: readonly Body[]) {
    this.#bodies = bodies;
    this.#x = new Float64Array(bodies.length);
    this.#y = new Float64Array(bodies.length);
    this.#room = new Float64Array(bodies.length);
    const onMove = ({ index, radius, stance: { x, y } }: Body): void => {
      this.#isStale ||= !(radius <= this.#reach && this.#distance(index, x, y) <= SLACK * this.#reach);
    };
    for (const [index, body] of bodies.entries()) Object.assign(body, { index, onMove });
  }

  /** In the order in which they were given, so that no result depends on the cells. */
  within(bounds: Bounds): Body[] {
    if (this.#isStale) this.#file();
    const found = this.#filedNear(bounds, (1 + SLACK) * this.#reach).filter((body) => boundsMeet(bounds, body.bounds));
    return found.length > 1 ? this.inOrder(found) : found;
  }

  /** Whether no other body comes within `margin` of a body's bounds. It errs only toward no. */
  isAlone(body: Body, margin: number): boolean {
    if (this.#isStale) this.#file();
    const { index, radius } = body;
    if (Number.isNaN(this.#room[index])) this.#room[index] = this.#roomAround(index);
    return radius + margin + (1 + 2 * SLACK) * this.#reach < (this.#room[index] as number);
  }

  inOrder(bodies: Body[]): Body[] {
    return bodies.sort((a, b) => a.index - b.index);
  }

  #file(): void {
    this.#isStale = false;
    this.#reach = this.#bodies.reduce((most, { radius }) => Math.max(most, radius), 0);
    this.#width = 2 * this.#reach * BODIES_A_CELL || 1;
    this.#cells.clear();
    this.#room.fill(Number.NaN);
    for (const body of this.#bodies) {
      const { x, y } = body.stance;
      this.#x[body.index] = x;
      this.#y[body.index] = y;
      const key = keyOf(this.#indexOf(x), this.#indexOf(y));
      if (!this.#cells.get(key)?.push(body)) this.#cells.set(key, [body]);
    }
  }

  /** Up to the width of a cell. */
  #roomAround(own: number): number {
    const [x, y] = [this.#x[own] as number, this.#y[own] as number];
    return this.#filedNear({ west: x, east: x, south: y, north: y }, this.#width).reduce(
      (least, { index }) => (index === own ? least : Math.min(least, this.#distance(index, x, y))),
      this.#width,
    );
  }

  /** All that were filed within `range` of the bounds, and perhaps more. */
  #filedNear(bounds: Bounds, range: number): readonly Body[] {
    const [west, south] = [this.#indexOf(bounds.west - range), this.#indexOf(bounds.south - range)];
    const [east, north] = [this.#indexOf(bounds.east + range), this.#indexOf(bounds.north + range)];
    if (!((east - west + 1) * (north - south + 1) <= Math.min(this.#bodies.length, WRAP))) return this.#bodies;
    const found: Body[] = [];
    for (let column = 0; column <= east - west; column++) {
      for (let row = 0; row <= north - south; row++) {
        const cell = this.#cells.get(keyOf(west + column, south + row));
        if (cell) for (const body of cell) found.push(body);
      }
    }
    return found;
  }

  /** From where a body was filed, along the axis on which that is farther. */
  #distance(index: number, x: number, y: number): number {
    return Math.max(Math.abs((this.#x[index] as number) - x), Math.abs((this.#y[index] as number) - y));
  }

  #indexOf(coordinate: number): number {
    return Math.floor(coordinate / this.#width);
  }
}

const keyOf = (column: number, row: number): number => (column & (WRAP - 1)) * WRAP + (row & (WRAP - 1));
