import { type Path, poseAlong } from '../geometry/path.ts';
import type { Point } from '../geometry/pose.ts';

/** Points to draw a path by: the ends of its lines, and its arcs in steps of no more than `step` metres. */
export function pointsAlong(path: Path, step: number): Point[] {
  return path.flatMap((segment, index) => {
    const steps = segment.curvature === 0 ? 1 : Math.ceil(segment.length / step);
    const poses = Array.from({ length: steps + 1 }, (_, count) => poseAlong(segment, (segment.length * count) / steps));
    return poses.slice(index > 0 ? 1 : 0).map(({ x, y }) => ({ x, y }));
  });
}
