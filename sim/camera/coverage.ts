import type { Gradient, Silhouette } from './projection.ts';

/** A pixel on an edge is the mean of this many rays, one for each bit of a mask. */
const RAYS = 32;
const ALL_RAYS = -1;
const MISSED = -1;
/** The rays form a lattice with one in each of 32 rows and columns, so a level or upright edge shows to 1/32 pixel. */
const LATTICE_STEP = 7;
const RAY_U = Float64Array.from({ length: RAYS }, (_, ray) => (ray + 0.5) / RAYS - 0.5);
const RAY_V = Float64Array.from({ length: RAYS }, (_, ray) => (((ray * LATTICE_STEP) % RAYS) + 0.5) / RAYS - 0.5);

export const pack = (red: number, green: number, blue: number): number => (red << 16) | (green << 8) | blue;

/** Those of `faces` that may show in the square of half-side `half` around (u, v), each with just its edges there. */
export function visibleIn(faces: readonly Silhouette[], u: number, v: number, half: number): Silhouette[] {
  const touching: Silhouette[] = [];
  let screen: Silhouette | undefined;
  for (const face of faces) {
    const crossing = edgesAcross(face, u, v, half);
    if (crossing === MISSED) continue;
    const { nearness, red, green, blue } = face;
    const edges = countBits(crossing) < face.edges.length && face.edges.filter((_, index) => crossing & (1 << index));
    touching.push(edges ? { edges, nearness, red, green, blue } : face);
    if (crossing === 0 && (!screen || valueAt(nearness, u, v) > valueAt(screen.nearness, u, v))) screen = face;
  }
  if (!screen || touching.length === 1) return touching;
  const front = screen;
  return touching.filter((face) => !hides(front, face, u, v, half));
}

/** The one face that shows in such a square, if there is just one. Unlike `visibleIn`, it allocates nothing. */
export function aloneIn(faces: readonly Silhouette[], u: number, v: number, half: number): Silhouette | undefined {
  let front: Silhouette | undefined;
  for (let index = faces.length - 1; index >= 0; index--) {
    const face = faces[index] as Silhouette;
    const crossing = edgesAcross(face, u, v, half);
    if (crossing === MISSED || (front && hides(front, face, u, v, half))) continue;
    if (crossing !== 0 || (front && !hides(face, front, u, v, half))) return undefined;
    front = face;
  }
  return front;
}

/** One over the depth of the nearest face at (u, v), or zero if there is none. */
export function nearnessAt(faces: readonly Silhouette[], u: number, v: number): number {
  let nearest = 0;
  for (const face of faces)
    if (edgesAcross(face, u, v, 0) !== MISSED) nearest = Math.max(nearest, valueAt(face.nearness, u, v));
  return nearest;
}

/** Whether a face at (u, v) is at least as near as that. */
export function isCovered(faces: readonly Silhouette[], u: number, v: number, nearness: number): boolean {
  for (let index = 0; index < faces.length; index++) {
    const face = faces[index] as Silhouette;
    if (valueAt(face.nearness, u, v) >= nearness && edgesAcross(face, u, v, 0) !== MISSED) return true;
  }
  return false;
}

/** Whether the plane of one face is nearer than that of another throughout a square. */
function hides({ nearness: front }: Silhouette, { nearness: back }: Silhouette, u: number, v: number, half: number) {
  const spread = (Math.abs(front.perU - back.perU) + Math.abs(front.perV - back.perV)) * half;
  return valueAt(front, u, v) - valueAt(back, u, v) > spread;
}

/** The mean colour over the area of one pixel. `masks` is scratch space, with room for a number for each face. */
export function blend(faces: readonly Silhouette[], u: number, v: number, masks: Int32Array): number {
  for (let index = 0; index < faces.length; index++) masks[index] = raysOn(faces[index] as Silhouette, u, v);
  let taken = 0;
  let red = 0;
  let green = 0;
  let blue = 0;
  // Of two faces that are equally near, the later one shows.
  for (let index = faces.length - 1; index >= 0 && taken !== ALL_RAYS; index--) {
    const face = faces[index] as Silhouette;
    let rays = (masks[index] as number) & ~taken;
    for (let rival = 0; rival < index && rays !== 0; rival++) {
      const shared = rays & (masks[rival] as number);
      if (shared !== 0) rays &= ~shared | raysNearer(face.nearness, (faces[rival] as Silhouette).nearness, u, v);
    }
    if (rays === ALL_RAYS) return pack(face.red, face.green, face.blue);
    taken |= rays;
    const count = countBits(rays);
    red += count * face.red;
    green += count * face.green;
    blue += count * face.blue;
  }
  return pack(red / RAYS + 0.5, green / RAYS + 0.5, blue / RAYS + 0.5);
}

const valueAt = ({ perU, perV, constant }: Gradient, u: number, v: number): number => perU * u + perV * v + constant;

/** A bit for each edge that crosses a square: none if the face fills it. Or else `MISSED`. */
function edgesAcross({ edges }: Silhouette, u: number, v: number, half: number): number {
  let crossing = 0;
  for (let index = 0; index < edges.length; index++) {
    const edge = edges[index] as Gradient;
    const middle = valueAt(edge, u, v);
    const spread = (Math.abs(edge.perU) + Math.abs(edge.perV)) * half;
    if (middle < -spread) return MISSED;
    if (middle < spread) crossing |= 1 << index;
  }
  return crossing;
}

function raysOn({ edges }: Silhouette, u: number, v: number): number {
  let rays = ALL_RAYS;
  for (let index = 0; index < edges.length && rays !== 0; index++) {
    const edge = edges[index] as Gradient;
    rays &= raysWhereNotNegative(edge.perU, edge.perV, valueAt(edge, u, v));
  }
  return rays;
}

const raysNearer = (own: Gradient, rival: Gradient, u: number, v: number): number =>
  raysWhereNotNegative(own.perU - rival.perU, own.perV - rival.perV, valueAt(own, u, v) - valueAt(rival, u, v));

/** Only a pixel that the line really crosses pays for its rays. */
function raysWhereNotNegative(perU: number, perV: number, middle: number): number {
  const spread = (Math.abs(perU) + Math.abs(perV)) / 2;
  if (middle >= spread) return ALL_RAYS;
  if (middle < -spread) return 0;
  let rays = 0;
  for (let ray = 0; ray < RAYS; ray++) {
    rays |= Number(middle + perU * (RAY_U[ray] as number) + perV * (RAY_V[ray] as number) >= 0) << ray;
  }
  return rays;
}

function countBits(mask: number): number {
  const pairs = mask - ((mask >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
