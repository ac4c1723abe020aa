import { compose, directionTo, distanceBetween, type Point } from '../geometry/pose.ts';
import { meanOf } from '../numbers.ts';

/** Something that moves, or may: where it was last seen, when, and its velocity then in the same frame. */
export interface Mover extends Point {
  readonly time: number;
  readonly radius: number;
  /** Nothing, until it has been watched for long enough. */
  readonly velocity?: Point | undefined;
  /** It has been watched standing for so long that it counts as a plain obstacle. */
  readonly isParked: boolean;
}

type Sighting = Pick<Mover, 'x' | 'y' | 'time'>;

/** Fewer points are noise, or a thing too thin to be a robot. */
const FEWEST_POINTS = 2;
/** In radii: how far a thing's centre is behind the middle of its near side. */
const DEPTH = 0.7;
/** Seconds over which a velocity is measured: at least, and at most. */
const [SHORTEST_BASELINE, LONGEST_BASELINE] = [0.25, 0.7];
/** Seconds. What has been watched standing for this long is a plain obstacle, until it moves again. */
const PARKED_AFTER = 6;
/** Seconds for which what is out of sight is remembered. */
const MEMORY = 10;

interface Track {
  /** The latest ones, the newest first. */
  sightings: [Sighting, ...Sighting[]];
  /** Where it came to rest, and when. */
  rest: Sighting;
}

/** Follows things of about one size from look to look, by nearest-neighbour association. */
export class MoverTracker {
  readonly #radius: number;
  readonly #topSpeed: number;
  #tracks: Track[] = [];

  constructor(radius: number, topSpeed: number) {
    this.#radius = radius;
    this.#topSpeed = topSpeed;
  }

  get movers(): Mover[] {
    return this.#tracks.map(({ sightings, rest }) => {
      const [{ x, y, time }] = sightings;
      const isParked = time - rest.time >= PARKED_AFTER;
      return { x, y, time, radius: this.#radius, velocity: velocityOf(sightings), isParked };
    });
  }

  /** `points` lie on the near sides of things, as seen from `viewer`. */
  update(time: number, points: readonly Point[], viewer: Point): void {
    this.#tracks = this.#tracks.filter(({ sightings }) => time - sightings[0].time < MEMORY);
    for (const outline of this.#outlinesOf(points)) {
      const front = { x: meanOf(outline, ({ x }) => x), y: meanOf(outline, ({ y }) => y) };
      const { x, y } = compose({ ...front, heading: directionTo(viewer, front) }, { x: DEPTH * this.#radius, y: 0 });
      this.#associate({ x, y, time });
    }
  }

  #outlinesOf(points: readonly Point[]): Point[][] {
    const outlines: Point[][] = [];
    for (const point of points) {
      const outline = outlines.find(([first]) => distanceBetween(first as Point, point) < 3 * this.#radius);
      if (outline) outline.push(point);
      else outlines.push([point]);
    }
    return outlines.filter(({ length }) => length >= FEWEST_POINTS);
  }

  #associate(seen: Sighting): void {
    const gapTo = ({ sightings }: Track): number => distanceBetween(sightings[0], seen);
    const [track] = this.#tracks
      .filter((each) => gapTo(each) < 2 * this.#radius + this.#topSpeed * (seen.time - each.sightings[0].time))
      .sort((a, b) => gapTo(a) - gapTo(b));
    if (!track) return void this.#tracks.push({ sightings: [seen], rest: seen });
    track.sightings = [seen, ...track.sightings.filter(({ time }) => seen.time - time <= LONGEST_BASELINE)];
    if (distanceBetween(track.rest, seen) > this.#radius) track.rest = seen;
  }
}

function velocityOf(sightings: Track['sightings']): Point | undefined {
  const [last, first] = [sightings[0], sightings.at(-1) as Sighting];
  const seconds = last.time - first.time;
  return seconds < SHORTEST_BASELINE ? undefined : { x: (last.x - first.x) / seconds, y: (last.y - first.y) / seconds };
}
