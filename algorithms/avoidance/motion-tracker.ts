import { distanceBetween, type Point } from '../geometry/pose.ts';
import { meanOf } from '../numbers.ts';
import type { PlacedScan } from './placed-scan.ts';

/** Something that moves, such as a person or another robot. */
export interface Mover {
  readonly points: readonly Point[];
  /** Metres a second along each axis. */
  readonly velocity: Point;
  /** Seconds since it was first seen to move. */
  readonly movingFor: number;
}

/** The returns of a scan, by what they are of. */
export interface Traffic {
  readonly standing: readonly Point[];
  /** Those of anything small enough to move, whether or not it does. */
  readonly compact: readonly Point[];
  readonly movers: readonly Mover[];
  /** Those of what has been seen to walk, and now stands. */
  readonly paused: readonly Point[];
}

/** Metres, and more for each metre of range. Neighbouring returns that are farther apart belong to two things. */
const CLUSTER_GAP = { least: 0.09, perMetre: 0.04 };
/** Metres. What is wider does not move. */
const WIDEST_MOVER = 1.3;
/** Seconds over which a velocity is measured. Far off there are few returns, which needs more for each metre. */
const BASELINE = { least: 0.35, perMetre: 0.17 };
/** Seconds for which what is out of sight is taken to carry on: a mover, and a walker who had paused. */
const [COASTING, PAUSING] = [1, 10];
/** Metres a second. */
const [SLOWEST, FASTEST] = [0.15, 2.5];
/** Seconds. What has moved for this long is no trick of the view. */
const WALKING = 0.4;
/** Metres by which the middle of what is seen of a thing may jump. */
const JUMP = 0.15;

interface Sighting extends Point {
  readonly points: readonly Point[];
  readonly scan: PlacedScan;
}

interface Track {
  /** Over the baseline, the oldest first. */
  readonly sightings: readonly Sighting[];
  readonly velocity: Point | undefined;
  /** When it was last seen to stand, or first seen. */
  readonly stoodAt: number;
  readonly hasWalked: boolean;
}

/**
 * Tells what moves from what stands, in one lidar's scans. The middle of a cluster of returns also shifts as the view of it
 * changes, so one moves only if it is where beams have passed, or beams pass where it was.
 */
export class MotionTracker {
  #tracks: Track[] = [];

  /** `returns` are those of the scan that could be from something that moves, in the order of their beams. */
  update(scan: PlacedScan, returns: readonly Point[]): Traffic {
    const isRecent = (track: Track) => scan.time - newest(track).scan.time <= (track.velocity ? COASTING : PAUSING);
    const unmatched = new Set(this.#tracks.filter(isRecent));
    const standing: Point[] = [];
    const compact: Point[] = [];
    const movers: Mover[] = [];
    const paused: Point[] = [];
    this.#tracks = [];
    for (const points of clustersOf(scan, returns)) {
      const isSmall = points.length > 1 && distanceBetween(points[0] as Point, points.at(-1) as Point) <= WIDEST_MOVER;
      const track = isSmall ? this.#follow(points, scan, unmatched) : undefined;
      if (track?.velocity) movers.push({ points, velocity: track.velocity, movingFor: scan.time - track.stoodAt });
      else standing.push(...points);
      if (isSmall) compact.push(...points);
      if (track?.hasWalked && !track.velocity) paused.push(...points);
    }
    for (const track of unmatched) {
      const [{ velocity, hasWalked }, last] = [track, newest(track)];
      if (!velocity && !hasWalked) continue;
      const points = velocity ? last.points.map((at) => moved(at, velocity, scan.time - last.scan.time)) : last.points;
      if (points.some((point) => scan.showsFree(point))) continue;
      this.#tracks.push(track);
      if (velocity) movers.push({ points, velocity, movingFor: scan.time - track.stoodAt });
      else paused.push(...points);
    }
    return { standing, compact, movers, paused };
  }

  #follow(points: readonly Point[], scan: PlacedScan, unmatched: Set<Track>): Track {
    const now = { x: meanOf(points, ({ x }) => x), y: meanOf(points, ({ y }) => y), points, scan };
    const known = nearestTrack(now, unmatched);
    if (known) unmatched.delete(known);
    const baseline = Math.max(BASELINE.least, BASELINE.perMetre * scan.distanceTo(now));
    const recent = known?.sightings.filter((one) => one === newest(known) || scan.time - one.scan.time <= baseline);
    const velocity = recent?.[0] && velocityBetween(recent[0], now);
    const track = {
      sightings: [...(recent ?? []), now],
      velocity,
      stoodAt: known && velocity ? known.stoodAt : scan.time,
      hasWalked:
        known !== undefined && (known.hasWalked || (velocity !== undefined && scan.time - known.stoodAt >= WALKING)),
    };
    this.#tracks.push(track);
    return track;
  }
}

export const moved = ({ x, y }: Point, velocity: Point, seconds: number): Point => ({
  x: x + velocity.x * seconds,
  y: y + velocity.y * seconds,
});

const newest = ({ sightings }: Track): Sighting => sightings.at(-1) as Sighting;

function clustersOf(scan: PlacedScan, returns: readonly Point[]): Point[][] {
  const joins = (cluster: readonly Point[], point: Point): boolean =>
    distanceBetween(cluster.at(-1) as Point, point) < CLUSTER_GAP.least + CLUSTER_GAP.perMetre * scan.distanceTo(point);
  const clusters: Point[][] = [];
  for (const point of returns) {
    const cluster = clusters.at(-1);
    if (cluster && joins(cluster, point)) cluster.push(point);
    else clusters.push([point]);
  }
  // The first and the last beam of a full turn are neighbours.
  const [first, last] = [clusters[0], clusters.at(-1)];
  if (!first || !last || first === last || !joins(last, first[0] as Point)) return clusters;
  return [[...last, ...first], ...clusters.slice(1, -1)];
}

function nearestTrack(now: Sighting, tracks: Iterable<Track>): Track | undefined {
  let nearest: Track | undefined;
  let least = Infinity;
  for (const track of tracks) {
    const last = newest(track);
    const seconds = now.scan.time - last.scan.time;
    const miss = distanceBetween(track.velocity ? moved(last, track.velocity, seconds) : last, now);
    if (miss < least && miss < JUMP + FASTEST * Math.min(seconds, BASELINE.least / 2)) [nearest, least] = [track, miss];
  }
  return nearest;
}

function velocityBetween(then: Sighting, now: Sighting): Point | undefined {
  const seconds = now.scan.time - then.scan.time;
  const speed = distanceBetween(then, now) / seconds;
  if (!(speed >= SLOWEST && speed <= FASTEST)) return undefined;
  const isGone = ({ points }: Sighting, { scan }: Sighting): boolean =>
    points.filter((point) => scan.showsFree(point)).length >= Math.min(2, points.length / 2);
  if (!isGone(now, then) && !isGone(then, now)) return undefined;
  return { x: (now.x - then.x) / seconds, y: (now.y - then.y) / seconds };
}
