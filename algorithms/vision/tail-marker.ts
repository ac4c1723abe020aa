import type { Frame, Pixel } from '../../core/values/frame.ts';
import { fitLine, type Line } from '../estimation/line-fit.ts';
import { redness } from './colours.ts';
import { centroidOf, isInside, regionsOf, shows } from './regions.ts';
import { EDGE_REACH, locateEdge } from './sub-pixel-edge.ts';

/** Top left, top right, bottom right and bottom left, as the camera sees them. */
export type Corners<Corner = Pixel> = Readonly<Record<'a' | 'b' | 'c' | 'd', Corner>>;

/** Pixels between two that a thorough scan reads. */
const FINE_STEP = 6;
/** A marker of known size is scanned with this many steps to its shorter side. */
const STEPS_A_SIDE = 8;
/** Steps from a red pixel to the neighbours that the tree tests. At two, a blurred edge cannot hide a corner. */
const PROBE_STEPS = 2;
/** Where each side is measured, as shares of its length. They keep clear of the corners. */
const STATIONS = [0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85];
/** Pixels inside a side from which the search for it starts. */
const INSET = 3;

/**
 * Finds the corners of a red rectangle that has green along its sides and blue across its corners, to a fraction of a
 * pixel. Of several it takes the largest, and it gives nothing unless all four corners show. `last` is where they
 * were in the frame before: a large marker is then tried with a coarse scan first.
 *
 * @example
 * const corners = findTailMarker(frame); // { a: { u: 332.6, v: 204.4 }, b: ... }
 */
export function findTailMarker(frame: Frame, last?: Corners): Corners | undefined {
  const step = last ? Math.floor(Math.min(last.b.u - last.a.u, last.d.v - last.a.v) / STEPS_A_SIDE) : 0;
  return (step > FINE_STEP && scan(frame, step)) || scan(frame, FINE_STEP);
}

function scan(frame: Frame, step: number): Corners | undefined {
  for (const region of regionsOf(frame, 'red', step)) {
    const rough = roughCorners(frame, region, PROBE_STEPS * step);
    // The rough corners lie well inside a small marker, so the first fit has only the middle of each side to go by.
    const fitted = rough && fitSides(frame, rough);
    if (fitted) return fitSides(frame, fitted);
  }
  return undefined;
}

/** The decision tree for a red pixel: green above or below, then green to the left or right, then blue between them. */
function cornerAt(frame: Frame, { u, v }: Pixel, probe: number): keyof Corners | undefined {
  const down = shows(frame, u, v - probe, 'green') ? -probe : shows(frame, u, v + probe, 'green') && probe;
  if (!down) return undefined;
  const right = shows(frame, u - probe, v, 'green') ? -probe : shows(frame, u + probe, v, 'green') && probe;
  // From close by and from one side, the top and the bottom slant, and the blue can lie further out.
  if (!right || ![down, 2 * down].some((rise) => shows(frame, u + right, v + rise, 'blue'))) return undefined;
  if (down < 0) return right < 0 ? 'a' : 'b';
  return right < 0 ? 'd' : 'c';
}

function roughCorners(frame: Frame, region: readonly Pixel[], probe: number): Corners | undefined {
  const hits: Corners<Pixel[]> = { a: [], b: [], c: [], d: [] };
  for (const pixel of region) {
    const corner = cornerAt(frame, pixel, probe);
    if (corner) hits[corner].push(pixel);
  }
  if (Object.values(hits).some(({ length }) => length === 0)) return undefined;
  return { a: centroidOf(hits.a), b: centroidOf(hits.b), c: centroidOf(hits.c), d: centroidOf(hits.d) };
}

function fitSides(frame: Frame, { a, b, c, d }: Corners): Corners | undefined {
  const [top, bottom] = [fitSide(frame, a, b, 'v', -1), fitSide(frame, d, c, 'v', 1)];
  const [left, right] = [fitSide(frame, a, d, 'u', -1), fitSide(frame, b, c, 'u', 1)];
  if (!top || !bottom || !left || !right) return undefined;
  return { a: crossing(top, left), b: crossing(top, right), c: crossing(bottom, right), d: crossing(bottom, left) };
}

/** The edge that lies `outward` of a rough side along the axis `across`: that coordinate as a line in the other. */
function fitSide(frame: Frame, from: Pixel, to: Pixel, across: keyof Pixel, outward: 1 | -1): Line | undefined {
  const points: [number, number][] = [];
  for (const share of STATIONS) {
    const u = Math.round(from.u + share * (to.u - from.u));
    const v = Math.round(from.v + share * (to.v - from.v));
    const edge = across === 'u' ? edgeNear(frame, u, v, outward, 0) : edgeNear(frame, u, v, 0, outward);
    if (edge !== undefined) points.push([across === 'u' ? v : u, edge]);
  }
  return points.length >= STATIONS.length / 2 ? fitLine(points) : undefined;
}

/** The column or the row at which red ends, on a walk from just inside (u, v) by steps of one pixel `right` or `down`. */
function edgeNear(frame: Frame, u: number, v: number, right: number, down: number): number | undefined {
  let steps = -INSET;
  while (shows(frame, u + steps * right, v + steps * down, 'red')) steps += 1;
  const column = u + steps * right;
  const row = v + steps * down;
  if (steps === -INSET || !isInside(frame, column, row, EDGE_REACH)) return undefined;
  const read = (place: number): number => redness(right ? frame.pixel(place, row) : frame.pixel(column, place));
  return locateEdge(read, right ? column : row);
}

/** Where a level side, which gives v from u, meets an upright one, which gives u from v. */
function crossing(level: Line, upright: Line): Pixel {
  const u = (upright.intercept + upright.slope * level.intercept) / (1 - upright.slope * level.slope);
  return { u, v: level.intercept + level.slope * u };
}
