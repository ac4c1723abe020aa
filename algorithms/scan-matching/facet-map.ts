import { distanceBetween, type Point } from '../geometry/pose.ts';
import { type Facet, isFlat, SPACING } from './facets.ts';
import { offsetFrom } from './straight-line.ts';

/** Metres across a cell of the index. */
const CELL = 0.25;
/** Cells this far apart share a list, which costs only time. */
const WRAP = 128;
/** The cosine of the greatest angle between two views of one surface. It also tells a wall's two sides apart. */
const ALIKE = 0.75;
/** Metres of travel after which what has not been seen again is forgotten, because drift has misplaced it. */
const MEMORY = 25;
/** Metres. A sighting from this far off has half the weight of one from close by. */
const HALF_WEIGHT_RANGE = 3;
/** A facet with this much weight no longer moves, so that the map cannot creep along with the pose. */
const SETTLED = 6;

type Kept = { -readonly [Field in keyof Facet]: Facet[Field] } & { weight: number; seenAt: number; cell: number };

/** The surfaces that a robot has seen lately, in the world's frame. */
export class FacetMap {
  #facets: Kept[] = [];
  readonly #cells: Kept[][] = Array.from({ length: WRAP * WRAP }, () => []);

  get facets(): readonly Facet[] {
    return this.#facets;
  }

  /** The nearest facet within `reach` metres that could be the same surface. */
  nearest(facet: Facet, reach: number): Facet | undefined {
    const { x, y } = facet;
    const home = this.#cells[keyOf(indexOf(x), indexOf(y))] as Kept[];
    let nearest = nearestIn(home, facet, reach);
    // Most often it is in its own cell, and so near that no other cell need be looked into.
    if (nearest) reach = distanceBetween(nearest, facet);
    for (let column = indexOf(x - reach); column <= indexOf(x + reach); column++) {
      for (let row = indexOf(y - reach); row <= indexOf(y + reach); row++) {
        const cell = this.#cells[keyOf(column, row)] as Kept[];
        const nearer = cell === home ? undefined : nearestIn(cell, facet, reach);
        if (!nearer) continue;
        nearest = nearer;
        reach = distanceBetween(nearer, facet);
      }
    }
    return nearest;
  }

  /** Takes in a scan's facets, `travelled` metres into the journey, and drops what is old or has gone. */
  update(facets: readonly Facet[], travelled: number, isGone: (point: Point) => boolean): void {
    this.#facets = this.#facets.filter((kept) => {
      if (travelled - kept.seenAt < MEMORY && !isGone(kept)) return true;
      const cell = this.#cells[kept.cell] as Kept[];
      cell.splice(cell.indexOf(kept), 1);
      return false;
    });
    const known = facets.map((facet) => this.nearest(facet, SPACING) as Kept | undefined);
    facets.forEach((facet, index) => {
      const kept = known[index] ?? this.#add(facet);
      kept.seenAt = travelled;
      if (kept.weight < SETTLED) refine(kept, facet);
    });
  }

  #add({ x, y, normalX, normalY, range }: Facet): Kept {
    const kept = { x, y, normalX, normalY, range, weight: 0, seenAt: 0, cell: keyOf(indexOf(x), indexOf(y)) };
    this.#facets.push(kept);
    this.#cells[kept.cell]?.push(kept);
    return kept;
  }
}

function nearestIn(cell: readonly Facet[], facet: Facet, reach: number): Facet | undefined {
  const { x, y, normalX, normalY } = facet;
  let nearest: Facet | undefined;
  let least = reach * reach;
  for (let index = 0; index < cell.length; index++) {
    const other = cell[index] as Facet;
    const squared = (other.x - x) * (other.x - x) + (other.y - y) * (other.y - y);
    if (squared >= least) continue;
    if (other.normalX * normalX + other.normalY * normalY < ALIKE && isFlat(other) && isFlat(facet)) continue;
    nearest = other;
    least = squared;
  }
  return nearest;
}

/** Averages one more sighting in. A flat facet moves only along its normal, which keeps the spacing even. */
function refine(kept: Kept, seen: Facet): void {
  const weight = 1 / (1 + (seen.range / HALF_WEIGHT_RANGE) ** 2);
  kept.weight += weight;
  const share = weight / kept.weight;
  if (isFlat(seen)) {
    const normalX = kept.normalX + share * (seen.normalX - kept.normalX);
    const normalY = kept.normalY + share * (seen.normalY - kept.normalY);
    const length = Math.sqrt(normalX * normalX + normalY * normalY);
    kept.normalX = normalX / length;
    kept.normalY = normalY / length;
  }
  const offset = offsetFrom(kept, seen);
  kept.x += share * (isFlat(kept) ? offset * kept.normalX : seen.x - kept.x);
  kept.y += share * (isFlat(kept) ? offset * kept.normalY : seen.y - kept.y);
}

const indexOf = (coordinate: number): number => Math.floor(coordinate / CELL);
const keyOf = (column: number, row: number): number => (column & (WRAP - 1)) * WRAP + (row & (WRAP - 1));
