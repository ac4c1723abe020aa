import { distanceBetween, type Point, type Point3 } from '../geometry/pose.ts';

/** Metres between two nodes of the map. */
export const CELL = 0.5;
/** A node's plane is fitted to the points within this many cells. */
const FIT_RADIUS = 1.8;
const FEWEST_POINTS = 5;
/** Square metres. Points with less variance than this in any direction are a line, and fit any plane. */
const LEAST_SPREAD = 0.02;
/** Nodes. This spans 33,000 km, and keeps a key a whole number. */
const KEYS_ACROSS = 2 ** 26;

/** The rise of the ground for each metre along x and along y. */
export interface Slope {
  readonly x: number;
  readonly y: number;
}

const nodeKey = (column: number, row: number): number => column * KEYS_ACROSS + row;

/**
 * The slope of the ground that has been seen. Each frame gives slopes by itself, so the robot need not know its own
 * height, and no error adds up along its way.
 */
export class SlopeMap {
  readonly #nodes = new Map<number, { x: number; y: number; weight: number; readonly place: Point }>();

  slopeAt(column: number, row: number): Slope | undefined {
    return this.#nodes.get(nodeKey(column, row));
  }

  /** Takes in the points of one frame. Near ones count for more. */
  add(points: readonly Point3[], seenFrom: Point): void {
    for (const [key, { place, near }] of gather(points)) {
      const slope = fitPlane(near);
      if (!slope) continue;
      const node = this.#nodes.get(key) ?? { x: 0, y: 0, weight: 0, place };
      const weight = near.length / (1 + distanceBetween(seenFrom, place));
      node.weight += weight;
      node.x += ((slope.x - node.x) * weight) / node.weight;
      node.y += ((slope.y - node.y) * weight) / node.weight;
      this.#nodes.set(key, node);
    }
  }

  /** Keeps its size the same however far the robot goes. */
  forgetBeyond(range: number, from: Point): void {
    for (const [key, { place }] of this.#nodes) if (distanceBetween(from, place) > range) this.#nodes.delete(key);
  }
}

function gather(points: readonly Point3[]): Map<number, { place: Point; near: Point3[] }> {
  const nodes = new Map<number, { place: Point; near: Point3[] }>();
  for (const point of points) {
    const [x, y] = [point.x / CELL, point.y / CELL];
    for (let column = Math.ceil(x - FIT_RADIUS); column <= x + FIT_RADIUS; column++) {
      for (let row = Math.ceil(y - FIT_RADIUS); row <= y + FIT_RADIUS; row++) {
        if ((column - x) ** 2 + (row - y) ** 2 > FIT_RADIUS ** 2) continue;
        const node = nodes.get(nodeKey(column, row));
        if (node) node.near.push(point);
        else nodes.set(nodeKey(column, row), { place: { x: column * CELL, y: row * CELL }, near: [point] });
      }
    }
  }
  return nodes;
}

/** By least squares. */
function fitPlane(points: readonly Point3[]): Slope | undefined {
  const count = points.length;
  if (count < FEWEST_POINTS) return undefined;
  const mean = { x: 0, y: 0 };
  for (const { x, y } of points) {
    mean.x += x / count;
    mean.y += y / count;
  }
  let [xx, xy, yy, xz, yz] = [0, 0, 0, 0, 0];
  for (const point of points) {
    const [x, y] = [point.x - mean.x, point.y - mean.y];
    xx += x * x;
    xy += x * y;
    yy += y * y;
    xz += x * point.z;
    yz += y * point.z;
  }
  const leastEigenvalue = (xx + yy - Math.hypot(xx - yy, 2 * xy)) / 2;
  if (leastEigenvalue < LEAST_SPREAD * count) return undefined;
  const determinant = xx * yy - xy * xy;
  return { x: (xz * yy - yz * xy) / determinant, y: (yz * xx - xz * xy) / determinant };
}
