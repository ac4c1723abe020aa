import { Matrix, solve } from 'ml-matrix';
import type { Frame, Pixel } from '../../core/values/frame.ts';
import type { Pose } from '../../core/values/pose.ts';
import { compose, distanceBetween, type Point, type Point3 } from '../geometry/pose.ts';
import { type Calibration, intrinsicsOf } from './intrinsics.ts';
import { centroidOf, isInside, type Primary, regionsOf, shows } from './regions.ts';
import { EDGE_REACH, locateEdge } from './sub-pixel-edge.ts';

/** A ring in an image: its middle, and points on its outer edge to a fraction of a pixel, in order round it. */
interface Ring extends Pixel {
  readonly rim: readonly Pixel[];
}

/** Where a camera is, and how far above the horizon it looks. */
export interface Lens extends Pose {
  readonly z: number;
  readonly tilt: number;
}

/** Pixels between two that the scan reads. */
const STEP = 6;
/** A smaller region is noise. */
const LEAST_HITS = 8;
const SPOKES = 24;
/** No point of a true ring's rim is off its circle by this share of the radius. A square's corners are. */
const MOST_WOBBLE = 0.05;
const SHIFTS = { red: 16, green: 8, blue: 0 };

/** Every ring of a colour that is wholly in the image: a region that lies all round a middle of another colour. */
export function findRings(frame: Frame, colour: Primary): Ring[] {
  return regionsOf(frame, colour, STEP).flatMap((region) => {
    const middle = centroidOf(region);
    if (region.length < LEAST_HITS || shows(frame, Math.round(middle.u), Math.round(middle.v), colour)) return [];
    const farthest = region.reduce((most, { u, v }) => Math.max(most, Math.hypot(u - middle.u, v - middle.v)), 0);
    const rim: Pixel[] = [];
    for (let spoke = 0; spoke < SPOKES; spoke++) {
      const edge = rimAlong(frame, colour, middle, (2 * Math.PI * spoke) / SPOKES, farthest);
      if (!edge) return [];
      rim.push(edge);
    }
    return { ...centroidOf(rim), rim };
  });
}

/** Walks out across the hole and the band, and measures the edge along the row or the column that crosses it better. */
function rimAlong(frame: Frame, colour: Primary, middle: Pixel, angle: number, farthest: number): Pixel | undefined {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const at = (radius: number) => [Math.round(middle.u + radius * cos), Math.round(middle.v + radius * sin)] as const;
  let radius = 0;
  while (!shows(frame, ...at(radius), colour)) if (++radius > farthest) return undefined;
  // Noise can spoil one pixel of the band, but hardly two in a row.
  while (shows(frame, ...at(radius), colour) || shows(frame, ...at(radius + 1), colour)) radius += 1;
  const [u, v] = at(radius);
  if (!isInside(frame, u, v, EDGE_REACH)) return undefined;
  const isSideways = Math.abs(cos) > Math.abs(sin);
  const read = (index: number): number => excess(isSideways ? frame.pixel(index, v) : frame.pixel(u, index), colour);
  // The walk has overshot the edge, on a diagonal by up to two pixels of the row or column.
  const edge = locateEdge(read, isSideways ? u - Math.sign(cos) : v - Math.sign(sin));
  if (edge === undefined) return undefined;
  return isSideways ? { u: edge, v } : { u, v: edge };
}

/** How far one channel is above the mean of the three, trebled. It is linear in a pixel's mix of two colours. */
const excess = (pixel: number, colour: Primary): number =>
  3 * ((pixel >> SHIFTS[colour]) & 0xff) - (pixel >> 16) - ((pixel >> 8) & 0xff) - (pixel & 0xff);

/**
 * The centre of a ring that lies level below a camera, in the frame that `lens` is given in. Its rim is cast on a plane
 * one metre down, where it is a circle again, and its true `diameter` gives the true drop. What is no circle gives nothing.
 */
export function locateRing({ rim }: Ring, camera: Calibration, lens: Lens, diameter: number): Point3 | undefined {
  const { fx, fy, u0, v0 } = intrinsicsOf(camera);
  const [cos, sin] = [Math.cos(lens.tilt), Math.sin(lens.tilt)];
  const cast = rim.flatMap(({ u, v }) => {
    const [left, up] = [(u0 - u) / fx, (v0 - v) / fy];
    const fall = -(sin + up * cos);
    return fall > 0 ? { x: (cos - up * sin) / fall, y: left / fall } : [];
  });
  if (cast.length < rim.length) return undefined;
  const { radius, ...centre } = fitCircle(cast);
  if (cast.some((point) => Math.abs(distanceBetween(point, centre) - radius) > MOST_WOBBLE * radius)) return undefined;
  const drop = diameter / (2 * radius);
  const { x, y } = compose(lens, { x: centre.x * drop, y: centre.y * drop });
  return { x, y, z: lens.z - drop };
}

/** Least squares on x^2 + y^2 = 2 a x + 2 b y + c. */
function fitCircle(points: readonly Point[]): Point & { readonly radius: number } {
  const terms = new Matrix(points.map(({ x, y }) => [2 * x, 2 * y, 1]));
  const [x = 0, y = 0, rest = 0] = solve(terms, Matrix.columnVector(points.map((p) => p.x ** 2 + p.y ** 2))).getColumn(
    0,
  );
  return { x, y, radius: Math.sqrt(rest + x * x + y * y) };
}
