import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { compose, isApart, type Point } from '../geometry/pose.ts';
import type { Edge } from '../pose-graph/graph.ts';
import { laserAt, returnsOf } from '../scan-matching/scan.ts';
import { Picture } from './picture.ts';

/** Pixels: the longer side of what is shown, and the border round it. */
const [SIDE, BORDER] = [1400, 30];
/** Metres. A finer pixel would show only the gaps between beams. */
const FINEST = 0.02;
/** Metres. Farther returns are too sparse to draw. */
const FARTHEST = 15;
/** A scan is drawn if the robot has come this many metres, or turned this many radians, since the last that was. */
const FRESH = { distance: 0.25, turn: 0.2 };
/** A pixel is a wall if at least this share of the beams that reached it ended there. */
const SOLID = 0.15;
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
  let drawn: Pose | undefined;
  const sweeps = scans.flatMap((scan, index) => {
    const pose = poses[index] as Pose;
    if (drawn && !isApart(drawn, pose, FRESH.distance, FRESH.turn)) return [];
    drawn = pose;
    const hits = returnsOf(scan).filter(({ range }) => range <= FARTHEST);
    return { from: laserAt(pose, scan), hits: hits.map((hit) => compose(pose, hit)) };
  });
  const shown = [poses, ...sweeps.map(({ from, hits }) => [from, ...hits])];
  const { picture, resolution, toPixel } = frame(shown, FINEST, COLOURS.unknown);
  const { width, height } = picture;
  const [reached, ended] = [new Uint32Array(width * height), new Uint32Array(width * height)];
  for (const sweep of sweeps) {
    const from = toPixel(sweep.from);
    for (const hit of sweep.hits) {
      const to = toPixel(hit);
      const steps = Math.ceil(Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y), 1));
      const [right, down] = [(to.x - from.x) / steps, (to.y - from.y) / steps];
      for (let step = 0; step <= steps; step++) {
        const at = Math.round(from.y + down * step) * width + Math.round(from.x + right * step);
        reached[at] = (reached[at] as number) + 1;
        if (step === steps) ended[at] = (ended[at] as number) + 1;
      }
    }
  }
  reached.forEach((count, at) => {
    if (count > 0)
      picture.dot(
        at % width,
        Math.floor(at / width),
        (ended[at] as number) >= SOLID * count ? COLOURS.wall : COLOURS.free,
      );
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
