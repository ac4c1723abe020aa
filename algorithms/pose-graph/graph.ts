import type { Pose } from '../../core/values/pose.ts';
import { relativeTo } from '../geometry/pose.ts';

/** A measured move. `from` and `to` are indexes of vertices. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  /** The pose of `to` as seen from `from`. */
  readonly move: Pose;
  /** The inverse of the move's covariance over x, y and heading: 3 by 3, row by row. */
  readonly information: readonly number[];
}

/** Poses that are known only through measured moves between them. Edges lead from some anchor to every vertex. */
export interface PoseGraph {
  readonly size: number;
  /** In the order in which they were driven. */
  readonly edges: readonly Edge[];
  /** The vertices that do not move. */
  readonly anchors: ReadonlyMap<number, Pose>;
  /** An estimate of every pose, if there is one already. */
  readonly guess?: readonly Pose[] | undefined;
}

/** The x, y and heading of `inverse(move) * inverse(from) * to`, which is g2o's error. */
export function errorOf({ from, to, move }: Edge, poses: readonly Pose[]): [number, number, number] {
  const { x, y, heading } = relativeTo(move, relativeTo(poses[from] as Pose, poses[to] as Pose));
  return [x, y, heading];
}

/** The sum over all edges of `error' * information * error`. */
export function chi2Of({ edges }: PoseGraph, poses: readonly Pose[]): number {
  let sum = 0;
  for (const edge of edges) {
    const error = errorOf(edge, poses);
    edge.information.forEach((weight, at) => {
      sum += weight * (error[Math.floor(at / 3)] as number) * (error[at % 3] as number);
    });
  }
  return sum;
}
