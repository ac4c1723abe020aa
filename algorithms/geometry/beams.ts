import type { Pose } from '../../core/values/pose.ts';
import { TURN } from './angles.ts';
import type { Polygon } from './polygon.ts';
import { type Point, relativeTo } from './pose.ts';

/** Evenly spaced rays from one point. The first is `firstAngle` counter-clockwise from the heading. */
export class Beams {
  readonly #firstAngle: number;
  readonly #step: number;
  readonly #cos: Float64Array;
  readonly #sin: Float64Array;

  constructor(firstAngle: number, step: number, count: number) {
    this.#firstAngle = firstAngle;
    this.#step = step;
    this.#cos = Float64Array.from({ length: count }, (_, beam) => Math.cos(beam * step));
    this.#sin = Float64Array.from({ length: count }, (_, beam) => Math.sin(beam * step));
  }

  /** How far each beam goes before it meets an outline, or `Infinity`. An outline around `from` is not seen. */
  cast(from: Pose, outlines: Iterable<Polygon>): number[] {
    const frame = { x: from.x, y: from.y, heading: from.heading + this.#firstAngle };
    const ranges = new Array<number>(this.#cos.length).fill(Infinity);
    for (const outline of outlines) {
      const corners = outline.map((corner) => relativeTo(frame, corner));
      let previous = corners.at(-1) as Point;
      for (const corner of corners) {
        this.#strike(ranges, corner, previous);
        previous = corner;
      }
    }
    return ranges;
  }

  /** Shortens only the beams between an edge's ends, so the work grows with the beams plus the edges. */
  #strike(ranges: number[], right: Point, left: Point): void {
    const area = right.x * left.y - right.y * left.x;
    // The edge faces away.
    if (area <= 0) return;
    const start = Math.atan2(right.y, right.x);
    const span = Math.atan2(area, right.x * left.x + right.y * left.y);
    for (const angle of [start, start + TURN]) {
      const last = Math.min(Math.floor((angle + span) / this.#step), ranges.length - 1);
      for (let beam = Math.max(Math.ceil(angle / this.#step), 0); beam <= last; beam++) {
        const across =
          (this.#cos[beam] as number) * (left.y - right.y) - (this.#sin[beam] as number) * (left.x - right.x);
        if (across > 0) ranges[beam] = Math.min(ranges[beam] as number, area / across);
      }
    }
  }
}
