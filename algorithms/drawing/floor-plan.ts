import { FREE, UNKNOWN } from '../../core/kernel/floor-map.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import type { Point } from '../geometry/pose.ts';
import { geometryAround, occupancyOf, sweepsOf } from '../mapping/occupancy-mapping.ts';
import { toWorld } from '../planning/occupancy.ts';
import type { Edge } from '../pose-graph/graph.ts';
import { Picture } from './picture.ts';

/** Pixels: the longer side of what is shown, and the border round it. */
const [SIDE, BORDER] = [1400, 30];
/** Metres. A finer pixel would show only the gaps between beams. */
const FINEST = 0.02;
const COLOURS = {
  unknown: 0xcdd2d7,
  free: 0xffffff,
  wall: 0x1e1e1e,
  path: 0x2d46be,
  loop: 0xe8a050,
  start: 0x2da03c,
  end: 0xc82d2d,
};

/** A picture of the floor with x to the right and y up, and the metres that one pixel covers. */
export interface FloorPlan {
  readonly picture: Picture;
  readonly resolution: number;
}

/** Walls, the free floor that the beams crossed, and the robot's path. */
export function drawScans(scans: readonly Scan[], poses: readonly Pose[]): FloorPlan {
  const sweeps = sweepsOf(scans, poses);
  const shown = [poses, ...sweeps.map(({ from, hits, misses }) => [from, ...hits, ...misses])];
  const { picture, resolution, toPixel } = frame(shown, FINEST, COLOURS.unknown);
  const grid = occupancyOf(sweeps, geometryAround(sweeps, resolution));
  const first = toPixel(toWorld(grid, { column: 0, row: 0 }));
  grid.cells.forEach((cell, at) => {
    if (cell === UNKNOWN) return;
    const [column, row] = [at % grid.width, Math.floor(at / grid.width)];
    picture.dot(Math.round(first.x) + column, Math.round(first.y) - row, cell === FREE ? COLOURS.free : COLOURS.wall);
  });
  const path = poses.map(toPixel);
  picture.line(path, COLOURS.path);
  markEnds(picture, path);
  return { picture, resolution };
}

/** A graph's edges: those between successive vertices as the path, and the rest as loops. */
export function drawGraph(edges: readonly Edge[], poses: readonly Pose[]): FloorPlan {
  const { picture, resolution, toPixel } = frame([poses], Number.EPSILON, COLOURS.free);
  const pixels = poses.map(toPixel);
  for (const colour of [COLOURS.loop, COLOURS.path]) {
    for (const { from, to } of edges)
      if ((Math.abs(to - from) === 1) === (colour === COLOURS.path))
        picture.line([pixels[from] as Point, pixels[to] as Point], colour);
  }
  markEnds(picture, pixels);
  return { picture, resolution };
}

function markEnds(picture: Picture, path: readonly Point[]): void {
  picture.disc(path.at(-1) as Point, 5, COLOURS.end);
  picture.disc(path[0] as Point, 4, COLOURS.start);
}

/** An empty picture that holds all the points. */
function frame(groups: readonly (readonly Point[])[], finest: number, background: number) {
  let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const points of groups) {
    for (const { x, y } of points) {
      west = Math.min(west, x);
      east = Math.max(east, x);
      south = Math.min(south, y);
      north = Math.max(north, y);
    }
  }
  const resolution = Math.max(finest, (east - west) / SIDE, (north - south) / SIDE);
  const pixelsFor = (metres: number): number => Math.ceil(metres / resolution) + 2 * BORDER;
  return {
    picture: new Picture(pixelsFor(east - west), pixelsFor(north - south), background),
    resolution,
    toPixel: ({ x, y }: Point): Point => ({
      x: BORDER + (x - west) / resolution,
      y: BORDER + (north - y) / resolution,
    }),
  };
}
