import { FREE, OCCUPIED, type OccupancyGrid, UNKNOWN } from '../../core/kernel/floor-map.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { compose, isApart, type Point } from '../geometry/pose.ts';
import { type GridGeometry, gridAround } from '../planning/occupancy.ts';
import { laserAt, returnsOf } from '../scan-matching/scan.ts';

/** Metres. Farther returns are too sparse to draw. */
const FARTHEST = 15;
/** A scan is drawn if the robot has come this many metres, or turned this many radians, since the last that was. */
const FRESH = { distance: 0.15, turn: 0.1 };
/** A cell is occupied if at least this share of the beams that reached it ended there. */
const SOLID = 0.2;
/** A beam without a return shows free floor for this share of the lidar's range, and at most these metres. */
const OPEN = { share: 0.5, metres: 2 };
/** Metres of unknown floor around a map. */
const BORDER = 0.5;

/** A scan's beams in the world's frame: where they start, where they struck, and how far the others are believed. */
export interface Sweep {
  readonly from: Point;
  readonly hits: readonly Point[];
  readonly misses: readonly Point[];
}

export function sweepsOf(scans: readonly Scan[], poses: readonly Pose[]): Sweep[] {
  let drawn: Pose | undefined;
  return scans.flatMap((scan, index) => {
    const pose = poses[index] as Pose;
    if (drawn && !isApart(drawn, pose, FRESH.distance, FRESH.turn)) return [];
    drawn = pose;
    const from = laserAt(pose, scan);
    const hits = returnsOf(scan).flatMap((hit) => (hit.range <= FARTHEST ? compose(pose, hit) : []));
    const reach = Math.min(OPEN.metres, OPEN.share * scan.maxRange);
    // One beam alone is only a dropout.
    const isOpen = (beam: number): boolean => (scan.ranges[beam] ?? 0) > Math.min(scan.maxRange, FARTHEST);
    const misses = scan.ranges.flatMap((_, beam) => {
      const angle = from.heading + scan.firstAngle + beam * scan.angleStep;
      const end = { x: from.x + reach * Math.cos(angle), y: from.y + reach * Math.sin(angle) };
      return isOpen(beam - 1) && isOpen(beam) && isOpen(beam + 1) ? end : [];
    });
    return { from, hits, misses };
  });
}

export const geometryAround = (sweeps: readonly Sweep[], resolution: number): GridGeometry =>
  gridAround(
    sweeps.flatMap(({ from, hits, misses }) => [from, ...hits, ...misses]),
    Math.max(BORDER, resolution),
    resolution,
  );

/** Occupancy grid mapping, by counting the beams that reach and end in each cell. The grid lies along the axes. */
export function occupancyOf(sweeps: readonly Sweep[], geometry: GridGeometry): OccupancyGrid {
  const { width, height, resolution, origin } = geometry;
  const [passed, ended] = [new Uint32Array(width * height), new Uint32Array(width * height)];
  const cells = new Uint8Array(width * height).fill(UNKNOWN);
  const cellAt = (x: number, y: number): number =>
    Math.floor((y - origin.y) / resolution) * width + Math.floor((x - origin.x) / resolution);
  const trace = (from: Point, to: Point, weight: number): void => {
    const steps = Math.ceil(Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y)) / resolution);
    const [east, north] = [(to.x - from.x) / steps, (to.y - from.y) / steps];
    for (let step = 0; step < steps; step++) {
      const cell = cellAt(from.x + east * step, from.y + north * step);
      cells[cell] = FREE;
      passed[cell] = (passed[cell] as number) + weight;
    }
  };
  for (const { from, hits, misses } of sweeps) {
    // A miss may have struck something dark, so it counts against no return.
    for (const miss of misses) trace(from, miss, 0);
    for (const hit of hits) {
      trace(from, hit, 1);
      const cell = cellAt(hit.x, hit.y);
      ended[cell] = (ended[cell] as number) + 1;
    }
  }
  ended.forEach((count, cell) => {
    if (count > 0 && count >= SOLID * (count + (passed[cell] as number))) cells[cell] = OCCUPIED;
  });
  return { ...geometry, cells };
}
